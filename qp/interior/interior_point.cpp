#include "qp/interior/interior_point.hpp"

#include <algorithm>
#include <cmath>

#include "qp/interior/equilibrated.hpp"
#include "qp/interior/kkt_system.hpp"
#include "qp/interior/polish.hpp"
#include "qp/verification.hpp"

namespace bw::qp {
namespace {

constexpr int most_iterations = 300;
// An iteration's counted work: a factorisation in vector registers, and solves that read the factor and the
// data.
constexpr double work_per_operation = 0.25;
constexpr double work_per_entry = 30;
constexpr double most_cancellation = 1e9;
constexpr double most_entries = 5e8;  // Of the factor: 4 GB.

// One finite bound: sign · (v_index − bound) = slack.
struct Side {
  int index;
  double sign;
  double bound;
};

// A point or a step.
struct Variables {
  std::vector<double> v;  // x, then the rows' values.
  std::vector<double> y;
  std::vector<double> slack;
  std::vector<double> dual;
};

class InteriorPoint {
 public:
  InteriorPoint(const Problem& problem, const Limits& limits)
      : problem_(problem),
        n_(problem.variables()),
        size_(n_ + problem.rows()),
        kkt_(problem.hessian, problem.a, limits) {
    for (int k = 0; k < size_; ++k) {
      if (is_equality(k)) continue;
      if (problem.lower[k] > -infinity) sides_.push_back({k, 1, problem.lower[k]});
      if (problem.upper[k] < infinity) sides_.push_back({k, -1, problem.upper[k]});
    }
    for (Variables* variables : {&now_, &step_, &trial_}) {
      variables->v.resize(size_);
      variables->y.resize(problem.rows());
      variables->slack.resize(sides_.size());
      variables->dual.resize(sides_.size());
    }
    weights_.resize(size_);
  }

  KktSystem& kkt() { return kkt_; }
  double mu() const { return complementarity(0, 0); }

  // Mehrotra's start: the minimiser with the bounds as soft attractions, shifted to positive slacks.
  bool start(const Limits& limits) {
    for (int k = 0; k < size_; ++k) now_.v[k] = std::clamp(0.0, problem_.lower[k], problem_.upper[k]);
    for (std::size_t b = 0; b < sides_.size(); ++b) {
      now_.slack[b] = std::max(1.0, distance(b, now_));
      now_.dual[b] = 1 / now_.slack[b];
    }
    std::ranges::fill(weights_, 1e-6);
    for (const Side& side : sides_) weights_[side.index] = 1;
    if (!factorize_weights(limits)) return false;
    compute_residuals();
    std::vector<double> targets(sides_.size());
    newton_step(targets, step_);
    for (int k = 0; k < size_; ++k) now_.v[k] += step_.v[k];
    now_.y = step_.y;

    double shortfall = 0;
    double pull = 0;
    double room = 0;  // The mean distance from the bounds, of which few may stand for infinity.
    for (std::size_t b = 0; b < sides_.size(); ++b) {
      shortfall = std::max(shortfall, -distance(b, now_));
      room += std::clamp(distance(b, now_), 0.0, 1e6) / static_cast<double>(sides_.size());
      pull = std::max(pull, std::abs(step_.v[sides_[b].index]));
    }
    const double least_slack = std::max({1.0, 1.5 * shortfall, 0.1 * room});
    for (std::size_t b = 0; b < sides_.size(); ++b) {
      now_.slack[b] = std::max(least_slack, distance(b, now_));
      now_.dual[b] = std::max(1.0, pull) * std::min(1.0, 100 * least_slack / now_.slack[b]);
    }
    return true;
  }

  // False at a limit.
  bool iterate(const Limits& limits) {
    compute_residuals();
    std::vector<double> targets(sides_.size());
    for (;;) {
      std::ranges::fill(weights_, 0);
      for (std::size_t b = 0; b < sides_.size(); ++b) {
        weights_[sides_[b].index] += now_.dual[b] / now_.slack[b];
        targets[b] = -now_.slack[b] * now_.dual[b];
      }
      if (!factorize_weights(limits)) return false;
      if (newton_step(targets, step_) < 1e-4 || !kkt_.raise_regularization()) break;
    }
    double length = 1;
    if (!sides_.empty()) {
      const double affine = std::min(1.0, longest_step(step_));
      const double goal =
          mu() * std::max(1e-6, std::pow(std::min(1.0, complementarity(affine, affine) / mu()), 3));
      const double trust =
          affine < 0.1 ? affine : 1;  // A short predictor says little about the second order.
      for (std::size_t b = 0; b < sides_.size(); ++b)
        targets[b] += goal - trust * step_.slack[b] * step_.dual[b];
      if (limits.reached()) return false;
      newton_step(targets, step_);
      correct_centrality(goal, targets, limits);
      length = std::min(1.0, 0.995 * longest_step(step_));
    }
    for (const auto part : {&Variables::v, &Variables::y, &Variables::slack, &Variables::dual}) {
      for (std::size_t k = 0; k < (now_.*part).size(); ++k) (now_.*part)[k] += length * (step_.*part)[k];
    }
    return true;
  }

  Solution point() const {
    Solution result;
    result.values = now_.v;
    result.multipliers.resize(n_);
    result.multipliers.insert(result.multipliers.end(), now_.y.begin(), now_.y.end());
    result.states.resize(size_);
    for (int k = n_; k < size_; ++k) result.states[k] = is_equality(k) ? State::equal : State::free;
    for (std::size_t b = 0; b < sides_.size(); ++b) {
      const Side& side = sides_[b];
      if (side.index < n_) result.multipliers[side.index] += side.sign * now_.dual[b];
    }
    for (std::size_t b = 0; b < sides_.size(); ++b) {
      const Side& side = sides_[b];
      if (side.sign * result.multipliers[side.index] > now_.slack[b])
        result.states[side.index] = side.sign > 0 ? State::lower : State::upper;
    }
    return result;
  }

 private:
  bool is_equality(int k) const { return problem_.lower[k] == problem_.upper[k]; }
  double distance(std::size_t b, const Variables& at) const {
    return sides_[b].sign * (at.v[sides_[b].index] - sides_[b].bound);
  }

  double complementarity(double primal_step, double dual_step) const {
    double sum = 0;
    for (std::size_t b = 0; b < sides_.size(); ++b)
      sum += (now_.slack[b] + primal_step * step_.slack[b]) * (now_.dual[b] + dual_step * step_.dual[b]);
    return sum / std::max<double>(1, sides_.size());
  }

  double longest_step(const Variables& step) const {
    double urgency = 1e-3;
    for (std::size_t b = 0; b < sides_.size(); ++b)
      urgency = std::max({urgency, -step.slack[b] / now_.slack[b], -step.dual[b] / now_.dual[b]});
    return 1 / urgency;
  }

  // A row's value is eliminated, which inverts its weight.
  bool factorize_weights(const Limits& limits) {
    for (int k = n_; k < size_; ++k) weights_[k] = is_equality(k) ? 0 : 1 / weights_[k];
    return kkt_.factorize(weights_, limits);
  }

  void compute_residuals() {
    stationarity_.resize(n_);
    for (int j = 0; j < n_; ++j)
      stationarity_[j] = problem_.cost[j] + problem_.hessian.dot(j, now_.v) - problem_.a.dot(j, now_.y);
    stationarity_.insert(stationarity_.end(), now_.y.begin(), now_.y.end());
    for (std::size_t b = 0; b < sides_.size(); ++b)
      stationarity_[sides_[b].index] -= sides_[b].sign * now_.dual[b];
    row_residual_ = problem_.activities(now_.v);
    for (int k = n_; k < size_; ++k) row_residual_[k - n_] -= now_.v[k];
  }

  // The step that closes the residuals and changes each slack · dual by its target, to first order.
  // Returns the error of the linear solve.
  double newton_step(const std::vector<double>& targets, Variables& step) {
    std::vector<double> pull(size_);
    for (int k = 0; k < size_; ++k) pull[k] = -stationarity_[k];
    for (std::size_t b = 0; b < sides_.size(); ++b) {
      const double mismatch = distance(b, now_) - now_.slack[b];
      pull[sides_[b].index] += sides_[b].sign * (targets[b] - now_.dual[b] * mismatch) / now_.slack[b];
    }
    std::vector<double> solution = pull;
    for (int k = n_; k < size_; ++k) solution[k] = weights_[k] * pull[k] - row_residual_[k - n_];
    const double error = kkt_.solve(solution, 1e-10);
    for (int k = 0; k < size_; ++k) {
      step.v[k] = k < n_ ? solution[k] : weights_[k] * (pull[k] + solution[k]);
      if (k >= n_) step.y[k - n_] = -solution[k];
    }
    // Far from its bounds, a row's large weight would magnify the error in y.
    const std::vector<double> change = problem_.activities(step.v);
    for (int k = n_; k < size_; ++k) {
      if (weights_[k] > 1) step.v[k] = change[k - n_] + row_residual_[k - n_];
    }
    for (std::size_t b = 0; b < sides_.size(); ++b) {
      step.slack[b] = sides_[b].sign * step.v[sides_[b].index] + (distance(b, now_) - now_.slack[b]);
      step.dual[b] = (targets[b] - now_.dual[b] * step.slack[b]) / now_.slack[b];
    }
    return error;
  }

  // Gondzio's correctors: aim further, and pull the products that would stray back towards the goal.
  void correct_centrality(double goal, std::vector<double>& targets, const Limits& limits) {
    for (int round = 0; round < 2 && !limits.reached(); ++round) {
      const double length = longest_step(step_);
      if (length > 0.7) return;
      const double aim = std::min(1.0, 1.5 * length + 0.2);
      for (std::size_t b = 0; b < sides_.size(); ++b) {
        const double product = (now_.slack[b] + aim * step_.slack[b]) * (now_.dual[b] + aim * step_.dual[b]);
        targets[b] += std::max(std::clamp(product, 0.1 * goal, 10 * goal) - product, -10 * goal);
      }
      newton_step(targets, trial_);
      if (longest_step(trial_) < 1.05 * length) return;
      std::swap(step_, trial_);
    }
  }

  const Problem& problem_;
  int n_;
  int size_;
  KktSystem kkt_;
  std::vector<Side> sides_;
  Variables now_;
  Variables step_;
  Variables trial_;
  std::vector<double> weights_;
  std::vector<double> stationarity_;
  std::vector<double> row_residual_;
};

struct Candidate {
  Solution scaled;
  double error = infinity;  // As Errors::worst.
};

}  // namespace

Solution solve_by_interior_point(const Problem& problem, const Settings& settings, const Context& context) {
  const auto stopped = [&] {
    Solution nothing;
    nothing.status = context.limits.reached().value();
    return nothing;
  };
  if (context.limits.reached()) return stopped();
  const Equilibrated equilibrated(problem);
  if (context.limits.reached()) return stopped();
  InteriorPoint method(equilibrated.problem(), context.limits);
  if (context.limits.reached()) return stopped();
  const Ldl& factors = method.kkt().factors();
  context.log.print(LogLevel::steps, "Interior-point start: {:.0f} entries in the factor, {:.1e} operations",
                    factors.entries(), factors.operations());
  const auto errors_of = [&](const Solution& scaled) {
    return measure_errors(problem, {}, equilibrated.restore(scaled));
  };

  Candidate best;
  std::int64_t iterations = 0;
  double least_mu = infinity;
  const std::int64_t limit = settings.iteration_limit;
  bool going = factors.entries() <= most_entries && method.start(context.limits);
  for (int idle = 0; going && iterations < std::min<std::int64_t>(limit, most_iterations);) {
    if (context.limits.reached() || !method.iterate(context.limits)) break;
    ++iterations;
    Solution point = method.point();
    const Errors errors = errors_of(point);
    context.log.print(LogLevel::steps, "{:6}  primal {:.1e}  dual {:.1e}  gap {:.1e}  mu {:.1e}", iterations,
                      errors.primal, errors.dual, errors.gap, method.mu());
    const double error = errors.worst(settings);
    idle = error < 0.9 * best.error || (method.mu() < 0.9 * least_mu && best.error > 1 && method.mu() > 1e-20)
               ? 0
               : idle + 1;
    least_mu = std::min(least_mu, method.mu());
    if (error < best.error) best = {std::move(point), error};
    // A margin below the tolerances makes the guess at the working set much surer.
    going = best.error > 1e-3 && std::isfinite(error) && idle < (best.error <= 1 ? 2 : 25);
  }

  if (best.error < 1e4 && iterations < limit) {
    const auto passes = [&](const Solution& scaled) {
      return errors_of(scaled).worst(settings) <= std::clamp(best.error, 0.1, 1.0);
    };
    if (auto exact = polish(equilibrated.problem(), best.scaled, method.kkt(), passes, context.limits)) {
      best = {std::move(*exact), 0};
      context.log.print(LogLevel::steps, "The point has been moved onto its working set.");
    }
  }
  const std::optional<Status> stop = iterations >= limit ? Status::iteration_limit : context.limits.reached();
  Solution result;
  // The iterates of an unbounded problem run off until not even their objective can be computed.
  const auto has_run_off = [&] {
    return best.error > 1 && errors_of(best.scaled).cancellation > most_cancellation;
  };
  if (best.error < (stop ? infinity : 1e5) && !has_run_off()) result = equilibrated.restore(best.scaled);
  result.iterations = iterations;
  const double entries = factors.entries() + problem.a.nonzeros() + problem.hessian.nonzeros();
  result.work =
      iterations * std::llround(work_per_operation * factors.operations() + work_per_entry * entries);
  result.status = best.error <= 1 ? Status::optimal : stop.value_or(Status::numerical_failure);
  if (result.status == Status::optimal && best.error > 0)
    result.detail = "an interior point within the tolerances; its states are estimates";
  return result;
}

}  // namespace bw::qp
