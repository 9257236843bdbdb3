#include "nlp/convex/prover.hpp"

#include <cmath>

#include "nlp/convex/search.hpp"
#include "nlp/expressions/implied_bounds.hpp"
#include "nlp/expressions/monotonicity.hpp"
#include "nlp/expressions/squares.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {
namespace {

// From a point that meets the usual tolerances, Newton's method reaches rounding level in so many steps.
constexpr int polishing_steps = 2;
constexpr double farthest_checked_value = 1e8;
// SQP's steps on a convex program, before cutting planes are the better bet.
constexpr int steps_on_rough_functions = 50;
constexpr int steps_on_small_programs = 150;
constexpr std::size_t largest_small_program = 200;
constexpr double largest_moderate_term = 1e3;
constexpr double rounding_of_large_terms = 1e-13;

Options for_polishing(Options options) {
  options.derivative_check = DerivativeCheck::none;
  options.hessian = HessianKind::exact;
  return options;
}

}  // namespace

bool has_kinks(const Model& model) {
  return std::ranges::any_of(nodes_top_down(nonlinear_expressions(model)), [](const ExpressionNode* node) {
    using enum Operation;
    const Operation operation = node->operation;
    return operation == abs || operation == min || operation == max || as_norm(*node);
  });
}

Options before_cutting_planes(ConvexModel source, const Layout& layout, Options options) {
  if (source.has_callbacks) return options;
  const bool rough = has_kinks(source.model);
  if (!rough && layout.nonlinear_variables.size() > largest_small_program) return options;
  options.major_iteration_limit = std::min<std::int64_t>(
      options.major_iteration_limit, rough ? steps_on_rough_functions : steps_on_small_programs);
  return options;
}

double trusted_violation(double size, Interval sides, const Options& options) {
  const double side = std::min(std::abs(sides.lower), std::abs(sides.upper));
  return options.major_feasibility_tolerance * std::min(size, std::max(side, largest_moderate_term)) +
         rounding_of_large_terms * size;
}

bool is_final(const SqpSolution& solution, const Options& options) {
  switch (solution.status) {
    case Status::iteration_limit:
      return options.major_iteration_limit < Options{}.major_iteration_limit ||
             solution.iterations >= options.iteration_limit;
    case Status::unbounded:
      return options.unbounded_objective < Options{}.unbounded_objective ||
             options.unbounded_step < Options{}.unbounded_step;
    case Status::infeasible:
    case Status::derivative_error:
      return true;
    default:
      return is_outside_limit(solution.status);
  }
}

Prover::Prover(ConvexModel source, std::shared_ptr<const Layout> layout, const Options& options)
    : source_(source), layout_(std::move(layout)), options_(options), evaluator_(layout_) {}

// A loose gap is meant for a tree, and would only cost a continuous model its digits.
double Prover::allowed_gap(double objective) const {
  const Options usual;
  return std::max(std::min(options_.absolute_gap, usual.absolute_gap),
                  std::min(options_.gap, usual.gap) * std::abs(objective));
}

double Prover::tolerated_gap(double objective) const {
  return std::max(allowed_gap(objective), options_.optimality_tolerance * std::max(1.0, std::abs(objective)));
}

bool Prover::is_trusted(const Point& point, const Bounds& bounds) const {
  for (std::size_t i = 0; i < point.rows.size(); ++i) {
    const Interval sides{bounds.lower[point.x.size() + i], bounds.upper[point.x.size() + i]};
    const double allowed =
        trusted_violation(point.sizes[i], sides, options_) +
        (layout_->is_nonlinear[point.x.size() + i] != 0 ? 0 : options_.feasibility_tolerance);
    if (distance_outside(point.rows[i], sides.lower, sides.upper) > allowed) return false;
  }
  return true;
}

bool Prover::is_trusted(const SqpSolution& solution, const Bounds& bounds, const Limits& limits) {
  if (solution.objective == infinity) return false;
  Point point{{solution.values.begin(), solution.values.begin() + layout_->program.variables()}};
  return evaluator_.evaluate(point, Derivatives::none, limits) && is_trusted(point, bounds);
}

Bounds Prover::implied_bounds(const Bounds& bounds) {
  if (!rows_) {
    const Convexity& convexity = source_.convexity;
    implied_box_ = std::make_shared<const std::vector<Interval>>(
        source_.has_callbacks ? std::vector<Interval>()
                              : implied_box(source_.model, convexity.rows, convexity.box));
    rows_ = std::make_shared<const RowPropagation>(*layout_);
  }
  Bounds implied = bounds;
  const std::vector<Interval> box = rows_->box_within(bounds, *implied_box_);
  for (std::size_t j = 0; j < box.size(); ++j) {
    implied.lower[j] = box[j].lower;
    implied.upper[j] = box[j].upper;
  }
  return implied;
}

double Prover::bound_at(const SqpSolution& solution, const Bounds& bounds, const Limits& limits) {
  if (solution.values.empty()) return -infinity;
  // Far out, terms that cancel inside a function leave noise that no gradient shows. The LP sees those terms.
  const auto is_far_out = [&](int j) {
    const double x = solution.values[j];
    return std::abs(x) > farthest_checked_value && std::isinf(x > 0 ? bounds.upper[j] : bounds.lower[j]);
  };
  if (std::ranges::any_of(layout_->nonlinear_variables, is_far_out)) return -infinity;
  const int n = layout_->program.variables();
  Point point{{solution.values.begin(), solution.values.begin() + n}};
  if (!evaluator_.evaluate(point, Derivatives::central, limits, bounds.lower, bounds.upper)) return -infinity;
  const std::span<const double> multipliers = std::span(solution.multipliers).subspan(n);
  if (solution.objective == infinity)
    return farkas_bound(point, multipliers, implied_bounds(bounds)).value > 0 ? infinity : -infinity;

  const double bound = dual_bound(point, multipliers, bounds).value;
  if (is_closed(solution.objective, bound)) return bound;
  SparseMatrix hessian;
  if (layout_->program.has_hessian) evaluator_.hessian(point, multipliers, hessian);
  return dual_bound(point, multipliers, implied_bounds(bounds),
                    layout_->program.has_hessian ? &hessian : nullptr)
      .value;
}

SqpSolution Prover::polished(const SqpSolution& solution, const Bounds& bounds, const Context& context) {
  const auto end_of_x = solution.values.begin() + layout_->program.variables();
  if (!polisher_) polisher_.emplace(layout_, for_polishing(options_));
  const std::int64_t earlier_work = polisher_->work();
  SqpSolution better =
      polisher_->polish(bounds, {{solution.values.begin(), end_of_x}, solution.multipliers, solution.states},
                        polishing_steps, context.silent());
  if (is_outside_limit(better.status)) throw Stopped{better.status};
  better.iterations += solution.iterations;
  better.work = solution.work + polisher_->work() - earlier_work;
  return better;
}

bool Prover::confirm(const Bounds& bounds, SqpSolution& local, const Context& context) try {
  local.bound = bound_at(local, bounds, context.limits);
  if (local.bound == infinity) {
    local.status = Status::infeasible;
    local.detail = "tangents to the nonlinear rows leave no point";
    return true;
  }
  if (local.objective == infinity) return false;
  const auto is_proved = [&](const SqpSolution& solution) {
    return is_trusted(solution, bounds, context.limits) && is_closed(solution.objective, solution.bound);
  };
  if (!is_proved(local)) {
    if (!layout_->program.has_hessian) return false;
    SqpSolution better = polished(local, bounds, context);
    local.iterations = better.iterations;
    local.work = better.work;
    if (better.objective == infinity) return false;
    local.bound = better.bound = std::max(local.bound, bound_at(better, bounds, context.limits));
    if (!is_proved(better)) return false;
    local = std::move(better);
  }
  local.status = Status::optimal;
  local.detail.clear();
  return true;
} catch (const Stopped& stopped) {
  local.status = stopped.status;
  local.detail.clear();
  return true;
}

SqpSolution Prover::decide(const Bounds& bounds, SqpSolution local, const Context& context) {
  if (!lifting_) {
    const int n = layout_->program.variables();
    const auto has_two_sides = [&](int i) {
      return bounds.lower[n + i] > -infinity && bounds.upper[n + i] < infinity;
    };
    const bool is_opaque =
        source_.has_callbacks || std::ranges::any_of(layout_->nonlinear_rows, has_two_sides);
    lifting_ = std::make_shared<const Lifting>(
        is_opaque ? lift(*layout_) : lift(source_.model, source_.convexity, layout_->program.linear, {}));
  }
  return Search(*this, bounds, std::move(local), context).run();
}

}  // namespace bw::nlp
