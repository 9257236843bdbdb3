// The Subproblem's steps that check a point against the task and hand it in.
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"
#include "bb/mip/node/one_opt.hpp"
#include "bb/mip/node/subproblem.hpp"

namespace bw::mip {
namespace {

constexpr Work work_of_snapping{0, 10};  // By the variables.
constexpr Work work_of_checking{0, 2};   // By the entries.
// Older ones are too poor to say much about the next.
constexpr std::size_t most_earlier_incumbents = 6;

}  // namespace

std::optional<double> Subproblem::try_task_point(std::vector<double> point, Strictness strictness) {
  const Problem& problem = environment.task.problem;
  // A user's point lacks the variables that reformulations appended.
  point.resize(problem.variables());
  charge(0, work_of_snapping.of(problem.variables()) + work_of_checking.of(problem.a.nonzeros()) +
                work_of_checking.of(problem.hessian.nonzeros()));
  if (!snap_and_check(problem, environment.options.feasibility_tolerance, point, strictness))
    return std::nullopt;
  const std::optional<double> value = handlers.check(point, problem.objective(point));
  if (value && *value < sink_->value_to_beat()) {
    ++solutions_found_;
    sink_->accept(std::move(point), *value);
  }
  return value;
}

std::optional<double> Subproblem::try_point(std::span<const double> x, Strictness strictness) {
  std::vector<double> point(x.begin(), x.begin() + environment.problem().variables());
  for (const int j : environment.structure.integers) point[j] = std::round(point[j]);
  const std::int64_t found_before = solutions_found_;
  const std::optional<double> value = try_task_point(environment.model.restore(point), strictness);
  const Options& options = environment.options;
  if (solutions_found_ > found_before && options.one_opt && options.heuristic_effort > 0 &&
      !environment.is_opaque()) {
    const auto call = statistics.call("one-opt");
    if (shift_single_variables(environment.structure, point))
      try_task_point(environment.model.restore(point));
    call.count(solutions_found_ - found_before - 1);
  }
  return value;
}

std::optional<double> Subproblem::try_relaxed_point() {
  const std::optional<double> value = try_point(relaxation.x());
  if (!handlers.empty() && !(value && *value <= relaxation.objective() + relative(negligible, *value))) {
    for (auto& point : handlers.enforce(relaxation.x()).solutions) try_task_point(std::move(point));
  }
  return value;
}

std::optional<double> Subproblem::try_integers(std::span<const double> x) {
  for (const int j : environment.structure.integers) {
    if (!environment.structure.is_implied_integer(j) && !domain.fix(j, std::round(x[j]))) return std::nullopt;
  }
  if (!domain.propagate() || solve() != Status::optimal) return std::nullopt;
  return try_relaxed_point();
}

std::span<const double> Subproblem::incumbent() {
  if (const double value = sink_->value_to_beat(); value != incumbent_value_) {
    incumbent_value_ = value;
    if (!incumbent_.empty()) earlier_incumbents_.push_back(incumbent_);
    if (earlier_incumbents_.size() > most_earlier_incumbents)
      earlier_incumbents_.erase(earlier_incumbents_.begin());
    if (const auto point = sink_->incumbent()) incumbent_ = environment.model.reduce(*point);
  }
  return incumbent_;
}

}  // namespace bw::mip
