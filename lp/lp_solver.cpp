#include "branchwork/lp.hpp"

#include "branchwork/option_table.hpp"
#include "core/diagnosis.hpp"
#include "core/floating_point.hpp"
#include "core/ownership.hpp"
#include "lp/basis_file.hpp"
#include "lp/sensitivity.hpp"
#include "lp/solve_lp.hpp"
#include "lp/verified_solve.hpp"

namespace bw {
namespace {

void require_linear(const Constraint& constraint) {
  if (!constraint.body.is_linear() || constraint.when)
    throw Error(fmt::format("a linear program cannot hold the nonlinear or conditional constraint '{}'",
                            constraint.name));
}

Model checked(Model model, const Options& options) {
  validate(options);
  if (!model.objective().is_linear()) throw Error("a linear program needs a linear objective");
  if (!model.special_ordered_sets().empty() && !options.relax)
    throw Error("a linear program cannot hold special ordered sets");
  for (const Constraint& constraint : model.constraints()) require_linear(constraint);
  for (const Column& column : model.variables()) {
    if (column.type == VariableType::continuous || (column.type == VariableType::integer && options.relax))
      continue;
    throw Error(
        fmt::format("variable '{}' is not continuous, as those of a linear program must be{}", column.name,
                    column.type == VariableType::integer ? "; the option relax drops integrality" : ""));
  }
  return model;
}

void set_objective(Model& model, Sense sense, Expression objective) {
  sense == Sense::maximize ? model.maximize(std::move(objective)) : model.minimize(std::move(objective));
}

}  // namespace

// New rows and costs gather until they are needed, since passing them on takes a pass over the model.
struct LpSolver::Solver {
  Solver(Model given, Options chosen)
      : model(std::move(given)),
        options(std::move(chosen)),
        problem(to_problem(model, options.infinite_bound)),
        simplex(problem, lp::Settings::from(options)) {}

  double sign() const { return model.sense() == Sense::maximize ? -1 : 1; }

  void set_bounds(int k, double lower, double upper) {
    optimal = false;
    if (k >= std::ssize(problem.lower)) return;  // A row that has yet to be passed on.
    problem.lower[k] = lower <= -options.infinite_bound ? -infinity : lower;
    problem.upper[k] = upper >= options.infinite_bound ? infinity : upper;
    simplex.set_bounds(k, problem.lower[k], problem.upper[k]);
  }

  void pass_on_costs() {
    if (!std::exchange(new_costs, false)) return;
    Expression objective = model.objective().constant;
    for (int j = 0; j < problem.variables(); ++j) {
      if (problem.cost[j] != 0) objective.linear.push_back({j, sign() * problem.cost[j]});
    }
    set_objective(model, model.sense(), std::move(objective));
  }

  void pass_on_changes() {
    pass_on_costs();
    const int first = problem.rows();
    if (first == std::ssize(model.constraints())) return;
    problem = to_problem(model, options.infinite_bound);
    const SparseMatrix by_row = problem.a.transposed();
    const int n = problem.variables();
    RowBatch batch;
    batch.coefficients.rows = n;
    batch.lower.assign(problem.lower.begin() + n + first, problem.lower.end());
    batch.upper.assign(problem.upper.begin() + n + first, problem.upper.end());
    for (int i = first; i < problem.rows(); ++i)
      batch.coefficients.append_column(by_row.indices(i), by_row.values(i));
    simplex.add_rows(batch);
  }

  Model model;
  Options options;
  Problem problem;
  lp::Simplex simplex;
  bool new_costs = false;
  bool has_basis = false;
  bool optimal = false;
};

LpSolver::LpSolver(Model model, Options options) {
  const NoTraps no_traps;
  model = checked(std::move(model), options);
  solver_ = std::make_unique<Solver>(std::move(model), std::move(options));
}
LpSolver::LpSolver(LpSolver&& other) noexcept = default;
LpSolver& LpSolver::operator=(LpSolver&& other) noexcept = default;
LpSolver::~LpSolver() = default;

const Model& LpSolver::model() const {
  solver_->pass_on_costs();
  return solver_->model;
}

void LpSolver::set_bounds(Variable variable, double lower, double upper) {
  const NoTraps no_traps;
  solver_->model.set_bounds(variable, lower, upper);
  solver_->set_bounds(variable.index, lower, upper);
}

void LpSolver::set_constraint_bounds(int constraint, double lower, double upper) {
  const NoTraps no_traps;
  solver_->model.set_constraint_bounds(constraint, lower, upper);
  solver_->set_bounds(solver_->problem.variables() + constraint, lower, upper);
}

void LpSolver::set_cost(Variable variable, double cost) {
  const NoTraps no_traps;
  Solver& s = *solver_;
  const int j = variable.index;
  if (j < 0 || j >= s.problem.variables()) throw Error(fmt::format("the model has no variable {}", j));
  Ownership::check(s.model, "the cost", variable);
  if (!std::isfinite(cost))
    throw Error(fmt::format("the cost of '{}' is {}", s.model.variables()[j].name, cost));
  s.problem.cost[j] = s.sign() * cost;
  s.simplex.set_cost(j, s.problem.cost[j]);
  s.new_costs = true;
  s.optimal = false;
}

int LpSolver::add_constraint(Constraint constraint) {
  require_linear(constraint);
  const int position = solver_->model.add_constraint(std::move(constraint));
  solver_->optimal = false;
  return position;
}

void LpSolver::remove_constraints(std::span<const int> constraints) {
  const NoTraps no_traps;
  Solver& s = *solver_;
  s.pass_on_changes();
  std::vector<std::uint8_t> remove(s.problem.rows());
  for (const int i : constraints) {
    if (i < 0 || i >= s.problem.rows()) throw Error(fmt::format("the model has no constraint {}", i));
    remove[i] = 1;
  }
  Model rest = Ownership::variables_of(s.model);
  set_objective(rest, s.model.sense(), s.model.objective());
  for (int i = 0; i < s.problem.rows(); ++i) {
    if (!remove[i]) rest.add_constraint(s.model.constraints()[i]);
  }
  s.model = std::move(rest);
  s.problem = to_problem(s.model, s.options.infinite_bound);
  s.simplex.remove_rows(remove);
  s.optimal = false;
}

void LpSolver::set_cutoff(double cutoff) {
  if (std::isnan(cutoff)) throw Error("the cutoff is not a number");
  solver_->options.cutoff = cutoff;
}

Result LpSolver::solve(const Monitor& monitor) {
  const NoTraps no_traps;
  Solver& s = *solver_;
  const Context context{{s.options.time_limit, monitor.stop, s.options.memory_limit},
                        {monitor.log, s.options.log_level}};
  s.pass_on_changes();
  const double cutoff = std::isinf(s.options.cutoff) ? infinity : s.sign() * s.options.cutoff;
  Solution solution;
  if (!std::exchange(s.has_basis, true) && cutoff == infinity) {
    solution = solve_lp(s.problem, s.options, context);
    if (!solution.states.empty()) s.simplex.set_states(solution.states);
  } else {
    solution = lp::verified_solve(
        s.problem, s.simplex,
        {.cutoff = cutoff, .iterations = s.options.iteration_limit, .limits = &context.limits}, context.log);
  }
  s.optimal = solution.status == Status::optimal;
  Result result = to_result(s.model, solution, s.options.feasibility_tolerance);
  if (result.status == Status::cutoff) result.bound = s.options.cutoff;
  diagnose(s.model, s.options, {.relaxed = true}, result);
  result.seconds = context.limits.elapsed();
  context.log.print(LogLevel::progress, "Status {}{} after {} iterations and {:.2f} s",
                    to_string(result.status),
                    result.objective ? fmt::format(", objective {:.12g},", *result.objective) : "",
                    result.iterations, result.seconds);
  return result;
}

Basis LpSolver::basis() const {
  const NoTraps no_traps;
  solver_->pass_on_changes();
  const std::span<const State> states = solver_->simplex.states();
  const auto middle = states.begin() + solver_->problem.variables();
  return {{states.begin(), middle}, {middle, states.end()}};
}

void LpSolver::set_basis(const Basis& basis) {
  const NoTraps no_traps;
  Solver& s = *solver_;
  lp::require_fit(s.model, basis);
  s.pass_on_changes();
  std::vector<State> states = basis.variables;
  states.insert(states.end(), basis.constraints.begin(), basis.constraints.end());
  s.simplex.set_states(states);
  s.has_basis = true;
  s.optimal = false;
}

Sensitivity LpSolver::sensitivity() {
  const NoTraps no_traps;
  Solver& s = *solver_;
  // After presolve, this solve only factorises the basis.
  if (!s.optimal || s.simplex.solve({}) != Status::optimal)
    throw Error("sensitivity ranges need an optimal solve of the model as it is now");
  Sensitivity ranges = lp::sensitivity(s.simplex.tableau());
  if (s.sign() < 0) {
    for (Range& range : ranges.costs) range = {0 - range.highest, 0 - range.lowest};
  }
  return ranges;
}

}  // namespace bw
