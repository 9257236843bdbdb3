#include "nlp/domain/inside_domains.hpp"

#include "core/expression_node.hpp"
#include "nlp/sqp/sqp.hpp"

namespace bw::nlp {
namespace {

// The barrier is −log(margin + this), so that a margin may be zero where the rows force that.
constexpr double barrier_shift = 1e-6;
constexpr int most_barrier_steps = 100;
constexpr double longest_step_off_edges = 1e-11;  // As a share of the way inside.
constexpr double barrier_tolerance = 1e-3;

// Maximises Σ log sₖ subject to argumentₖ ≥ sₖ and 0 ≤ sₖ ≤ 1, for the conditions up to `depth`.
Model margins_model(const Model& model, std::span<const DomainCondition> conditions, int depth,
                    const Bounds& bounds) {
  Model margins;
  for (std::size_t j = 0; j < model.variables().size(); ++j)
    margins.add_continuous({}, bounds.lower[j], bounds.upper[j]);
  for (const Constraint& row : model.constraints()) {
    if (row.body.is_linear() && !row.when) margins.add_constraint(row);
  }
  Expression barrier;
  for (const DomainCondition& condition : conditions) {
    if (condition.depth > depth) continue;
    const Variable margin = margins.add_continuous({}, 0, 1);
    margins.add_constraint(condition.argument >= margin);
    barrier += log(margin + barrier_shift);
  }
  margins.maximize(std::move(barrier));
  return margins;
}

}  // namespace

std::vector<double> point_inside_domains(const Model& model, std::span<const DomainCondition> conditions,
                                         const Bounds& bounds, std::vector<double> x,
                                         const Context& context) {
  if (conditions.empty()) return {};
  const std::size_t size = x.size();
  const std::size_t n = model.variables().size();
  std::vector<double> inside(x.begin(), x.begin() + n);
  Options options;
  options.convex = true;
  options.major_iteration_limit = most_barrier_steps;
  options.major_optimality_tolerance = barrier_tolerance;
  // An argument can only be evaluated once the conditions inside it hold.
  const int deepest = std::ranges::max(conditions, {}, &DomainCondition::depth).depth;
  for (int depth = std::ranges::min(conditions, {}, &DomainCondition::depth).depth; depth <= deepest;
       ++depth) {
    const auto layout = std::make_shared<const Layout>(
        make_program(margins_model(model, conditions, depth, bounds), options));
    const Problem& linear = layout->program.linear;
    inside.resize(linear.variables(), 1);
    const SqpSolution found =
        Sqp(layout, options).solve({linear.lower, linear.upper}, {inside}, context.silent());
    if (found.values.empty() || found.status == Status::infeasible) return {};
    inside.assign(found.values.begin(), found.values.begin() + n);
  }
  inside.insert(inside.end(), x.begin() + n, x.begin() + size);
  return inside;
}

void step_off_edges(const Model& model, std::span<const DomainCondition> conditions, const Bounds& bounds,
                    std::span<double> x) {
  const auto is_clear = [&](std::span<const double> point) {
    PointEvaluator evaluator(point);
    return std::ranges::all_of(conditions, [&](const DomainCondition& condition) {
      const auto [value, largest_term] = evaluator.evaluate(condition.argument);
      const bool is_exact = value == 0 && condition.argument.linear.size() == 1;
      return is_exact || value >= cancellation_noise * largest_term;
    });
  };
  if (is_clear(x)) return;
  const std::vector<double> inside =
      point_inside_domains(model, conditions, bounds, {x.begin(), x.end()}, {});
  std::vector<double> moved(x.size());
  for (double share = cancellation_noise; !inside.empty() && share <= longest_step_off_edges; share *= 4) {
    for (std::size_t j = 0; j < x.size(); ++j) moved[j] = x[j] + share * (inside[j] - x[j]);
    if (!is_clear(moved)) continue;
    std::ranges::copy(moved, x.begin());
    return;
  }
}

}  // namespace bw::nlp
