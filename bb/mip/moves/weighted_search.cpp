#include "bb/mip/moves/weighted_search.hpp"

#include "bb/mip/basics/bound_change.hpp"
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"

namespace bw::mip {
namespace {

// Each step weighs some moves for each of a few violated rows, and some that lower the objective.
constexpr int sampled_rows = 3;
constexpr int moves_per_row = 10;
constexpr int moves_for_a_forced_repair = 30;
constexpr int sampled_savings = 12;
// A move may not be undone for so many steps.
constexpr int least_tenure = 3;
constexpr int most_tenure = 12;
constexpr double satisfied = 1e-8;  // Well inside the tolerance, since the activities drift.
// Of the objective: a smaller gain is not worth a new point.
constexpr double least_saving = 1e-6;
constexpr int steps_between_clock_readings = 16;

constexpr Work work_of_recomputing{0, 6};
constexpr Work work_of_reweighting{20, 2};
constexpr Work work_of_breakpoints{0, 20};
constexpr Work work_of_a_move{20, 4};
constexpr Work work_of_seeking_moves{30, 3};

double first_value(const Structure& structure, int j, double wanted) {
  const Problem& problem = structure.problem;
  if (std::isnan(wanted)) {
    const bool is_best_up = problem.cost[j] < 0 && structure.up_locks[j] == 0 && problem.upper[j] < infinity;
    wanted = is_best_up ? problem.upper[j] : 0;
  }
  return std::clamp(problem.integer[j] ? std::round(wanted) : wanted, problem.lower[j], problem.upper[j]);
}

int toward(int j, double direction) { return (direction > 0 ? Side::upper(j) : Side::lower(j)).index(); }

}  // namespace

WeightedSearch::WeightedSearch(const Structure& structure, std::span<const double> start, std::uint64_t seed)
    : structure_(structure),
      problem_(structure.problem),
      random_(seed),
      violated_(problem_.rows()),
      costly_(problem_.variables()),
      tabu_until_(2 * static_cast<std::size_t>(problem_.variables())),
      differs_from_best_(problem_.variables()) {
  const int n = problem_.variables();
  double costs = 0;
  double sum_of_costs = 0;
  for (int j = 0; j < n; ++j) {
    x_.push_back(first_value(structure, j, start.empty() ? NAN : start[j]));
    if (problem_.cost[j] == 0) continue;
    costly_.set(j, room(j, downhill(j)) > 0);
    ++costs;
    sum_of_costs += std::abs(problem_.cost[j]);
  }
  if (costs > 0) objective_unit_ = costs / sum_of_costs;
  best_ = x_;
  for (int i = 0; i < problem_.rows(); ++i) {
    double largest = negligible;
    for (const double a : structure.by_row.values(i)) largest = std::max(largest, std::abs(a));
    unit_.push_back(1 / largest);
    rows_.push_back({0, problem_.lower[n + i], problem_.upper[n + i], unit_[i]});
  }
}

void WeightedSearch::recompute() {
  const std::vector<double> activities = problem_.activities(x_);
  for (int i = 0; i < problem_.rows(); ++i) {
    rows_[i].activity = activities[i];
    violated_.set(i, rows_[i].violation(activities[i]) > satisfied);
  }
  objective_ = problem_.objective(x_);
  work_ += work_of_recomputing.of(problem_.a.nonzeros() + problem_.variables());
}

std::optional<std::vector<double>> WeightedSearch::run(Goal goal, double cutoff, std::int64_t work_limit,
                                                       const Limits& limits) {
  const std::int64_t last_work = work_ + work_limit;
  cutoff_ = cutoff;
  recompute();
  bool has_point = false;
  for (;; ++step_) {
    if (violated_.is_empty() && objective_ < cutoff_) {
      keep_point();
      has_point = true;
      if (goal == Goal::first_point) break;
    }
    const bool is_stuck = violated_.is_empty() && costly_.is_empty();
    if (is_stuck || work_ > last_work || (step_ % steps_between_clock_readings == 0 && limits.reached()))
      break;
    take_step();
  }
  return has_point ? std::optional(best_) : std::nullopt;
}

void WeightedSearch::keep_point() {
  while (!differs_from_best_.is_empty()) {
    const int j = differs_from_best_.members().back();
    best_[j] = x_[j];
    differs_from_best_.set(j, false);
  }
  cutoff_ = objective_ - relative(least_saving, objective_);
}

void WeightedSearch::take_step() {
  const auto random_violated = [this] { return violated_.members()[random_.below(violated_.size())]; };
  Move best = objective_ >= cutoff_ ? best_saving() : Move{};
  for (int sample = 0; sample < std::min(sampled_rows, violated_.size()); ++sample) {
    const Move move = best_repair(random_violated(), moves_per_row);
    if (move.gain > best.gain) best = move;
  }
  if (best.gain <= negligible) {
    raise_weights();
    if (!violated_.is_empty()) best = best_repair(random_violated(), moves_for_a_forced_repair);
  }
  if (best.variable >= 0) apply(best);
}

void WeightedSearch::raise_weights() {
  for (const int i : violated_.members()) rows_[i].weight += unit_[i];
  if (objective_ >= cutoff_ && violated_.is_empty()) objective_weight_ += objective_unit_;
  work_ += work_of_reweighting.of(violated_.size());
}

// Of the first few variables, from a random place in the row, that can move its way.
WeightedSearch::Move WeightedSearch::best_repair(int row, int candidates) {
  const std::span<const int> variables = structure_.by_row.indices(row);
  const std::span<const double> entries = structure_.by_row.values(row);
  const auto length = static_cast<int>(variables.size());
  const bool is_too_low = rows_[row].activity < rows_[row].lower;
  Move best;
  int seen = 0;
  for (int k = random_.below(length); seen < length && candidates > 0; k = k + 1 < length ? k + 1 : 0) {
    ++seen;
    const int j = variables[k];
    const double direction = is_too_low == (entries[k] > 0) ? 1 : -1;
    if (room(j, direction) <= 0 || step_ < tabu_until_[toward(j, direction)]) continue;
    --candidates;
    if (const Move move = evaluate(j, direction); move.gain > best.gain) best = move;
  }
  work_ += work_of_seeking_moves.of(seen);
  return best;
}

WeightedSearch::Move WeightedSearch::best_saving() {
  Move best;
  work_ += work_of_seeking_moves.of(sampled_savings);
  for (int sample = 0; sample < std::min(sampled_savings, costly_.size()); ++sample) {
    const int j = costly_.members()[random_.below(costly_.size())];
    if (step_ < tabu_until_[toward(j, downhill(j))]) continue;
    if (const Move move = evaluate(j, downhill(j)); move.gain > best.gain) best = move;
  }
  return best;
}

// The weighted sum is convex and piecewise linear along x_j: walk its breakpoints while it falls. If it rises
// from the start, the step is to the first one, so that a forced move changes something.
double WeightedSearch::jump_length(int j, double direction, double room) {
  const bool is_integer = problem_.integer[j] != 0;
  if (is_integer && room == 1) return 1;
  double slope = objective_weight_ * problem_.cost[j] * direction;
  breakpoints_.clear();
  for (int k = problem_.a.start[j]; k < problem_.a.start[j + 1]; ++k) {
    const Row& row = rows_[problem_.a.index[k]];
    const double rate = direction * problem_.a.value[k];
    const double steepness = row.weight * std::abs(rate);
    const double enters = ((rate > 0 ? row.lower : row.upper) - row.activity) / rate;
    const double leaves = ((rate > 0 ? row.upper : row.lower) - row.activity) / rate;
    if (enters > negligible) {
      slope -= steepness;
      if (enters < room) breakpoints_.push_back({enters, steepness, false});
    }
    if (leaves <= negligible) {
      slope += steepness;
    } else if (leaves < room) {
      breakpoints_.push_back({leaves, steepness, true});
    }
  }
  std::ranges::sort(breakpoints_, {}, &Breakpoint::length);
  work_ += work_of_breakpoints.of(std::ssize(breakpoints_)) + work_of_a_move.of(problem_.a.length(j));
  for (const auto& [length, steepness, leaves] : breakpoints_) {
    slope += steepness;
    if (slope < -negligible) continue;
    if (!is_integer) return length;
    return std::max(1.0, leaves ? std::floor(length + value_noise) : std::ceil(length - value_noise));
  }
  return room;
}

WeightedSearch::Move WeightedSearch::evaluate(int j, double direction) {
  const double step = direction * jump_length(j, direction, room(j, direction));
  if (!(std::abs(x_[j] + step) < huge_bound)) return {};
  double gain = -objective_weight_ * problem_.cost[j] * step;
  for (int k = problem_.a.start[j]; k < problem_.a.start[j + 1]; ++k) {
    const Row& row = rows_[problem_.a.index[k]];
    gain +=
        row.weight * (row.violation(row.activity) - row.violation(row.activity + problem_.a.value[k] * step));
  }
  work_ += work_of_a_move.of(problem_.a.length(j));
  return {j, step, gain};
}

void WeightedSearch::apply(const Move& move) {
  const int j = move.variable;
  x_[j] = std::max(problem_.lower[j], std::min(x_[j] + move.step, problem_.upper[j]));
  objective_ += problem_.cost[j] * move.step;
  tabu_until_[toward(j, -move.step)] = step_ + random_.between(least_tenure, most_tenure);
  differs_from_best_.set(j, true);
  if (problem_.cost[j] != 0) costly_.set(j, room(j, downhill(j)) > 0);
  for (int k = problem_.a.start[j]; k < problem_.a.start[j + 1]; ++k) {
    Row& row = rows_[problem_.a.index[k]];
    row.activity += problem_.a.value[k] * move.step;
    violated_.set(problem_.a.index[k], row.violation(row.activity) > satisfied);
  }
  work_ += 2 * work_of_a_move.of(problem_.a.length(j));
}

}  // namespace bw::mip
