#include "lp/shapes/sifting.hpp"

#include <numeric>

namespace bw::lp {
namespace {

class Sifting {
 public:
  Sifting(const Problem& problem, SimplexSeries& series)
      : problem_(problem),
        series_(series),
        n_(problem.variables()),
        m_(problem.rows()),
        batch_(std::max(fewest_joining, m_)),
        states_(n_ + m_, State::free),
        is_working_(n_) {}

  std::vector<State> run() {
    choose_first_columns();
    double last_objective = infinity;
    for (bool cold = true;; cold = false) {
      const Problem part = working_problem();
      const Solution solution = series_.solve(part, cold ? std::vector<State>() : working_states());
      for (std::size_t k = 0; k < working_.size(); ++k) states_[working_[k]] = solution.states[k];
      std::ranges::copy(std::span(solution.states).last(m_), states_.begin() + n_);

      const bool feasible = solution.status == Status::optimal;
      if (!feasible && (solution.status != Status::infeasible || solution.ray.empty())) break;
      const std::vector<int> joining =
          price(feasible ? std::span(solution.multipliers).last(m_) : solution.ray, feasible);
      if (joining.empty()) break;
      // Columns leave only after progress, so no working problem comes twice.
      const double objective = feasible ? part.objective(solution.values) : infinity;
      if (objective < last_objective - series_.settings().optimality_tolerance * (1 + std::abs(objective))) {
        dismiss_worst(solution.multipliers);
        last_objective = objective;
      }
      for (const int j : joining) admit(j);
      if (series_.watch().is_line_due() || series_.watch().log().shows(LogLevel::tables))
        series_.watch().print("Sifting {:>10}  objective {:>17.10g}  {} columns", solution.iterations,
                              objective, working_.size());
    }
    return std::move(states_);
  }

 private:
  static constexpr int fewest_joining = 100;

  State resting_state(int j) const {
    if (problem_.lower[j] == problem_.upper[j]) return State::equal;
    const bool prefers_upper = problem_.cost[j] < 0 || problem_.lower[j] == -infinity;
    if (prefers_upper && problem_.upper[j] < infinity) return State::upper;
    return problem_.lower[j] > -infinity ? State::lower : State::held;
  }
  double resting_value(int j) const {
    if (states_[j] == State::held) return 0;
    return states_[j] == State::upper ? problem_.upper[j] : problem_.lower[j];
  }
  // What it gains per unit, at this reduced cost, to leave its bound.
  double gain(int j, double reduced_cost) const {
    return states_[j] == State::held ? std::abs(reduced_cost) : -direction(states_[j]) * reduced_cost;
  }
  void admit(int j) {
    is_working_[j] = 1;
    working_.push_back(j);
  }

  // For each row, a few of its columns that cost the least per entry.
  void choose_first_columns() {
    constexpr int columns_per_row = 5;  // Enough to make most working problems feasible at once.
    std::vector<std::pair<double, int>> order;
    for (int j = 0; j < n_; ++j) {
      states_[j] = resting_state(j);
      if (states_[j] != State::equal)
        order.emplace_back(-gain(j, problem_.cost[j]) / (1 + problem_.a.length(j)), j);
    }
    std::ranges::sort(order);
    std::vector<int> served(m_);
    for (const auto& [price, j] : order) {
      const std::span<const int> rows = problem_.a.indices(j);
      if (std::ranges::none_of(rows, [&](int i) { return served[i] < columns_per_row; })) continue;
      admit(j);
      for (const int i : rows) ++served[i];
    }
    series_.charge(problem_.a.nonzeros() + 60 * std::int64_t{n_});
  }

  Problem working_problem() const {
    Problem part;
    part.a.rows = m_;
    part.offset = problem_.offset;
    for (const int j : working_) {
      part.a.append_column(problem_.a.indices(j), problem_.a.values(j));
      part.cost.push_back(problem_.cost[j]);
      part.lower.push_back(problem_.lower[j]);
      part.upper.push_back(problem_.upper[j]);
    }
    std::vector<double> resting(m_);
    for (int j = 0; j < n_; ++j) {
      const double value = is_working_[j] ? 0 : resting_value(j);
      if (value == 0) continue;
      problem_.a.add_column_to(j, value, resting);
      part.offset += problem_.cost[j] * value;
    }
    for (int i = 0; i < m_; ++i) {
      part.lower.push_back(problem_.lower[n_ + i] - resting[i]);
      part.upper.push_back(problem_.upper[n_ + i] - resting[i]);
    }
    return part;
  }

  std::vector<State> working_states() const {
    std::vector<State> states;
    states.reserve(working_.size() + m_);
    for (const int j : working_) states.push_back(states_[j]);
    states.insert(states.end(), states_.begin() + n_, states_.end());
    return states;
  }

  // The columns outside that gain most for their length. A ray prices them as if they cost nothing.
  std::vector<int> price(std::span<const double> y, bool with_costs) const {
    std::vector<std::pair<double, int>> candidates;
    for (int j = 0; j < n_; ++j) {
      if (is_working_[j]) continue;
      const double merit = gain(j, (with_costs ? problem_.cost[j] : 0) - problem_.a.dot(j, y));
      if (merit > series_.settings().optimality_tolerance)
        candidates.emplace_back(-merit / std::sqrt(1 + problem_.a.length(j)), j);
    }
    series_.charge(problem_.a.nonzeros() + 8 * std::int64_t{n_} + 10 * std::ssize(candidates));
    if (std::ssize(candidates) > batch_) {
      std::ranges::nth_element(candidates, candidates.begin() + batch_);
      candidates.resize(batch_);
    }
    std::vector<int> joining;
    joining.reserve(candidates.size());
    for (const auto& [merit, j] : candidates) joining.push_back(j);
    std::ranges::sort(joining);
    return joining;
  }

  void dismiss_worst(std::span<const double> reduced_costs) {
    constexpr std::size_t kept_batches = 3;  // A column that joined lately is likely to be wanted again.
    const std::size_t kept_nonbasic = kept_batches * batch_;
    std::vector<std::pair<double, int>> nonbasic;
    for (std::size_t k = 0; k < working_.size(); ++k) {
      const int j = working_[k];
      if (states_[j] != State::free) nonbasic.emplace_back(-gain(j, reduced_costs[k]), j);
    }
    if (nonbasic.size() <= kept_nonbasic) return;
    std::ranges::nth_element(nonbasic, nonbasic.begin() + kept_nonbasic);
    for (const auto& [loss, j] : std::span(nonbasic).subspan(kept_nonbasic)) is_working_[j] = 0;
    std::erase_if(working_, [&](int j) { return !is_working_[j]; });
  }

  const Problem& problem_;
  SimplexSeries& series_;
  int n_;
  int m_;
  int batch_;  // The most columns that join at once.
  std::vector<State> states_;
  std::vector<int> working_;
  std::vector<std::uint8_t> is_working_;
};

}  // namespace

bool is_wide(int rows, int columns) {
  // The working problem must be so much smaller that it repays the primal method's extra iterations.
  constexpr std::int64_t columns_per_row = 20;
  constexpr int fewest_columns = 5000;
  return columns >= fewest_columns && columns >= columns_per_row * rows;
}

std::vector<State> sift(const Problem& problem, SimplexSeries& series) {
  return Sifting(problem, series).run();
}

}  // namespace bw::lp
