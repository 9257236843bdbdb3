#include "lp/interior/predictor_corrector.hpp"

#include <algorithm>
#include <cmath>

namespace bw::lp {
namespace {

// A corrector costs a solve, and saves perhaps a tenth of a factorisation.
int affordable_correctors(const KktSystem& kkt) {
  const double solves = kkt.factorization_work() / kkt.solve_work();
  constexpr double most = 6;
  return static_cast<int>(std::clamp(std::round(std::log2(solves)), 1.0, most));
}

double shorter(PrimalDual length) { return std::min(length.primal, length.dual); }

}  // namespace

PredictorCorrector::PredictorCorrector(PathIterate& iterate, KktSystem& kkt, const Watch& watch)
    : iterate_(iterate),
      kkt_(kkt),
      watch_(watch),
      most_correctors_(affordable_correctors(kkt)),
      targets_(iterate.point().cone.size()) {}

std::optional<PrimalDual> PredictorCorrector::advance() {
  if (!predict()) return std::nullopt;
  constexpr int longest_crawl = 2;
  constexpr int most_restarts = 3;  // An infeasible problem crawls for ever.
  restarted_ = crawling_steps_ >= longest_crawl && restarts_ < most_restarts;
  if (restarted_) {
    crawling_steps_ = 0;
    ++restarts_;
    watch_.log().print(LogLevel::steps, "The point moves away from the bounds");
    iterate_.make_room_for(step_);
    if (!predict()) return std::nullopt;
  }
  PrimalDual length = {1, 1};
  if (!targets_.empty()) {
    const double goal = correct();
    correct_centrality(goal);
    length = usable(step_, safe_lengths(iterate_.point().cone, step_.cone, boundary_));
  }
  if (watch_.reached()) return std::nullopt;
  iterate_.move(step_, length);
  crawling_steps_ = is_crawling(length) ? crawling_steps_ + 1 : 0;
  return length;
}

// Steps are short if the start was small beside the solution. The residuals then outweigh s∘z in the gap, and
// turn it negative.
bool PredictorCorrector::is_crawling(PrimalDual length) const {
  const PathMeasures& m = iterate_.measures();
  constexpr double short_step = 0.3;
  return shorter(length) < short_step && m.objective.dual > m.objective.primal;
}

PrimalDual PredictorCorrector::usable(const PathVector& step, PrimalDual length) const {
  length = {std::min(1.0, length.primal), std::min(1.0, length.dual)};
  if (length.primal == length.dual || iterate_.allows(step, length)) return length;
  return {shorter(length), shorter(length)};
}

bool PredictorCorrector::predict() {
  constexpr double guide_laxity = 10;  // With any bounds, the predictor only guides the corrector.
  const double laxity = targets_.empty() ? 1 : guide_laxity;
  constexpr double poor_solve = 1e-4;
  aim_at_zero(iterate_.point().cone, targets_);
  while (iterate_.factorize()) {
    const double error = iterate_.newton_step(targets_, laxity, step_);
    if (error < poor_solve || !kkt_.raise_regularization()) return true;
    watch_.log().print(LogLevel::steps, "The regularisation rises after a solve with the error {:.1e}",
                       error);
  }
  return false;
}

// Returns the μ that it aims for.
double PredictorCorrector::correct() {
  constexpr double least_centring = 1e-6;
  const ConePair& point = iterate_.point().cone;
  const double mu = iterate_.measures().mu;
  const PrimalDual affine = usable(step_, find_boundary(point, step_.cone).length);
  const double reduction = std::min(1.0, complementarity_after(point, step_.cone, affine) / mu);
  const double goal = mu * std::max(least_centring, reduction * reduction * reduction);
  aim_at_centre(point, step_.cone, goal, targets_);
  iterate_.newton_step(targets_, 1, step_);
  boundary_ = find_boundary(point, step_.cone);
  return goal;
}

void PredictorCorrector::correct_centrality(double goal) {
  constexpr double long_enough = 0.9;
  constexpr double least_gain = 1.01;
  // The step that a corrector tries to make possible (Colombo and Gondzio).
  const auto farther = [](double length) { return std::min(1.0, 1.5 * length + 0.1); };
  const auto merit = [](PrimalDual length) {
    return std::min(1.0, length.primal) * std::min(1.0, length.dual);
  };
  const ConePair& point = iterate_.point().cone;
  for (int round = 0; round < most_correctors_ && !watch_.reached(); ++round) {
    const PrimalDual length = usable(step_, boundary_.length);
    if (shorter(length) > long_enough) return;
    aim_at_outliers(point, step_.cone, {farther(length.primal), farther(length.dual)}, goal, targets_);
    iterate_.newton_step(targets_, 1, trial_);
    const Boundary boundary = find_boundary(point, trial_.cone);
    if (!(merit(usable(trial_, boundary.length)) > least_gain * merit(length))) return;
    std::swap(step_, trial_);
    boundary_ = boundary;
  }
}

}  // namespace bw::lp
