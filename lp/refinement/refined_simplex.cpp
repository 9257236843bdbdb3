// All vectors are over the scaled problem [A  −I] x = 0. While a basic index violates a bound, the objective
// is the sum of the violations. Each iteration factorises anew and computes both solutions from the data.
#include "lp/refinement/refined_simplex.hpp"

#include <algorithm>
#include <cmath>

#include "core/row_value.hpp"
#include "lp/proofs/certificates.hpp"
#include "lp/proofs/dual_bound.hpp"
#include "lp/refinement/refined_basis.hpp"
#include "lp/simplex/scaled_problem.hpp"

namespace bw::lp {
namespace {

// The factors take an entry below a fixed size for zero. Larger entries leave room for smaller pivots.
constexpr double entry_size = 0x1p13;
// What refined solves may leave of a zero, relative to the largest value and to the largest multiplier.
constexpr double precise_value_noise = 1e-24;
constexpr double precise_multiplier_noise = 1e-26;
// What rounded data may leave of a zero, relative to the terms of a reduced cost and to a column's largest
// entry.
constexpr double data_noise = 2e-15;
// The method ends once all wrong reduced costs together could gain no more than this share of the objective,
// or of the sum of violations.
constexpr double objective_accuracy = 1e-12;
constexpr double violation_accuracy = 1e-3;
// A point's continuous values are rounded in the end, which the margin of a large row must cover.
constexpr double continuous_margin = 1e-14;
// The share of their margins that rows may be loosened by. The rest is left for that rounding.
constexpr double most_loosening = 0.9;
constexpr int most_loosenings = 24;
constexpr int most_singular_bases = 10;
// After so many steps of length zero in a row, Bland's rule takes over.
constexpr int most_degenerate_steps = 30;

ScaledProblem scaled_for_refinement(const Problem& problem) {
  ScaledProblem lp(problem, {});
  for (double& entry : lp.a.value) entry *= entry_size;
  for (int i = 0; i < lp.m; ++i) lp.scale[lp.n + i] /= entry_size;
  return lp;
}

class RefinedSimplex {
 public:
  RefinedSimplex(const Problem& problem, std::span<const State> states, const RefinementSettings& settings)
      : problem_(problem),
        settings_(settings),
        lp_(scaled_for_refinement(problem)),
        basis_(lp_.a),
        states_(states.begin(), states.end()),
        x_(lp_.size()),
        reduced_costs_(lp_.size()),
        is_flat_(lp_.size()),
        uncertainties_(lp_.m),
        margins_(lp_.m) {
    for (int k = 0; k < lp_.size(); ++k) {
      lower_.push_back(problem.lower[k] / lp_.scale[k]);
      upper_.push_back(problem.upper[k] / lp_.scale[k]);
    }
    choose_basis();
  }

  RefinedSolution run(const Limits& limits) {
    std::optional<Status> status;
    while (!status) {
      status = limits.reached();
      if (!status) status = iterate();
    }
    return conclude(*status);
  }

 private:
  struct Pricing {
    int entering = -1;
    double possible_gain = 0;  // Of all wrong reduced costs together.
  };

  std::optional<Status> iterate() {
    const bool is_spent = basis_.work() > settings_.work_limit || iterations_ > 1000 + 20 * lp_.size();
    if (is_spent || !factorize() || !compute_values()) return Status::numerical_failure;
    if (loosenings_ == 0) return loosen_rows();
    choose_costs();
    if (!compute_reduced_costs()) return Status::numerical_failure;
    const Pricing pricing = price();
    if (pricing.entering >= 0) return step(pricing.entering);
    // The loosening depends on the point, which may have moved far since.
    if (loosenings_ < most_loosenings && uncertainties_have_changed()) return loosen_rows();
    possible_gain_ = pricing.possible_gain;
    return is_feasible() ? Status::optimal : settle_conflict();
  }

  bool is_feasible() const { return violation_ == 0; }

  void choose_basis() {
    if (std::ssize(states_) != lp_.size()) states_.assign(lp_.size(), State::lower);
    for (int k = lp_.size() - 1; k >= 0; --k) {
      const bool is_basic = states_[k] == State::free && std::ssize(basis_.basic) < lp_.m;
      if (is_basic) basis_.basic.push_back(k);
      if (!is_basic) hold(k, states_[k] == State::upper);
    }
    for (int k = lp_.size() - 1; std::ssize(basis_.basic) < lp_.m; --k) {
      if (std::exchange(states_[k], State::free) != State::free) basis_.basic.push_back(k);
    }
  }

  void hold(int k, bool prefers_upper) {
    const bool at_upper = upper_[k] < infinity && (prefers_upper || lower_[k] == -infinity);
    states_[k] = at_upper ? State::upper : lower_[k] > -infinity ? State::lower : State::held;
  }

  bool factorize() {
    const std::span<const int> ejected = basis_.factorize();
    for (const int k : ejected) hold(k, upper_[k] - x_[k].value() < x_[k].value() - lower_[k]);
    for (const int k : basis_.basic) states_[k] = State::free;
    if (!ejected.empty()) ++singular_bases_;
    return singular_bases_ <= most_singular_bases;
  }

  bool compute_values() {
    PreciseVector basic(lp_.m);
    for (int k = 0; k < lp_.size(); ++k) {
      if (states_[k] == State::free) continue;
      x_[k] = states_[k] == State::lower ? lower_[k] : states_[k] == State::upper ? upper_[k] : 0;
      basis_.add_column(k, -x_[k], basic);
    }
    if (!basis_.solve(basic)) return false;
    for (int p = 0; p < lp_.m; ++p) x_[basis_.basic[p]] = basic[p];
    value_noise_ = precise_value_noise * (1 + largest_magnitude(x_));
    return true;
  }

  // How far a value lies above a bound; negative if below.
  double above(int k, double bound) const { return std::isinf(bound) ? -bound : (x_[k] - bound).value(); }
  // −1 below the lower bound, 1 above the upper one, and else 0.
  int violated_way(int k) const {
    return above(k, lower_[k]) < -value_noise_ ? -1 : above(k, upper_[k]) > value_noise_ ? 1 : 0;
  }

  void choose_costs() {
    costs_.assign(lp_.size(), 0);
    violation_ = 0;
    for (const int k : basis_.basic) {
      costs_[k] = violated_way(k);
      if (costs_[k] != 0) violation_ += std::abs(above(k, costs_[k] < 0 ? lower_[k] : upper_[k]));
    }
    if (!is_feasible()) return;
    objective_ = problem_.offset;
    for (int j = 0; j < lp_.n; ++j) {
      costs_[j] = problem_.cost[j] * lp_.scale[j];
      objective_ += x_[j] * costs_[j];
    }
  }

  bool compute_reduced_costs() {
    y_.clear();
    for (const int k : basis_.basic) y_.emplace_back(costs_[k]);
    if (!basis_.solve_transposed(y_)) return false;
    for (int k = 0; k < lp_.size(); ++k)
      reduced_costs_[k] = states_[k] == State::free ? 0 : (costs_[k] - basis_.dot_column(k, y_)).value();
    return true;
  }

  // Dantzig's rule, among the reduced costs whose wrong sign matters over the range of their variable.
  Pricing price() const {
    const double accuracy = is_feasible() ? objective_accuracy * std::max(1.0, std::abs(objective_.value()))
                                          : violation_accuracy * violation_;
    const double largest_multiplier = largest_magnitude(y_);
    Pricing pricing;
    double best = 0;
    for (int k = 0; k < lp_.size(); ++k) {
      const double d = reduced_costs_[k];
      if (d == 0 || states_[k] == (d > 0 ? State::lower : State::upper)) continue;
      const double unit = k < lp_.n ? 1 : entry_size;
      const double rate = unit * std::abs(d);
      const double terms = entry_size * largest_multiplier;
      double range = upper_[k] - lower_[k];
      if (rate <= data_noise * terms || (is_flat_[k] && is_feasible()))
        range = std::min(range, unit * noise_reach(x_[k].value() / unit));
      const double gain = std::abs(d) * range;
      pricing.possible_gain += gain;
      if (gain * lp_.size() <= accuracy || rate <= precise_multiplier_noise * terms) continue;
      if (is_flat_[k] && is_feasible()) continue;
      if (degenerate_steps_ > most_degenerate_steps ? pricing.entering < 0 : rate > best) {
        best = rate;
        pricing.entering = k;
      }
    }
    return pricing;
  }

  std::optional<Status> step(int entering) {
    ++iterations_;
    const double way = reduced_costs_[entering] < 0 ? 1 : -1;
    PreciseVector rates(lp_.m);
    basis_.add_column(entering, -way, rates);
    if (!basis_.solve(rates)) return Status::numerical_failure;

    // The ratio test. A violated bound blocks where it comes to hold.
    const auto pivot_of = [&](int p) {
      return std::abs(rates[p].value()) / (basis_.basic[p] < lp_.n ? 1 : entry_size);
    };
    double smallest_pivot = entering < lp_.n ? 1 : 1 / entry_size;
    for (int p = 0; p < lp_.m; ++p) smallest_pivot = std::max(smallest_pivot, pivot_of(p));
    smallest_pivot *= data_noise;
    double length = upper_[entering] - lower_[entering];
    int leaving = -1;
    bool leaves_at_upper = false;
    for (int p = 0; p < lp_.m; ++p) {
      const int k = basis_.basic[p];
      const double rate = rates[p].value();
      if (pivot_of(p) <= smallest_pivot || violated_way(k) * rate > 0) continue;
      const bool at_upper = violated_way(k) == 0 ? rate > 0 : rate < 0;
      const double distance = above(k, at_upper ? upper_[k] : lower_[k]);
      const double ratio = std::abs(distance) <= value_noise_ ? 0 : -distance / rate;
      const bool wins_tie =
          leaving >= 0 && (degenerate_steps_ > most_degenerate_steps ? k < basis_.basic[leaving]
                                                                     : pivot_of(p) > pivot_of(leaving));
      if (ratio > length || (ratio == length && !wins_tie)) continue;
      length = ratio;
      leaving = p;
      leaves_at_upper = at_upper;
    }

    if (length == infinity) return follow_ray(entering, way, rates);
    degenerate_steps_ = length == 0 ? degenerate_steps_ + 1 : 0;
    if (leaving < 0) {
      hold(entering, way > 0);
    } else {
      hold(std::exchange(basis_.basic[leaving], entering), leaves_at_upper);
      std::ranges::fill(is_flat_, 0);
    }
    return std::nullopt;
  }

  // A slope that is within the rounding of the costs does not make a problem unbounded.
  std::optional<Status> follow_ray(int entering, double way, const PreciseVector& rates) {
    if (!is_feasible()) return Status::numerical_failure;
    ray_.assign(lp_.size(), 0);
    ray_[entering] = way * lp_.scale[entering];
    for (int p = 0; p < lp_.m; ++p) ray_[basis_.basic[p]] = rates[p].value() * lp_.scale[basis_.basic[p]];
    ray_.resize(lp_.n);
    if (is_improving_ray(problem_, ray_)) return Status::unbounded;
    double terms = 0;
    for (int j = 0; j < lp_.n; ++j) terms += std::abs(problem_.cost[j] * ray_[j]);
    is_flat_[entering] = 1;
    if (std::abs(reduced_costs_[entering]) > flat_slope * terms) return Status::numerical_failure;
    return std::nullopt;
  }

  std::vector<RowValue> row_values() const {
    std::vector<RowValue> rows(lp_.m);
    for (int j = 0; j < lp_.n; ++j) {
      const double x = x_[j].value() * lp_.scale[j];
      const bool is_whole = j < std::ssize(problem_.integer) && problem_.integer[j];
      for (int e = problem_.a.start[j]; e < problem_.a.start[j + 1] && x != 0; ++e)
        rows[problem_.a.index[e]].add(problem_.a.value[e], x, is_whole);
    }
    return rows;
  }

  bool uncertainties_have_changed() const {
    const std::vector<RowValue> rows = row_values();
    for (int i = 0; i < lp_.m; ++i) {
      const double now = rows[i].uncertainty(0);
      const bool binds = states_[lp_.n + i] != State::free || costs_[lp_.n + i] != 0;
      if (binds && (now > 1.5 * uncertainties_[i] || now < uncertainties_[i] / 1.5)) return true;
    }
    return false;
  }

  std::optional<Status> loosen_rows() {
    ++loosenings_;
    const std::vector<RowValue> rows = row_values();
    for (int i = 0; i < lp_.m; ++i) {
      const int k = lp_.n + i;
      const double size = std::max({1.0, std::abs(rows[i].value()), rows[i].largest_continuous()});
      uncertainties_[i] = rows[i].uncertainty(0);
      margins_[i] = infeasibility_margin(size, settings_.feasibility_tolerance) +
                    continuous_margin * rows[i].largest_continuous();
      const auto loosened = [&](double side, double way) {
        if (std::isinf(side)) return side;
        return (side + way * (rows[i].uncertainty(side) + loosening_ * margins_[i])) / lp_.scale[k];
      };
      lower_[k] = loosened(problem_.lower[k], -1);
      upper_[k] = loosened(problem_.upper[k], 1);
    }
    return std::nullopt;
  }

  // The multipliers prove that the violations cannot fall. Loosening the rows lowers their sum at a known
  // rate.
  std::optional<Status> settle_conflict() {
    if (!(possible_gain_ < 0.5 * violation_)) return Status::numerical_failure;
    double rate = 0;
    for (int i = 0; i < lp_.m; ++i) rate += std::abs(y_[i].value()) * margins_[i] / lp_.scale[lp_.n + i];
    const double needed = loosening_ + violation_ / rate;
    if (!(needed < most_loosening) || loosenings_ >= most_loosenings) return Status::infeasible;
    loosening_ = std::min(most_loosening, std::max(1.1 * needed, 4 * loosening_));
    return loosen_rows();
  }

  RefinedSolution conclude(Status status) const {
    RefinedSolution result;
    Solution& solution = result.solution;
    solution.status = status;
    solution.iterations = iterations_;
    solution.work = basis_.work() + 30 * lp_.a.nonzeros();
    if (status == Status::infeasible) {
      for (int i = 0; i < lp_.m; ++i) {
        const int k = lp_.n + i;
        const double weight = y_[i].value() / lp_.scale[k];
        solution.ray.push_back(std::isinf(weight > 0 ? lower_[k] : upper_[k]) ? 0 : weight);
      }
    }
    if (status != Status::optimal && status != Status::unbounded) return result;
    for (int k = 0; k < lp_.size(); ++k) {
      const double value = std::abs(x_[k].value()) <= value_noise_ ? 0 : x_[k].value() * lp_.scale[k];
      solution.values.push_back(k < lp_.n ? std::clamp(value, problem_.lower[k], problem_.upper[k]) : value);
      solution.multipliers.push_back(reduced_costs_[k] / lp_.scale[k]);
      const bool is_equal = states_[k] != State::free && problem_.lower[k] == problem_.upper[k];
      solution.states.push_back(is_equal ? State::equal : states_[k]);
    }
    if (status == Status::unbounded) {
      solution.ray = ray_;
    } else {
      result.objective = objective_.value();
      result.bound = (objective_ - possible_gain_).value();
    }
    return result;
  }

  // As is_improving_ray has it.
  static constexpr double flat_slope = 1e-13;

  const Problem& problem_;
  RefinementSettings settings_;
  ScaledProblem lp_;
  RefinedBasis basis_;
  std::vector<State> states_;  // Free, lower, upper, or held at zero.
  std::vector<double> lower_;
  std::vector<double> upper_;

  PreciseVector x_;
  double value_noise_ = 0;
  double violation_ = 0;
  DoubleDouble objective_;
  std::vector<double> costs_;
  PreciseVector y_;
  std::vector<double> reduced_costs_;
  double possible_gain_ = 0;
  std::vector<std::uint8_t> is_flat_;  // Its edge from this basis is a ray without a slope.
  std::vector<double> ray_;

  // By row, in the caller's units, as of the last loosening.
  std::vector<double> uncertainties_;
  std::vector<double> margins_;
  double loosening_ = 0;  // The share of the margins in use.
  int loosenings_ = 0;

  std::int64_t iterations_ = 0;
  int degenerate_steps_ = 0;
  int singular_bases_ = 0;
};

}  // namespace

RefinedSolution solve_refined(const Problem& problem, std::span<const State> states,
                              const RefinementSettings& settings, const Limits& limits) {
  if (!has_crossed_bounds(problem)) return RefinedSimplex(problem, states, settings).run(limits);
  RefinedSolution crossed;
  crossed.solution.status = Status::infeasible;
  return crossed;
}

}  // namespace bw::lp
