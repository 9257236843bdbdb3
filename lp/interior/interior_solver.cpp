#include "lp/interior/interior_solver.hpp"

#include <algorithm>
#include <cmath>

#include "lp/interior/polish.hpp"
#include "lp/interior/predictor_corrector.hpp"
#include "lp/interior/verdicts.hpp"

namespace bw::lp {
namespace {

constexpr int most_iterations = 400;
constexpr double crossover_accuracy = 1e-9;
// Relative errors: from the first on a point is shown to the judge, and from the second on it is of use as a
// start for another method.
constexpr double judged_accuracy = 1e-5;
constexpr double useful_accuracy = 1e-3;
constexpr double rounding_error = 1e-15;

// The work of an iteration outside the KKT system.
double vector_work(const Problem& problem) {
  return 3.0 * problem.a.nonzeros() + 4.0 * problem.hessian.nonzeros() +
         50.0 * (problem.variables() + problem.rows());
}

// Whether the residuals and μ still fall. They shrink with every step in exact arithmetic, however slowly.
class Stalling {
 public:
  int idle_iterations() const { return idle_; }

  void observe(const PathMeasures& m, double relative_gap, bool has_improved) {
    ++idle_;
    if (has_improved) idle_ = 0;
    note(m.residual.primal / (1 + m.largest.primal) > negligible ? m.residual.primal : infinity,
         least_.primal);
    note(m.residual.dual / (1 + m.largest.dual) > negligible ? m.residual.dual : infinity, least_.dual);
    note(relative_gap > negligible ? m.mu : infinity, least_mu_);
  }

 private:
  static constexpr double negligible = 1e-10;

  void note(double value, double& least) {
    if (!(value < 0.8 * least)) return;
    least = value;
    idle_ = 0;
  }

  PrimalDual least_ = {infinity, infinity};
  double least_mu_ = infinity;
  int idle_ = 0;
};

}  // namespace

// One run along the path.
class InteriorSolver::Path {
 public:
  Path(const InteriorSolver& solver, const InteriorGoal& goal, KktSystem& kkt)
      : scaled_(solver.scaled_),
        watch_(solver.watch_),
        goal_(goal),
        kkt_(kkt),
        iterate_(scaled_.problem(), kkt),
        method_(iterate_, kkt, watch_) {}

  Solution follow() {
    Solution result;
    if (iterate_.start()) result = iterate_to_end();
    if (result.status == Status::numerical_failure) result = best_point();
    result.iterations = iterations_;
    return result;
  }

 private:
  double relative_gap() const {
    const PathMeasures& m = iterate_.measures();
    const double gap =
        std::max(std::abs(m.objective.primal - m.objective.dual), m.mu * iterate_.point().cone.size());
    // Beside an objective of zero, it must be small both here and in the caller's units.
    return gap / (std::min(1.0, scaled_.objective_scale()) + std::abs(m.objective.primal));
  }

  double relative_error() const {
    const PathMeasures& m = iterate_.measures();
    const double error = std::max(
        {m.residual.primal / (1 + m.largest.primal), m.residual.dual / (1 + m.largest.dual), relative_gap()});
    return std::isfinite(m.objective.primal + m.objective.dual + m.mu) ? error : infinity;
  }

  double judge(const Solution& scaled) const { return goal_.judge(scaled_.restore(scaled)); }

  // Keeps the point if it is the best so far. True if it is so by a clear step.
  bool rank_point() {
    constexpr double clear_step = 0.9;
    const double relative = relative_error();
    const bool nearer = relative < clear_step * least_relative_error_;
    if (nearer) least_relative_error_ = relative;
    if (!(relative <= useful_accuracy)) return nearer;
    double error = relative / crossover_accuracy;
    if (goal_.judge) {
      constexpr double unjudged = 1e30;  // Worse than any point that has been judged.
      error = relative <= judged_accuracy ? judge(iterate_.solution(iterate_.point())) : unjudged * relative;
    }
    const bool better = error < clear_step * best_error_;
    if (better) best_iteration_ = iterations_;
    if (error < best_error_) {
      best_error_ = error;
      best_ = iterate_.point();
    }
    return better || (nearer && best_error_ > 1);
  }

  // Returns a proof of infeasibility if it meets one, and otherwise numerical_failure.
  Solution iterate_to_end() {
    const PathMeasures first = iterate_.measures();
    Stalling stalling;
    while (iterations_ < std::min<std::int64_t>(goal_.iteration_limit, most_iterations)) {
      const std::optional<PrimalDual> length = method_.advance();
      if (method_.has_restarted()) stalling = {};
      if (!length) break;
      ++iterations_;
      stalling.observe(iterate_.measures(), relative_gap(), rank_point());
      report(*length);
      if (best_error_ <= goal_.margin || relative_error() < rounding_error || std::isinf(relative_error()))
        break;
      if (is_out_of_patience(stalling)) break;

      // Without a feasible point the multipliers run off along a Farkas ray, and without a bound the values.
      constexpr double suspect_growth = 1e3;
      constexpr double hopeless_growth = 1e15;
      const PathMeasures& m = iterate_.measures();
      if (goal_.seeks_verdict && m.largest.dual > suspect_growth * first.largest.dual) {
        if (auto proof = infeasibility_proof(scaled_, method_.last_step().y, goal_.feasibility_tolerance))
          return std::move(*proof);
      }
      if (m.largest.dual > hopeless_growth * (1 + first.largest.dual) ||
          m.largest.primal > hopeless_growth * (1 + first.largest.primal))
        break;
    }
    return {};
  }

  // A point that will do as it is deserves little waiting for a better one.
  bool is_out_of_patience(const Stalling& stalling) const {
    constexpr int short_wait = 2;
    constexpr int long_wait = 20;
    constexpr double good_for_crossover = 100;
    const bool will_do = best_error_ <= (goal_.judge ? 1 : good_for_crossover);
    return will_do ? iterations_ - best_iteration_ >= short_wait : stalling.idle_iterations() >= long_wait;
  }

  void report(PrimalDual length) const {
    if (!watch_.log().shows(LogLevel::steps) && !watch_.is_line_due()) return;
    const PathMeasures& m = iterate_.measures();
    watch_.print(
        "Interior {:>4}  objective {:>17.10g}  dual {:>17.10g}  residuals {:.1e} {:.1e}  steps {:.2f} {:.2f}",
        iterations_, m.objective.primal / scaled_.objective_scale(),
        m.objective.dual / scaled_.objective_scale(), m.residual.primal, m.residual.dual, length.primal,
        length.dual);
  }

  Solution best_point() {
    if (best_.v.empty() && best_error_ == infinity) return {};
    Solution point = iterate_.solution(best_);
    constexpr double polishable = 1e4;
    bool polished = false;
    if (goal_.polish && best_error_ < polishable && iterations_ < goal_.iteration_limit) {
      const double as_good = std::clamp(best_error_, 0.1, 1.0);
      const auto passes = [&](const Solution& trial) { return judge(trial) <= as_good; };
      if (auto exact = polish(scaled_.problem(), point, kkt_, iterate_.measures().typical, passes)) {
        point = std::move(*exact);
        polished = true;
        watch_.log().print(LogLevel::steps, "The point has been moved onto its working set.");
      }
    }
    Solution result = scaled_.restore(point);
    if (polished || best_error_ <= 1) result.status = Status::optimal;
    if (!polished && best_error_ <= 1)
      result.detail = "an interior point within the tolerances; its states are estimates";
    return result;
  }

  const Equilibrated& scaled_;
  const Watch& watch_;
  const InteriorGoal& goal_;
  KktSystem& kkt_;
  PathIterate iterate_;
  PredictorCorrector method_;
  std::int64_t iterations_ = 0;
  std::int64_t best_iteration_ = 0;
  PathVector best_;
  double best_error_ = infinity;
  double least_relative_error_ = infinity;
};

InteriorSolver::InteriorSolver(const Problem& problem, const Context& context)
    : watch_(context), scaled_(problem), analysis_(scaled_.problem()), work_(5 * vector_work(problem)) {}

void InteriorSolver::analyse_further() {
  watch_.enter("ordering the interior method's system");
  analysis_.advance(watch_);
}

double InteriorSolver::iteration_work() const {
  constexpr int usual_solves = 5;
  const ReducedSystem& system = *analysis_.best();
  return system.factorization_work() + usual_solves * system.ordering.solve_work() +
         3 * vector_work(scaled_.problem());
}

double InteriorSolver::next_work() const {
  if (!is_analysed()) return analysis_.next_work();
  return analysis_.best() ? usual_interior_iterations * iteration_work() : infinity;
}

double InteriorSolver::parallel_share() const {
  return analysis_.best() ? analysis_.best()->factorization_work() / iteration_work() : 0;
}

std::int64_t InteriorSolver::work() const { return analysis_.work() + static_cast<std::int64_t>(work_); }

Solution InteriorSolver::solve(const InteriorGoal& goal, const Team& team) {
  while (!is_analysed()) analyse_further();
  const std::optional<ReducedSystem>& system = analysis_.best();
  std::optional<linalg::Supernodes> structure;
  if (system) structure = linalg::Supernodes::of(system->pattern, system->ordering, watch_);
  Solution result;
  if (structure) {
    watch_.log().print(LogLevel::steps,
                       "The interior method's factor has {:.0f} entries and takes {:.1e} operations",
                       system->ordering.entries, system->ordering.operations);
    watch_.enter("factorising for the interior method");
    KktSystem kkt(scaled_.problem(), *system, std::move(*structure), team, watch_);
    result = Path(*this, goal, kkt).follow();
    work_ += kkt.work() + static_cast<double>(result.iterations + 3) * vector_work(scaled_.problem());
  }
  const auto limit = [&] {
    return result.iterations >= goal.iteration_limit ? Status::iteration_limit : watch_.reached();
  };
  if (structure && result.values.empty() && result.ray.empty() && goal.seeks_verdict && !limit()) {
    watch_.print("The interior method has lost the path; it looks for a proof that there is no optimum");
    InteriorGoal rest = goal;
    rest.iteration_limit -= result.iterations;
    const std::int64_t iterations = result.iterations;
    result = seek_verdict(scaled_, rest, team, {watch_.limits(), watch_.log()});
    result.iterations += iterations;
    work_ += static_cast<double>(result.work);
  }
  if (result.status == Status::numerical_failure) result.status = limit().value_or(result.status);
  result.work = work();
  return result;
}

}  // namespace bw::lp
