#include "bb/mip/node/subproblem.hpp"

#include "bb/mip/basics/tolerances.hpp"

namespace bw::mip {
namespace {

// A proven bound this far below the objective, relatively, costs more in branching than refinement does.
constexpr double doubtful_gap = 1e-6;
// One refinement may take about two seconds, or as much as the worker has spent so far.
constexpr std::int64_t least_refinement_work = 2'000'000'000;
// Merely raising a bound is worth about a tenth of a second, and then a quarter of all work.
constexpr std::int64_t free_refinement_work = 100'000'000;
constexpr std::int64_t work_per_refinement_work = 4;
// A variable that comes this near to its next whole value before the cutoff keeps that value.
constexpr double fixing_margin = 1e-5;

}  // namespace

Subproblem::Subproblem(const Environment& environment, std::unique_ptr<Relaxation> solver,
                       std::span<const CutPointer> cuts, int seed)
    : environment(environment),
      domain(environment.structure, environment.options.propagation),
      relaxation(std::move(solver), cuts, domain, environment.relaxation_role()),
      handlers(environment.task, environment.model, environment.handlers, domain),
      pseudocosts(environment.problem().variables()),
      debug(environment.model),
      learner({environment.options, domain, relaxation, pseudocosts, statistics, debug}),
      random(Random(environment.options.seed).bits() + seed),
      orbits(environment.symmetries, environment.problem().variables()),
      other_iterations_(-relaxation.iterations()),
      other_work_(-relaxation.work()) {}

std::unique_ptr<Subproblem> Subproblem::copy_of_root(int seed) const {
  auto copy = std::make_unique<Subproblem>(environment, relaxation.solver().clone(), relaxation.cuts(), seed);
  for (int j = 0; j < environment.problem().variables(); ++j) {
    for (const Side side : Side::both(j)) copy->domain.tighten({side, domain.bound(side)});
  }
  copy->domain.propagate();
  copy->domain.commit();
  return copy;
}

void Subproblem::adopt(const Facts& facts) {
  if (facts.generation != environment.model.generation()) return;
  learner.global_changes.insert(learner.global_changes.end(), facts.bounds.begin(), facts.bounds.end());
  for (const Conflict& conflict : facts.conflicts) learner.adopt(conflict);
}

void Subproblem::declare_exhausted() {
  debug.expect(false, cutoff(), "the clause search");
  is_exhausted_ = true;
  const BoundChange positive = BoundChange::at_least(environment.structure.integers.front(), 1);
  for (const BoundChange& change : {positive, positive.negated()}) {
    learner.global_changes.push_back(change);
    news_.bounds.push_back(change);
  }
}

Facts Subproblem::take_news() {
  news_.generation = environment.model.generation();
  news_.history = pseudocosts.take_differences();
  return std::exchange(news_, {});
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
    const auto call = statistics.call("propagation");
    const int before = domain.position();
    domain.set_cutoff(cutoff());
    const bool feasible = domain.propagate();
    call.count(domain.position() - before);
    if (feasible) return true;
  }
  learner.learn_from_propagation(failure());
  return false;
}

bool Subproblem::propagate_proofs() {
  const int before = domain.position();
  return learner.propagate_proofs() && (domain.position() == before || propagate());
}

Status Subproblem::solve(std::int64_t iteration_limit) {
  Status status =
      relaxation.solve({cutoff(), sink_->shared_cutoff(), iteration_limit, &environment.context.limits});
  if (status == Status::optimal && relaxation.objective() >= cutoff()) status = Status::cutoff;
  if (is_pruned(status)) learner.learn_from_relaxation(status, failure());
  return status;
}

// Returns cutoff or infeasible if that is proved, and numerical_failure if it is only claimed.
Status Subproblem::solve_and_prove(const RelaxationLimits& limits) {
  const Status claim = relaxation.solve(limits);
  if (claim != Status::optimal && !is_pruned(claim)) return claim;
  relaxation.prove(claim);
  if (relaxation.bound() < cutoff()) return claim == Status::infeasible ? Status::numerical_failure : claim;
  const Status proved = claim == Status::infeasible ? claim : Status::cutoff;
  learner.learn_from_relaxation(proved, failure());
  return proved;
}

bool Subproblem::is_in_doubt(Status status) const {
  if (status == Status::unbounded) return environment.structure.linear_objective;
  if (status != Status::optimal) return status == Status::numerical_failure;
  const double objective = relaxation.objective();
  if (objective - relaxation.bound() <= relative(doubtful_gap, objective)) return false;
  return objective >= cutoff() ||
         relaxation.refinement_work() < free_refinement_work + work() / work_per_refinement_work;
}

Status Subproblem::refine(Status doubtful) {
  const auto call = statistics.call("iterative refinement");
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

std::optional<BoundChange> bound_from_reduced_cost(int j, double origin, double rate, double room) {
  const double steps = std::max(room, 0.0) / std::abs(rate) + fixing_margin;
  if (!(steps < huge_bound)) return std::nullopt;
  return rate > 0 ? BoundChange::at_most(j, std::floor(origin + steps))
                  : BoundChange::at_least(j, std::ceil(origin - steps));
}

void Subproblem::fix_by_reduced_costs(std::vector<BoundChange>& fixings) {
  const double room = cutoff() - relaxation.bound();
  if (!environment.options.reduced_cost_fixing || !environment.task.exact || room == infinity) return;
  const std::size_t before = fixings.size();
  for (const int j : environment.structure.integers) {
    if (domain.is_fixed(j)) continue;
    const auto [origin, rate] = relaxation.slope(j);
    if (std::abs(rate) <= least_rate || !(std::abs(rate) * (domain.upper(j) - domain.lower(j)) > room))
      continue;
    const std::optional<BoundChange> change = bound_from_reduced_cost(j, origin, rate, room);
    if (!change || domain.holds(*change)) continue;
    domain.tighten(*change);
    fixings.push_back(*change);
  }
  statistics.count("reduced-cost fixing", static_cast<std::int64_t>(fixings.size() - before));
}

void Subproblem::find_fractionals(std::vector<Fractional>& fractionals) const {
  const std::span<const double> x = relaxation.x();
  const Structure& structure = environment.structure;
  const double tolerance = environment.options.integrality_tolerance;
  fractionals.clear();
  for (const int j : structure.integers) {
    if (distance_to_whole(x[j]) > tolerance && x[j] >= domain.lower(j) && x[j] <= domain.upper(j))
      fractionals.push_back({j, x[j]});
  }
  const auto is_implied = [&](const Fractional& candidate) {
    return structure.is_implied_integer(candidate.variable);
  };
  if (!std::ranges::all_of(fractionals, is_implied)) std::erase_if(fractionals, is_implied);
}

}  // namespace bw::mip
