#include "branchwork/qp.hpp"

#include <algorithm>
#include <cmath>

#include "branchwork/option_table.hpp"
#include "core/diagnosis.hpp"
#include "core/floating_point.hpp"
#include "core/io/tables.hpp"
#include "core/relaxation.hpp"
#include "qp/api/input.hpp"
#include "qp/hessian.hpp"
#include "qp/solve_qp.hpp"
#include "qp/subproblem.hpp"

namespace bw {
namespace {

Options with_default_kind(Options options, RelaxationKind kind) {
  validate(options);
  if (options.relaxation == RelaxationKind::automatic) options.relaxation = kind;
  return options;
}

// Sets the objective, unless the point is infeasible or the product asks to stop.
void evaluate(const Problem& problem, const qp::HessianProduct& product, const Solution& solution,
              Result& result) {
  const auto violated = [](State state) { return state == State::below || state == State::above; };
  if (solution.values.size() != problem.lower.size() || solution.status == Status::infeasible ||
      std::ranges::any_of(solution.states, violated))
    return;
  const std::span<const double> x = std::span(solution.values).first(problem.variables());
  double objective = problem.objective(x);
  if (product) {
    std::vector<double> hx(x.size());
    if (solution.status == Status::interrupted || !product(x, hx)) return;
    for (std::size_t j = 0; j < x.size(); ++j) objective += 0.5 * x[j] * hx[j];
  }
  result.objective = objective;
  if (solution.status != Status::optimal) return;
  result.bound = objective;
  result.gap = 0;
}

void print_table(const Problem& problem, const Result& result, const Log& log) {
  if (!log.shows(LogLevel::tables)) return;
  Model bounds;
  for (std::size_t k = 0; k < problem.lower.size(); ++k) {
    if (k < problem.cost.size()) {
      bounds.add_continuous({}, problem.lower[k], problem.upper[k]);
    } else {
      bounds.add_constraint({.lower = problem.lower[k], .upper = problem.upper[k]});
    }
  }
  print_final_table(bounds, result, log);
}

template <class Matrix>
Result solve(const Qp<Matrix>& input, const Options& options, const QpStart& start, const Monitor& monitor) {
  const NoTraps no_traps;
  const Context context{{options.time_limit, monitor.stop, options.memory_limit},
                        {monitor.log, options.log_level}};
  Problem problem = qp::to_problem(input, options.infinite_bound);
  qp::check_vector("start.x", start.x, problem.cost.size());
  if (!start.states.empty()) qp::check_size("start.states", start.states.size(), problem.lower.size());
  print_options(options, context.log);

  Result result;
  qp::HessianProduct product = qp::checked(input.hessian_product);
  // The dense solver needs the matrix anyway, and with it convexity can be proved.
  if (product && options.relaxation == RelaxationKind::dense) {
    auto hessian = qp::form_hessian(problem.variables(), product, context.limits);
    if (!hessian) {
      result.status = context.limits.reached().value_or(Status::interrupted);
      return result;
    }
    problem.hessian = std::move(*hessian);
    product = {};
  }
  const bool convex = options.convex || (!product && is_convex(problem));
  Solution solution = qp::solve_subproblem(
      problem, {product, start.x, start.states, input.elastic_weights, convex}, options, context);
  result.status = solution.status;
  result.detail = std::move(solution.detail);
  result.iterations = solution.iterations;
  result.work = solution.work;
  result.ray = std::move(solution.ray);
  for (std::size_t k = 0; k < solution.values.size(); ++k) {
    (k < problem.cost.size() ? result.variables : result.constraints)
        .push_back({solution.values[k] + 0.0, solution.states[k], solution.multipliers[k] + 0.0});
  }
  evaluate(problem, product, solution, result);
  diagnose(problem, options, result);
  result.seconds = context.limits.elapsed();
  print_table(problem, result, context.log);
  context.log.print(LogLevel::progress, "{} after {} iterations{}{}", to_string(result.status),
                    result.iterations,
                    result.objective ? fmt::format(", objective {:.10g}", *result.objective) : "",
                    result.detail.empty() ? "" : "; " + result.detail);
  return result;
}

}  // namespace

Result solve_qp(const DenseQp& qp, const Options& options, const QpStart& start, const Monitor& monitor) {
  return solve(qp, with_default_kind(options, RelaxationKind::dense), start, monitor);
}

Result solve_qp(const SparseQp& qp, const Options& options, const QpStart& start, const Monitor& monitor) {
  return solve(qp, with_default_kind(options, RelaxationKind::sparse), start, monitor);
}

struct QpSolver::Implementation {
  template <class Matrix>
  Implementation(const Qp<Matrix>& input, Options chosen) : options(std::move(chosen)) {
    const NoTraps no_traps;
    Problem problem = qp::to_problem(input, options.infinite_bound);
    if (!input.elastic_weights.empty()) throw Error("a QpSolver takes no elastic weights");
    if (input.hessian_product) {
      auto hessian = qp::form_hessian(problem.variables(), qp::checked(input.hessian_product), {});
      if (!hessian) throw Error("hessian_product stopped before the Hessian was complete");
      problem.hessian = std::move(*hessian);
    }
    if (!options.convex && !is_convex(problem))
      throw Error("a QpSolver needs a positive semidefinite Hessian");
    variables = problem.variables();
    size = variables + problem.rows();
    relaxation = make_relaxation(problem, options);
  }

  Options options;
  int variables = 0;
  int size = 0;
  std::unique_ptr<Relaxation> relaxation;
};

QpSolver::QpSolver(const DenseQp& qp, const Options& options)
    : implementation_(
          std::make_unique<Implementation>(qp, with_default_kind(options, RelaxationKind::dense))) {}
QpSolver::QpSolver(const SparseQp& qp, const Options& options)
    : implementation_(
          std::make_unique<Implementation>(qp, with_default_kind(options, RelaxationKind::sparse))) {}
QpSolver::QpSolver(QpSolver&& other) noexcept = default;
QpSolver& QpSolver::operator=(QpSolver&& other) noexcept = default;
QpSolver::~QpSolver() = default;

void QpSolver::set_bounds(int index, double lower, double upper) {
  const NoTraps no_traps;
  Implementation& self = *implementation_;
  if (index < 0 || index >= self.size)
    throw Error(fmt::format("index {} is outside [0, {})", index, self.size));
  const bool is_row = index >= self.variables;
  qp::check_bounds(is_row ? "row" : "variable", is_row ? index - self.variables : index,
                   self.options.infinite_bound, lower, upper);
  self.relaxation->set_bounds(index, lower, upper);
}

void QpSolver::set_states(std::span<const State> states) {
  const NoTraps no_traps;
  qp::check_size("states", states.size(), implementation_->size);
  implementation_->relaxation->set_states(states);
}

Status QpSolver::solve(double cutoff, const std::stop_token& stop) {
  const NoTraps no_traps;
  if (std::isnan(cutoff)) throw Error("the cutoff is not a number");
  const Options& options = implementation_->options;
  const Limits limits(options.time_limit, stop);
  if (const auto status = limits.reached()) return *status;
  return implementation_->relaxation->solve(
      {.cutoff = cutoff, .iterations = options.iteration_limit, .limits = &limits});
}

double QpSolver::objective() const {
  const NoTraps no_traps;
  return implementation_->relaxation->objective();
}
std::span<const double> QpSolver::values() const { return implementation_->relaxation->values(); }
std::span<const double> QpSolver::multipliers() const { return implementation_->relaxation->multipliers(); }
std::span<const State> QpSolver::states() const { return implementation_->relaxation->states(); }
std::int64_t QpSolver::iterations() const { return implementation_->relaxation->iterations(); }

}  // namespace bw
