#include "bb/mip/subproblem.hpp"

#include "bb/mip/heuristics/one_opt.hpp"
#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

constexpr std::size_t longest_shared_conflict = 6;
// A proven bound this far below the objective, relatively, costs more in branching than refinement does.
constexpr double doubtful_gap = 1e-6;
// One refinement may take about two seconds, or as much as the worker has spent so far.
constexpr std::int64_t least_refinement_work = 2'000'000'000;
// Merely raising a bound is worth about a tenth of a second, and then a quarter of all work.
constexpr std::int64_t free_refinement_work = 100'000'000;

}  // namespace

Subproblem::Subproblem(const Environment& environment, std::unique_ptr<Relaxation> solver,
                       std::span<const Cut* const> cuts, int seed)
    : environment(environment),
      domain(environment.structure, environment.options.propagation),
      relaxation(std::move(solver), cuts, domain, environment.task.make_relaxation != nullptr,
                 environment.options.feasibility_tolerance),
      checker(environment),
      pseudocosts(environment.problem().variables()),
      witness(environment.model),
      random(Random(environment.options.seed).bits() + seed),
      other_iterations_(-relaxation.solver().iterations()),
      other_work_(-relaxation.solver().work()) {}

std::unique_ptr<Subproblem> Subproblem::copy_of_root(int seed) const {
  auto copy = std::make_unique<Subproblem>(environment, relaxation.solver().clone(), relaxation.cuts(), seed);
  for (int side = 0; side < 2 * environment.problem().variables(); ++side)
    copy->domain.tighten({side, domain.bound(side)});
  copy->domain.propagate();
  copy->domain.commit();
  return copy;
}

bool Subproblem::decide(std::span<const BoundChange> changes) {
  last_decision_ = domain.position();
  for (const BoundChange& change : changes) domain.tighten(change);
  return propagate();
}

bool Subproblem::propagate() {
  // Without rows or conflicts there is nothing to do, and nodes are so fast that the clock would show.
  if (domain.is_idle()) return !domain.is_infeasible();
  {
    const auto call = statistics.call(Technique::propagation);
    const int before = domain.position();
    domain.set_cutoff(cutoff());
    const bool feasible = domain.propagate();
    call.count(domain.position() - before);
    if (feasible) return true;
  }
  if (!environment.options.conflict_analysis || !may_learn()) return false;
  const auto call = statistics.call(Technique::conflict_analysis);
  learning_work_ -= domain.work();
  if (analysis_.explain_failure(domain, last_decision_)) {
    keep_conflict();
    call.count(1);
  }
  learning_work_ += domain.work();
  return false;
}

bool Subproblem::propagate_proofs() {
  if (proofs_.is_empty()) return true;
  const int before = domain.position();
  {
    const auto call = statistics.call(Technique::dual_proofs);
    const bool feasible = proofs_.propagate(domain);
    call.count(domain.position() - before + (feasible ? 0 : 1));
    if (!feasible) return false;
  }
  return domain.position() == before || propagate();
}

// Learning may take a fixed share of the work.
bool Subproblem::may_learn() const { return learning_work_ < 1'000'000 + work() / 12; }

void Subproblem::keep_conflict() {
  const std::span<const BoundChange> conflict = analysis_.conflict();
  witness.check_conflict(conflict, cutoff());
  for (const BoundChange& bound : conflict) pseudocosts.observe_conflict(bound.side);
  adopt_conflict(conflict);
  if (environment.shares_learning() && conflict.size() <= longest_shared_conflict)
    short_conflicts.emplace_back(conflict.begin(), conflict.end());
}

void Subproblem::adopt_conflict(std::span<const BoundChange> conflict) {
  if (conflict.size() == 1) global_changes.push_back(conflict[0].negated());
  if (conflict.size() > 1) domain.add_conflict(conflict);
}

void Subproblem::learn_from_relaxation(Status status) {
  const Options& options = environment.options;
  if (!(options.conflict_analysis || options.dual_proofs) || domain.position() == 0 || !may_learn()) return;
  if (environment.task.make_relaxation ||
      (status == Status::cutoff && !environment.structure.linear_objective))
    return;
  const auto call = statistics.call(Technique::conflict_analysis);
  learning_work_ -= domain.work();
  if (relaxation.build_proof(status, cutoff(), proof_)) {
    witness.check_cut(proof_, cutoff(), "a dual proof");
    if (options.dual_proofs) proofs_.add(proof_, domain);
    if (options.conflict_analysis && analysis_.explain_violation(domain, proof_, last_decision_)) {
      keep_conflict();
      call.count(1);
    }
  }
  learning_work_ += domain.work();
}

Status Subproblem::solve(std::int64_t iteration_limit) {
  Status status =
      relaxation.solve({cutoff(), sink_->shared_cutoff(), iteration_limit, &environment.context.limits});
  if (status == Status::optimal && relaxation.objective() >= cutoff()) status = Status::cutoff;
  if (is_pruned(status)) learn_from_relaxation(status);
  return status;
}

// Returns cutoff or infeasible if that is proved, and numerical_failure if it is only claimed.
Status Subproblem::solve_and_prove(const RelaxationLimits& limits) {
  const Status claim = relaxation.solve(limits);
  if (claim != Status::optimal && !is_pruned(claim)) return claim;
  relaxation.prove(claim);
  if (relaxation.bound() < cutoff()) return claim == Status::infeasible ? Status::numerical_failure : claim;
  const Status proved = claim == Status::infeasible ? claim : Status::cutoff;
  learn_from_relaxation(proved);
  return proved;
}

bool Subproblem::is_in_doubt(Status status) const {
  if (status == Status::unbounded) return environment.structure.linear_objective;
  if (status != Status::optimal) return status == Status::numerical_failure;
  const double objective = relaxation.objective();
  if (objective - relaxation.bound() <= relative(doubtful_gap, objective)) return false;
  return objective >= cutoff() || relaxation.refinement_work() < free_refinement_work + work() / 4;
}

Status Subproblem::refine(Status doubtful) {
  const auto call = statistics.call(Technique::refinement);
  const Status status =
      relaxation.refine(doubtful, environment.context.limits, std::max(least_refinement_work, work()));
  // A point with a weak bound can still be branched on.
  if (status == Status::numerical_failure) return doubtful == Status::optimal ? doubtful : status;
  call.count(1);
  return status == Status::optimal && relaxation.bound() >= cutoff() ? Status::cutoff : status;
}

Status Subproblem::solve_with_proof(std::int64_t iteration_limit, Refinement refinement) {
  const Limits* limits = &environment.context.limits;
  Status status = solve_and_prove({cutoff(), sink_->shared_cutoff(), iteration_limit, limits});
  // The solver stopped at the cutoff, but its multipliers fall short of it.
  if (status == Status::cutoff && relaxation.bound() < cutoff())
    status = solve_and_prove({infinity, nullptr, iteration_limit, limits});
  if (refinement == Refinement::never || !relaxation.can_refine()) return status;
  const bool is_asked_for = refinement == Refinement::always && status == Status::optimal;
  return is_asked_for || is_in_doubt(status) ? refine(status) : status;
}

std::optional<BoundChange> bound_from_multiplier(int j, double value, double multiplier, double room) {
  const double steps = std::max(room, 0.0) / std::abs(multiplier) + 10 * proof_margin;
  if (!(steps < huge_bound)) return std::nullopt;
  return multiplier > 0 ? BoundChange::at_most(j, std::floor(value + steps))
                        : BoundChange::at_least(j, std::ceil(value - steps));
}

void Subproblem::fix_by_reduced_costs(std::vector<BoundChange>& fixings) {
  const double room = cutoff() - relaxation.bound();
  if (!environment.options.reduced_cost_fixing || !environment.task.exact || room == infinity) return;
  const std::size_t before = fixings.size();
  for (const int j : environment.structure.integers) {
    if (domain.is_fixed(j)) continue;
    const auto [origin, rate] = relaxation.slope(j);
    if (std::abs(rate) <= proof_margin || !(std::abs(rate) * (domain.upper(j) - domain.lower(j)) > room))
      continue;
    const std::optional<BoundChange> change = bound_from_multiplier(j, origin, rate, room);
    if (!change || domain.holds(*change)) continue;
    domain.tighten(*change);
    fixings.push_back(*change);
  }
  statistics.count(Technique::reduced_cost_fixing, static_cast<std::int64_t>(fixings.size() - before));
}

void Subproblem::find_fractionals(std::vector<Fractional>& fractionals) const {
  const std::span<const double> x = relaxation.x();
  const std::vector<std::uint8_t>& integer = environment.problem().integer;
  const double tolerance = environment.options.integrality_tolerance;
  fractionals.clear();
  std::size_t implied = 0;
  for (const int j : environment.structure.integers) {
    if (distance_to_whole(x[j]) <= tolerance || x[j] < domain.lower(j) || x[j] > domain.upper(j)) continue;
    fractionals.push_back({j, x[j]});
    if (integer[j] > 1) ++implied;
  }
  if (implied > 0 && implied < fractionals.size()) {
    std::erase_if(fractionals, [&](const Fractional& candidate) { return integer[candidate.variable] > 1; });
  }
}

std::optional<double> Subproblem::try_task_point(std::vector<double> point, Strictness strictness) {
  // A user's point lacks the variables that reformulations appended.
  point.resize(environment.task.problem.variables());
  const std::optional<double> value = checker.judge(point, strictness);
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
      !environment.task.make_relaxation) {
    const auto call = statistics.call(Technique::one_opt);
    if (shift_single_variables(environment.structure, point))
      try_task_point(environment.model.restore(point));
    call.count(solutions_found_ - found_before - 1);
  }
  return value;
}

std::optional<double> Subproblem::try_relaxed_point() {
  const std::optional<double> value = try_point(relaxation.x());
  if (checker.has_hidden() && !(value && *value <= relaxation.objective() + relative(negligible, *value))) {
    for (auto& point : checker.ask_hidden(relaxation.x(), true).solutions) try_task_point(std::move(point));
  }
  return value;
}

std::optional<double> Subproblem::try_integers(std::span<const double> x) {
  for (const int j : environment.structure.integers) {
    if (environment.problem().integer[j] == 1 && !domain.fix(j, std::round(x[j]))) return std::nullopt;
  }
  if (!domain.propagate() || solve() != Status::optimal) return std::nullopt;
  return try_relaxed_point();
}

RowBatch Subproblem::hidden_rows() const {
  std::vector<const Cut*> cuts;
  std::ranges::copy_if(relaxation.cuts(), std::back_inserter(cuts), &Cut::is_hidden_row);
  RowBatch rows = to_rows(cuts, environment.task.problem.variables());
  for (int& j : rows.coefficients.index) j = environment.task_variable[j];
  return rows;
}

std::span<const double> Subproblem::incumbent() {
  if (const double value = sink_->value_to_beat(); value != incumbent_value_) {
    incumbent_value_ = value;
    if (const auto point = sink_->incumbent()) incumbent_ = environment.model.reduce(*point);
  }
  return incumbent_;
}

}  // namespace bw::mip
