#include "bb/mip/solution_checker.hpp"

#include <fmt/core.h>

#include "bb/mip/tolerances.hpp"
#include "core/row_value.hpp"

namespace bw::mip {

namespace {

// What a solver's continuous values leave of a row's largest such term, however accurate they are.
constexpr double continuous_rounding = 2e-14;

}  // namespace

bool snap_and_check(const MipTask& task, const Options& options, std::span<double> point,
                    Strictness strictness) {
  const Problem& problem = task.problem;
  const int n = problem.variables();
  const double tolerance = options.feasibility_tolerance;
  std::vector<RowValue> rows(problem.rows());
  for (int j = 0; j < n; ++j) {
    double& x = point[j];
    const bool is_whole = problem.integer[j] != 0;
    if (!std::isfinite(x)) return false;
    if (is_whole) x = std::round(x) + 0.0;
    // A continuous value is moved inside its bounds, unless this is the last resort. The rows judge that
    // move.
    const double outside = std::max(problem.lower[j] - x, x - problem.upper[j]);
    if (!is_whole && (strictness == Strictness::absolute || outside > tolerance)) {
      x = std::max(problem.lower[j], std::min(x, problem.upper[j]));
    } else if (outside > tolerance) {
      return false;
    }
    if (x == 0) continue;
    for (int k = problem.a.start[j]; k < problem.a.start[j + 1]; ++k)
      rows[problem.a.index[k]].add(problem.a.value[k], x, is_whole);
  }
  for (int i = 0; i < problem.rows(); ++i) {
    const double size = rows[i].largest_continuous();
    const double allowed = strictness == Strictness::relative
                               ? relative(tolerance, size)
                               : std::max(tolerance, continuous_rounding * size);
    if (rows[i].excess(problem.lower[n + i], problem.upper[n + i]) > allowed) return false;
  }
  return std::ranges::all_of(task.switches, [&](const Switch& link) {
    return point[link.binary] != link.off || std::abs(point[link.variable]) <= tolerance;
  });
}

SolutionChecker::SolutionChecker(const Environment& environment) : environment_(environment) {
  for (const auto& hidden : environment.task.hidden) hidden_.push_back(hidden->clone());
  if (hidden_.empty()) return;
  scattered_.resize(environment.task.problem.variables());
  variable_of_.resize(scattered_.size(), -1);
  for (int j = 0; j < std::ssize(environment.task_variable); ++j)
    variable_of_[environment.task_variable[j]] = j;
}

std::optional<double> SolutionChecker::judge(std::span<double> point, Strictness strictness) {
  const Problem& problem = environment_.task.problem;
  work_ += 10 * problem.variables() +
           2 * static_cast<std::int64_t>(problem.a.nonzeros() + problem.hessian.nonzeros());
  if (!snap_and_check(environment_.task, environment_.options, point, strictness)) return std::nullopt;
  std::optional<double> objective = problem.objective(point);
  for (const auto& hidden : hidden_) {
    if (objective) objective = hidden->judge(point, *objective);
  }
  return objective;
}

SolutionChecker::Findings SolutionChecker::ask_hidden(std::span<const double> x, bool integral) {
  HiddenFindings findings;
  findings.cuts.coefficients.rows = environment_.task.problem.variables();
  if (integral) {
    scattered_ = environment_.model.restore(x);
    for (std::size_t j = 0; j < scattered_.size(); ++j) {
      if (environment_.task.problem.integer[j]) scattered_[j] = std::round(scattered_[j]);
    }
    for (const auto& hidden : hidden_) hidden->enforce(scattered_, findings);
  } else {
    for (std::size_t j = 0; j < environment_.task_variable.size(); ++j)
      scattered_[environment_.task_variable[j]] = x[j];
    for (const auto& hidden : hidden_) hidden->separate(scattered_, findings);
  }
  iterations_ += findings.iterations;
  work_ += findings.work + std::ssize(scattered_);
  return {to_cuts(findings.cuts), std::move(findings.solutions)};
}

SolutionChecker::LeafBound SolutionChecker::bound_leaf(std::span<const double> x) {
  std::vector<double> integers(environment_.task.problem.variables(), std::nan(""));
  for (const int j : environment_.structure.integers) {
    const int in_task = environment_.task_variable[j];
    if (environment_.task.problem.integer[in_task]) integers[in_task] = x[j];
  }
  // Presolve may have merged two integers into one that keeps the place of either, but not a kept one.
  std::vector<std::uint8_t> involved(integers.size());
  for (const auto& hidden : hidden_) hidden->mark_involved(involved);
  for (std::size_t j = 0; j < integers.size(); ++j) {
    if (involved[j] == 0) integers[j] = std::nan("");
  }
  HiddenFindings findings;
  double bound = -infinity;
  for (const auto& hidden : hidden_)
    bound = std::max(bound, hidden->bound_with_integers_at(integers, findings));
  iterations_ += findings.iterations;
  work_ += findings.work + std::ssize(integers);
  return {bound, std::move(findings.solutions)};
}

std::vector<Cut> SolutionChecker::to_cuts(const RowBatch& rows) const {
  std::vector<Cut> cuts;
  std::vector<std::pair<int, double>> terms;
  for (int i = 0; i < rows.coefficients.columns(); ++i) {
    terms.clear();
    for (int k = rows.coefficients.start[i]; k < rows.coefficients.start[i + 1]; ++k) {
      const int j = variable_of_[rows.coefficients.index[k]];
      if (j < 0)
        throw Error(fmt::format("a cut holds variable {}, which was not marked as involved",
                                rows.coefficients.index[k]));
      if (rows.coefficients.value[k] != 0) terms.emplace_back(j, rows.coefficients.value[k]);
    }
    std::ranges::sort(terms);
    for (const double sign : {1, -1}) {
      const double limit = sign > 0 ? rows.upper[i] : -rows.lower[i];
      if (limit == infinity) continue;
      Cut& cut = cuts.emplace_back();
      cut.limit = limit;
      cut.is_hidden_row = true;
      for (const auto& [j, a] : terms) cut.add(j, sign * a);
    }
  }
  return cuts;
}

}  // namespace bw::mip
