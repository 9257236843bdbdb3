#include "bb/mip/branch_and_cut.hpp"

#include "bb/mip/heuristics/start.hpp"
#include "bb/mip/problem/memory_needs.hpp"
#include "bb/mip/root/reduction.hpp"
#include "bb/mip/root/root.hpp"
#include "bb/mip/tree/tree.hpp"

namespace bw::mip {
namespace {

// Each restart removes a fifth of the integers, so little is left after this many.
constexpr int most_restarts = 8;
// The share of the handlers' constraints that must have become rows, by the root's bounds, to repay a
// restart.
constexpr double linearised_share_for_restart = 0.2;

class RootPhase {
 public:
  RootPhase(const Run& run, MipOutcome& outcome)
      : model(unreduced_model(run.task)),
        incumbent(run),
        run_(run),
        outcome_(outcome),
        facts_(run.inherited ? *run.inherited : Facts{}) {}

  // Returns the status that ends the run, if the tree is not needed.
  std::optional<Status> process() {
    for (;; ++restarts_) {
      if (lacks_room_for(bytes_of_presolve(model.problem))) return Status::memory_limit;
      if (!reduce_model(run_, model, facts_, outcome_)) return Status::infeasible;
      // Setting the root up reads no clock. Past a limit only a start is worth that, since it may be the
      // answer.
      const bool awaits_start = restarts_ == 0 && has_start(run_.task);
      if (run_.options.node_limit == 0 && !awaits_start) return Status::node_limit;
      if (model.problem.variables() == 0) return judge_the_only_point();
      if (lacks_room_for(bytes_of_root(model.problem))) return Status::memory_limit;
      if (const auto reached = run_.context.limits.reached(); reached && !awaits_start) return reached;
      Root root(run_, model, incumbent, outcome_, restarts_ == 0);
      const std::optional<Status> end = root.process(facts_, accounts_);
      lattice = root.lattice();
      if (end) return end;
      if (incumbent.improvements() >= run_.options.solution_limit) return Status::solution_limit;
      const bool restarts_now = restarts_ < most_restarts && (root.wants_restart() || linearise());
      if (!restarts_now) {
        // The tree keeps a copy of the root's relaxation beside its first worker's.
        if (lacks_room_for(bytes_of_subproblem(model.problem))) return Status::memory_limit;
        hints = root.take_hints();
        trees_heuristics_ = hints.heuristics;
        hints.allows_restart = run_.nesting == 0 && restarts_ + 1 < most_restarts;
        return std::nullopt;
      }
      discarded = std::min(discarded, lattice.round_up(incumbent.cutoff()));
      facts_ = root.take_facts();
      accounts_ = root.heuristics().accounts();
      if (!root.is_reformulated()) merge_statistics({"restarts", 1, 1, 0}, outcome_.statistics);
    }
  }

  // After a tree that was given up, whose results are in the outcome. `process` must follow.
  void prepare_restart(Facts facts) {
    ++restarts_;
    if (outcome_.solution) incumbent.adopt(*outcome_.solution, outcome_.objective);
    discarded = std::min(discarded, lattice.round_up(incumbent.cutoff()));
    model.bound = std::max(model.bound, outcome_.bound);
    for (const BoundChange& change : std::exchange(facts.bounds, {})) {
      const int j = change.variable();
      double& bound = (change.is_upper() ? model.problem.upper : model.problem.lower)[j];
      if (!change.holds_at(bound)) bound = change.value;
      if (!model.debug_point.empty() && !change.holds_at(std::round(model.debug_point[j])))
        model.debug_point.clear();
    }
    facts_ = std::move(facts);
    accounts_ = std::exchange(trees_heuristics_, nullptr)->accounts();
    merge_statistics({"restarts from the tree", 1, 1, 0}, outcome_.statistics);
  }

  TreeModel model;
  RootIncumbent incumbent;
  TreeHints hints;
  ObjectiveLattice lattice;
  // A bound on the points that were fixed away before a restart. They need not lie on the later lattice.
  double discarded = infinity;

 private:
  // A search that serves a heuristic may fail for lack of room without ending the solve.
  bool lacks_room_for(double bytes) const {
    if (run_.context.limits.has_room_for(bytes)) return false;
    if (run_.nesting == 0) run_.context.limits.require_room(bytes);
    return true;
  }

  bool linearise() {
    return run_.options.restarts && !run_.is_opaque() &&
           linearise_constraints(run_.task, model, linearised_share_for_restart);
  }

  Status judge_the_only_point() {
    std::vector<double> point = model.restore({});
    std::optional<double> value;
    if (snap_and_check(run_.task.problem, run_.options.feasibility_tolerance, point, Strictness::relative))
      value = run_.task.problem.objective(point);
    for (const auto& handler : run_.task.handlers) {
      if (value) value = handler->clone()->check(point, *value);
    }
    if (!value) return model.postsolves.empty() ? Status::infeasible : Status::numerical_failure;
    if (*value < incumbent.value_to_beat()) incumbent.accept(std::move(point), *value);
    model.bound = *value;
    lattice = {};
    return Status::cutoff;
  }

  const Run& run_;
  MipOutcome& outcome_;
  Facts facts_;
  std::vector<HeuristicSchedule::Account> accounts_;
  std::shared_ptr<const HeuristicSchedule> trees_heuristics_;
  int restarts_ = 0;
};

}  // namespace

MipOutcome branch_and_cut(const Run& run) {
  MipOutcome outcome;
  outcome.threads = run.threads;
  RootPhase root(run, outcome);
  std::optional<Status> end;
  while (true) {
    end = root.process();
    outcome.solution = root.incumbent.incumbent();
    if (outcome.solution) outcome.objective = root.incumbent.value_to_beat();
    if (end) break;
    outcome.bound = root.discarded;
    std::optional<Facts> facts =
        search_tree(run, root.model, std::exchange(root.hints, {}), root.incumbent.improvements(), outcome);
    if (!facts) return outcome;
    root.prepare_restart(std::move(*facts));
  }

  // The root's bound holds only for what its fixings left, which is all that beats the cutoff.
  const double cutoff = root.incumbent.cutoff();
  const bool exhausted = is_pruned(*end);
  outcome.bound = std::min({outcome.objective, root.discarded,
                            root.lattice.round_up(exhausted ? cutoff : std::min(root.model.bound, cutoff))});
  outcome.nodes += root.model.bound > -infinity && run.options.node_limit > 0 ? 1 : 0;
  outcome.status = !exhausted          ? *end
                   : outcome.solution  ? Status::optimal
                   : cutoff < infinity ? Status::cutoff
                                       : Status::infeasible;
  return outcome;
}

}  // namespace bw::mip
