#include "bb/mip/tree/tree_problem.hpp"

#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

class ExpansionSink final : public SolutionSink {
 public:
  ExpansionSink(Expansion<TreeProblem>& out, bool keeps_several) : out_(out), keeps_several_(keeps_several) {}

  double cutoff() const override { return out_.cutoff(); }
  const std::atomic<double>* shared_cutoff() const override { return &out_.shared_cutoff(); }
  double value_to_beat() const override { return keeps_several_ ? out_.cutoff() : out_.incumbent_value(); }
  std::optional<std::vector<double>> incumbent() const override {
    const auto point = out_.incumbent();
    return point ? std::optional(*point) : std::nullopt;
  }
  void accept(std::vector<double> point, double value) override { out_.solution(std::move(point), value); }

 private:
  Expansion<TreeProblem>& out_;
  bool keeps_several_;
};

std::unique_ptr<Relaxation> rebuild_relaxation(const Environment& environment,
                                               std::span<const Cut* const> cuts) {
  std::unique_ptr<Relaxation> solver = environment.make_relaxation();
  const Problem& problem = environment.problem();
  for (const int j : environment.structure.integers)
    solver->set_bounds(j, problem.lower[j], problem.upper[j]);
  if (!cuts.empty()) solver->add_rows(to_rows(cuts, problem.variables()));
  if (!environment.model.states.empty()) solver->set_states(environment.model.states);
  return solver;
}

}  // namespace

TreeProblem::TreeProblem(const Run& run, const TreeModel& model, TreeHints hints)
    : environment_(run, model),
      reports_nodes_(run.callbacks.on_node || run.context.log.shows(LogLevel::steps)),
      pseudocosts_(model.problem.variables()) {
  for (const Cut& cut : model.cuts) root_cuts_.push_back(&cut);
  root_relaxation_ =
      hints.relaxation ? std::move(hints.relaxation) : rebuild_relaxation(environment_, root_cuts_);
  if (hints.implications) {
    environment_.implications = std::move(*hints.implications);
  } else {
    Domain domain(environment_.structure);
    environment_.implications = find_implications(domain, false, run.context.limits);
  }

  if (model.bound > -infinity && run.options.reduced_cost_fixing && run.task.exact) find_root_multipliers();
}

void TreeProblem::find_root_multipliers() {
  Domain domain(environment_.structure, false);
  NodeRelaxation root(std::move(root_relaxation_), root_cuts_, domain,
                      environment_.task.make_relaxation != nullptr,
                      environment_.options.feasibility_tolerance);
  if (root.solve({.limits = &environment_.context.limits}) == Status::optimal) {
    root.prove(Status::optimal);
    root_multipliers_.objective = root.bound();
    for (const int j : environment_.structure.integers) {
      const auto [origin, rate] = root.slope(j);
      if (std::abs(rate) > proof_margin && !domain.is_fixed(j))
        root_multipliers_.entries.push_back({j, origin, rate});
    }
  }
  root_relaxation_ = std::move(root).take_solver();
}

TreeProblem::Workspace TreeProblem::make_workspace(int worker) {
  auto solver =
      std::make_unique<NodeSolver>(environment_, *root_relaxation_, root_cuts_, root_multipliers_, worker);
  const std::lock_guard lock(solvers_mutex_);
  return {*solvers_.emplace_back(std::move(solver))};
}

void TreeProblem::expand(const Node& node, Expansion<TreeProblem>& out, Workspace& workspace) {
  NodeSolver& solver = workspace.solver;
  Subproblem& subproblem = solver.subproblem();
  ExpansionSink sink(out, environment_.enumerates());
  subproblem.connect(&sink);
  const std::int64_t iterations = subproblem.iterations();
  const std::int64_t work = subproblem.work();
  const std::uint32_t number = reports_nodes_ ? ++nodes_reported_ : 0;
  const Options& options = environment_.options;

  const NodeResult result = solver.solve(
      node, out.bound(), std::min(options.node_iteration_limit, options.iteration_limit), number);

  subproblem.charge(0, 300 + 4 * std::ssize(environment_.structure.integers));
  out.count(subproblem.iterations() - iterations, subproblem.work() - work);
  if (reports_nodes_) report(node, out.depth(), number, result, subproblem.domain);
  if (result.outcome == NodeOutcome::branched) {
    for (Child& child : solver.children())
      out.child(Node(std::move(child.node)), child.bound, child.estimate);
  } else if (result.outcome == NodeOutcome::unsolved && result.status == Status::unbounded) {
    const std::lock_guard lock(solvers_mutex_);
    ray_ = solver.ray();
    out.stop(Status::unbounded);
  } else if (result.outcome == NodeOutcome::unsolved) {
    out.unresolved(result.status, result.bound);
  }
  subproblem.connect(nullptr);
}

void TreeProblem::report(const Node& node, int depth, std::uint32_t number, const NodeResult& result,
                         const Domain& domain) const {
  NodeReport report{number, node.path ? node.path->number : 0, depth, result.outcome};
  if (result.objective) report.objective = environment_.task.sign * *result.objective;
  const int j = node.branch.variable();
  if (node.branch.side >= 0 && environment_.task_variable[j] < environment_.task.model_variables) {
    report.variable = Variable{environment_.task_variable[j]};
    report.value_before = node.parent_value;
    report.lower = node.branch.is_upper() ? std::min(domain.lower(j), node.branch.value) : node.branch.value;
    report.upper = node.branch.is_upper() ? node.branch.value : std::max(domain.upper(j), node.branch.value);
    report.value_after = result.branch_value;
  }
  if (environment_.callbacks.on_node) environment_.callbacks.on_node(report);

  const Log& log = environment_.context.log;
  if (!log.shows(LogLevel::steps)) return;
  std::string line = fmt::format("node {} parent {} depth {}: {}", report.number, report.parent, depth,
                                 to_string(result.outcome));
  if (report.objective) line += fmt::format(" at {:.8g}", *report.objective);
  if (report.variable) {
    line += fmt::format("; variable {} from {:.6g} into [{:g}, {:g}]", report.variable->index,
                        report.value_before, report.lower, report.upper);
  }
  if (report.value_after) line += fmt::format(" to {:.6g}", *report.value_after);
  log.print(LogLevel::steps, "{}", line);
}

void TreeProblem::publish(Workspace& workspace) {
  NodeSolver& solver = workspace.solver;
  solver.subproblem().pseudocosts.publish(pseudocosts_);
  for (const Cut* cut : std::exchange(solver.cutter().unshared, {})) cuts_.push_back({&solver, cut});
  for (auto& conflict : std::exchange(solver.subproblem().short_conflicts, {}))
    conflicts_.push_back({&solver, std::move(conflict)});
}

void TreeProblem::collect(Workspace& workspace) {
  NodeSolver& solver = workspace.solver;
  Subproblem& subproblem = solver.subproblem();
  subproblem.pseudocosts.collect(pseudocosts_);
  for (; workspace.cuts_seen < cuts_.size(); ++workspace.cuts_seen) {
    if (cuts_[workspace.cuts_seen].from != &solver)
      solver.cutter().pool().add(cuts_[workspace.cuts_seen].item);
  }
  for (; workspace.conflicts_seen < conflicts_.size(); ++workspace.conflicts_seen) {
    if (conflicts_[workspace.conflicts_seen].from != &solver)
      subproblem.adopt_conflict(conflicts_[workspace.conflicts_seen].item);
  }
}

bool TreeProblem::same(const Solution& a, const Solution& b) const {
  for (int j = 0; j < environment_.task.model_variables; ++j) {
    if (environment_.task.problem.integer[j] && a[j] != b[j]) return false;
  }
  return true;
}

void TreeProblem::add_statistics_to(std::vector<TechniqueStatistics>& total) const {
  for (const auto& solver : solvers_) solver->subproblem().statistics.add_to(total);
}

}  // namespace bw::mip
