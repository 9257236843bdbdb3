#include "bb/mip/tree/tree_problem.hpp"

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"

namespace bw::mip {
namespace {

constexpr Work work_of_a_node{300, 4};  // Beside its steps, by the integers.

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

std::unique_ptr<Relaxation> rebuild_relaxation(const Environment& environment) {
  std::unique_ptr<Relaxation> solver = environment.make_relaxation();
  const TreeModel& model = environment.model;
  for (int j = 0; j < model.problem.variables(); ++j) {
    if (environment.structure.is_integer(j) || environment.is_involved(j))
      solver->set_bounds(j, model.problem.lower[j], model.problem.upper[j]);
  }
  if (!model.cuts.empty()) solver->add_rows(to_rows(model.cuts, model.problem.variables()));
  if (!model.states.empty()) solver->set_states(model.states);
  return solver;
}

}  // namespace

TreeProblem::TreeProblem(const Run& run, const TreeModel& model, TreeHints hints)
    : environment_(run, model),
      first_facts_(std::move(hints.facts)),
      store_(model.problem.variables(), first_facts_),
      root_relaxation_(hints.relaxation ? std::move(hints.relaxation) : rebuild_relaxation(environment_)),
      reports_nodes_(run.callbacks.on_node || run.context.log.shows(LogLevel::steps)) {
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
  NodeRelaxation root(std::move(root_relaxation_), environment_.model.cuts, domain,
                      environment_.relaxation_role());
  if (root.solve({.limits = &environment_.context.limits}) == Status::optimal) {
    root.prove(Status::optimal);
    root_multipliers_.objective = root.bound();
    for (const int j : environment_.structure.integers) {
      const auto [origin, rate] = root.slope(j);
      if (std::abs(rate) > least_rate && !domain.is_fixed(j))
        root_multipliers_.entries.push_back({j, origin, rate});
    }
  }
  root_relaxation_ = std::move(root).take_solver();
}

TreeProblem::Workspace TreeProblem::make_workspace(int worker) {
  // The solver cannot move, which make_unique would need of an aggregate's member.
  std::unique_ptr<Worker> made(
      new Worker{{environment_, *root_relaxation_, root_multipliers_, first_facts_, worker}, {}});
  const std::lock_guard lock(workers_mutex_);
  Worker& kept = *workers_.emplace_back(std::move(made));
  return {kept.solver, kept.reader};
}

void TreeProblem::expand(const Node& node, Expansion<TreeProblem>& out, Workspace& workspace) {
  NodeSolver& solver = workspace.solver;
  Subproblem& subproblem = solver.subproblem();
  ExpansionSink sink(out, environment_.enumerates());
  subproblem.connect(&sink);
  solver.take_in(workspace.reader);
  const std::int64_t iterations = subproblem.iterations();
  const std::int64_t work = subproblem.work();
  const std::uint32_t number = reports_nodes_ ? ++nodes_reported_ : 0;
  const Options& options = environment_.options;

  const NodeResult result = solver.solve(
      node, out.bound(), std::min(options.node_iteration_limit, options.iteration_limit), number);

  subproblem.charge(0, work_of_a_node.of(std::ssize(environment_.structure.integers)));
  out.count(subproblem.iterations() - iterations, subproblem.work() - work);
  if (reports_nodes_) report(node, out.depth(), number, result, subproblem.domain);
  if (result.outcome == NodeOutcome::branched) {
    for (Child& child : solver.children())
      out.child(Node(std::move(child.node)), child.bound, child.estimate);
  } else if (result.outcome == NodeOutcome::unsolved && result.status == Status::unbounded) {
    const std::lock_guard lock(workers_mutex_);
    ray_ = solver.ray();
    out.stop(Status::unbounded);
  } else if (result.outcome == NodeOutcome::unsolved) {
    out.unresolved(result.status, result.bound);
  }
  subproblem.connect(nullptr);
  if (!options.deterministic) solver.forget_old_cuts();
}

void TreeProblem::report(const Node& node, int depth, std::uint32_t number, const NodeResult& result,
                         const Domain& domain) const {
  NodeReport report{number, node.path ? node.path->number : 0, depth, result.outcome};
  if (result.objective) report.objective = environment_.task.sign * *result.objective;
  const int j = node.branch.variable();
  if (node.branch.side.exists() && environment_.is_users_variable(j)) {
    report.variable = Variable{environment_.task_variable(j)};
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
  if (!environment_.shares_learning()) return;
  store_.publish(workspace.solver.take_news(), workspace.reader);
  if (environment_.options.deterministic) workspace.solver.forget_old_cuts();
}

void TreeProblem::collect(Workspace& workspace) {
  if (environment_.shares_learning()) store_.collect(workspace.reader);
}

bool TreeProblem::same(const Solution& a, const Solution& b) const {
  for (int j = 0; j < environment_.task.model_variables; ++j) {
    if (environment_.task.problem.integer[j] && a[j] != b[j]) return false;
  }
  return true;
}

void TreeProblem::add_statistics_to(std::vector<TechniqueStatistics>& total) const {
  for (const auto& worker : workers_) worker->solver.subproblem().statistics.add_to(total);
}

}  // namespace bw::mip
