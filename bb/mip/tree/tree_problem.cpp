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

// The root's short cuts on integers, and the implications that probing found, propagate as rows do. Together
// they may have this share of the problem's nonzeros.
std::vector<CutPointer> implied_rows(const TreeModel& model, const TreeHints& hints) {
  constexpr int longest_propagated_cut = 12;
  constexpr int nonzeros_per_implied_entry = 4;
  const Problem& problem = model.problem;
  int room = problem.a.nonzeros() / nonzeros_per_implied_entry;
  std::vector<CutPointer> rows;
  const auto is_integer = [&](int j) { return problem.integer[j] != 0; };
  for (const CutPointer& cut : model.cuts) {
    if (cut->size() > std::min(room, longest_propagated_cut) || !std::ranges::all_of(cut->index, is_integer))
      continue;
    rows.push_back(cut);
    room -= cut->size();
  }
  if (!hints.implications) return rows;
  const SparseMatrix& cliques = hints.implications->cliques;
  for (int edge = hints.implications->first_probed; edge < cliques.columns() && room > 0; ++edge) {
    Cut row{{}, {}, 1};
    for (const int index : cliques.indices(edge)) {
      const Literal literal = Literal::at(index);
      row.add(literal.variable(), -literal.outward());
      if (literal.is_upper()) --row.limit;
    }
    room -= row.size();
    rows.push_back(std::make_shared<const Cut>(std::move(row)));
  }
  return rows;
}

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

TreeProblem::TreeProblem(const Run& run, const TreeModel& model, TreeHints hints, std::int64_t root_work)
    : environment_(run, model, implied_rows(model, hints)),
      hints_(std::move(hints)),
      store_(model.problem.variables(), hints_.facts),
      root_relaxation_(hints_.relaxation ? std::move(hints_.relaxation) : rebuild_relaxation(environment_)),
      reports_nodes_(run.callbacks.on_node || run.context.log.shows(LogLevel::steps)) {
  if (hints_.implications) {
    environment_.implications = std::move(*hints_.implications);
  } else {
    Domain domain(environment_.structure);
    environment_.implications = find_implications(domain, false, run.context.limits);
  }
  std::int64_t work = 0;  // The run that wrote the checkpoint has counted it.
  environment_.symmetries = hints_.symmetries
                                ? std::move(*hints_.symmetries)
                                : Symmetries(environment_.find_symmetries(work), model.problem.variables());
  restart_rule_.emplace(environment_, hints_.allows_restart, root_work);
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
      new Worker{{environment_, *root_relaxation_, root_multipliers_, hints_, worker}, {}});
  const std::lock_guard lock(workers_mutex_);
  Worker& kept = *workers_.emplace_back(std::move(made));
  return {kept.solver, kept.reader};
}

void TreeProblem::expand(const Node& node, Expansion<TreeProblem>& out, Workspace& workspace) {
  NodeSolver& solver = workspace.solver;
  Subproblem& subproblem = solver.subproblem();
  if (restart_rule_->asks_for_restart(subproblem.domain)) return out.stop(Status::interrupted);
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
  restart_rule_->count_node(out.depth(), result.outcome != NodeOutcome::branched, subproblem.work() - work);
  if (result.outcome != NodeOutcome::branched) solver.count_leaf(out.depth());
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

std::optional<Facts> TreeProblem::facts_for_restart() const {
  if (!restart_rule_->has_asked()) return std::nullopt;
  Facts facts{.generation = environment_.model.generation(), .cuts = environment_.model.cuts};
  for (const int j : environment_.structure.integers) {
    for (const Side side : Side::both(j)) {
      for (const auto& worker : workers_)
        facts.bounds.push_back({side, worker->solver.subproblem().domain.global_bound(side)});
      facts.history.push_back({side, workers_.front()->solver.subproblem().pseudocosts.at(side)});
    }
  }
  return facts;
}

void TreeProblem::add_statistics_to(std::vector<TechniqueStatistics>& total) const {
  for (const auto& worker : workers_) worker->solver.subproblem().statistics.add_to(total);
}

}  // namespace bw::mip
