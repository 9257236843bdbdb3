#include "bb/mip/root/root_node.hpp"

#include "lp/simplex/simplex.hpp"

namespace bw::mip {
namespace {

// Once this share of the integers is fixed, presolve is likely to remove much more.
constexpr double fixed_share_for_restart = 0.2;
// Reduced costs fix less with each pass.
constexpr int most_fixing_passes = 10;
// A short solve is let finish, since its result is of use even at a limit.
constexpr std::int64_t work_before_a_pause = 10'000'000;
constexpr int least_nonzeros_for_threads = 1000;

}  // namespace

RootNode::RootNode(const Run& run, TreeModel& model, RootIncumbent& incumbent, MipOutcome& totals)
    : model(model),
      incumbent(incumbent),
      totals(totals),
      environment(run, model),
      node(environment, environment.make_relaxation(), {}, 0),
      heuristics(std::make_shared<HeuristicSchedule>(environment, true)),
      earlier_work_(run.nesting == 0 ? static_cast<double>(totals.work) : 0) {
  node.connect(&incumbent);
  heuristics->move_to(node, earlier_work_);
  for (int j = 0; j < model.problem.variables(); ++j) was_fixed_.push_back(node.domain.is_fixed(j));
}

std::int64_t RootNode::iterations_left() const {
  const Options& options = environment.options;
  if (options.iteration_limit == unlimited) return options.node_iteration_limit;
  return std::clamp<std::int64_t>(options.iteration_limit - totals.iterations - node.iterations(), 0,
                                  options.node_iteration_limit);
}

void RootNode::check_limits() {
  if (!is_open()) return;
  const Options& options = environment.options;
  if (model.bound >= node.cutoff() || node.is_exhausted()) return end_with(Status::cutoff);
  if (const std::optional<Status> reached = environment.context.limits.reached()) return end_with(*reached);
  if (incumbent.improvements() >= options.solution_limit) return end_with(Status::solution_limit);
  if (options.node_limit == 0) return end_with(Status::node_limit);
  if (totals.work + node.work() > options.work_limit) return end_with(Status::work_limit);
  if (totals.iterations + node.iterations() > options.iteration_limit) end_with(Status::iteration_limit);
}

void RootNode::run_due_heuristics() {
  if (is_open() && is_solved_ && heuristics->is_due_at_root(node) &&
      heuristics->run_due(node, RelaxationState::optimal))
    reoptimise();
}

bool RootNode::interrupt_for_heuristics() {
  if (is_open() && heuristics->is_due_at_root(node) && !environment.has_handlers() &&
      heuristics->run_due(node, RelaxationState::unsolved) &&
      HeuristicView(node).least_objective() >= node.cutoff())
    end_with(Status::cutoff);
  check_limits();
  return !is_open();
}

Status RootNode::solve_with_interruptions() {
  auto* const simplex = dynamic_cast<lp::Simplex*>(&node.relaxation.solver());
  if (simplex == nullptr) return node.solve_with_proof(iterations_left());
  const std::int64_t first_pause = node.work() + work_before_a_pause;
  const lp::Referee referee = [&](const lp::Tableau&) {
    return node.work() >= first_pause && interrupt_for_heuristics();
  };
  simplex->set_referee(&referee);
  const Status status = node.solve_with_proof(iterations_left());
  simplex->set_referee(nullptr);
  return status;
}

void RootNode::solve() {
  if (!is_open()) return;
  const Status status = solve_with_interruptions();
  if (!is_open()) return;
  is_solved_ = status == Status::optimal;
  // The tree knows how to settle an unbounded or failed relaxation.
  if (status == Status::unbounded || status == Status::numerical_failure ||
      status == Status::evaluation_error)
    return leave();
  if (!is_solved_) return end_with(status);
  if (environment.task.exact)
    node.debug.check_bound(node.relaxation.bound(), node.cutoff(), "the root relaxation");
  model.bound = std::max(model.bound, node.relaxation.bound());
}

void RootNode::tighten_globally() {
  std::vector<BoundChange> fixings;
  node.fix_by_reduced_costs(fixings);
  for (const BoundChange& change : std::exchange(node.learner.global_changes, {}))
    node.domain.tighten(change);
  if (!node.propagate()) return end_with(Status::cutoff);
  node.debug.expect(node.debug.lies_in(node.domain), node.cutoff(), "bound tightening at the root");
}

void RootNode::reoptimise() {
  for (int pass = 0; pass < most_fixing_passes; ++pass) {
    solve();
    if (!is_open()) return;
    node.find_fractionals(fractionals_);
    infeasibilities_ =
        fractionals_.empty() ? node.handlers.branch(node.relaxation.x()).size() : fractionals_.size();
    if (infeasibilities_ == 0) node.try_point(node.relaxation.x());
    check_limits();
    if (is_open()) tighten_globally();
    if (!is_open() || node.domain.position() == 0) return;
    node.domain.commit();
  }
  solve();
}

bool RootNode::wants_restart() const {
  const Options& options = environment.options;
  if (!options.restarts || !options.presolve || !environment.structure.linear_objective) return false;
  const std::vector<int>& integers = environment.structure.integers;
  // Variables that presolve must keep stay in the problem when fixed, and would ask again for ever.
  const auto newly_fixed =
      std::ranges::count_if(integers, [&](int j) { return node.domain.is_fixed(j) && !was_fixed_[j]; });
  return newly_fixed > 0 &&
         static_cast<double>(newly_fixed) >= fixed_share_for_restart * static_cast<double>(integers.size());
}

bool RootNode::repays_threads() const {
  return environment.threads > 1 && model.problem.a.nonzeros() > least_nonzeros_for_threads;
}

}  // namespace bw::mip
