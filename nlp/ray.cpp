#include "nlp/ray.hpp"

#include <cmath>
#include <map>
#include <utility>

#include "lp/proofs/certificates.hpp"
#include "lp/solve_lp.hpp"
#include "nlp/expressions/divergence.hpp"
#include "nlp/expressions/monotonicity.hpp"
#include "nlp/expressions/squares.hpp"
#include "nlp/solve_continuous.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {
namespace {

// Norms count as this much larger while their directions are sought, so that those are strictly feasible.
constexpr double norm_margin = 1e-4;
// How far each component may then stray from its direction, as a share of the norm.
constexpr double component_margin = 1e-7;
// Rates that are such fractions but for the LP's rounding become those fractions.
constexpr double plain_fractions = 0x1p20;
constexpr double rate_rounding = 1e-12;
constexpr double negligible_rate = 1e-9;
constexpr std::size_t most_single_gains = 20;  // Each costs two LPs.

Expression linear_part(const Expression& sum) {
  Expression part;
  part.linear = sum.linear;
  return merged(std::move(part));
}

// The conditions on d, as a model in which each variable stands for its rate of change.
class RecessionCone {
 public:
  RecessionCone(const Model& model, const Convexity& convexity) : analysis_(convexity.box) {
    for (const auto& [lower, upper] : convexity.box)
      linear_.add_continuous({}, lower > -infinity ? 0 : -1, upper < infinity ? 0 : 1);
    for (const SpecialOrderedSet& set : model.special_ordered_sets()) {
      for (const SpecialOrderedSet::Member& member : set.members) linear_.set_bounds(member.variable, 0, 0);
    }
    for (std::size_t i = 0; i < convexity.rows.size(); ++i) {
      const Expression& body = model.constraints()[i].body;
      const Pressure pressure = pressure_within(convexity.rows[i]);
      restrict(rate_of_function(body, pressure), pressure);
    }
    const double sign = model.sense() == Sense::maximize ? -1 : 1;
    const Pressure on_objective = Pressure{.down = true}.through(sign);
    slope_ = sign * rate_of_function(model.objective(), on_objective);
    restrict(slope_, {.down = true});

    const std::array<const Expression*, 1> objective = {&model.objective()};
    std::unordered_map<const ExpressionNode*, bool> in_objective;
    for (const ExpressionNode* node : nodes_top_down(objective)) in_objective[node] = true;
    for (const ExpressionNode* node : nodes_top_down(nonlinear_expressions(model))) {
      if (pressures_.contains(node)) restrict_arguments(*node, in_objective.contains(node));
    }
  }

  // The objective falls at a constant rate along it.
  std::vector<double> steepest_ray(const Context& context) const {
    std::vector<double> ray = calmest_ray(with_norms_along({}), {slope_}, context);
    if (!ray.empty() || norms_.empty()) return ray;
    Model conic = linear_;
    for (const auto& [rate, components] : norms_) {
      conic.set_bounds(rate, 0, infinity);
      conic.add_constraint((1 + norm_margin) * make_norm(components) <= rate);
    }
    conic.minimize(slope_);
    const Result found = solve_without_ray(conic, context.silent());
    if (!found.objective) return {};
    std::vector<double> direction;
    direction.reserve(found.variables.size());
    for (const Entry& entry : found.variables) direction.push_back(entry.value);
    return calmest_ray(with_norms_along(direction), {slope_}, context);
  }

  // Rates of arguments that improve the objective.
  std::span<const Expression> gains() const { return gains_; }

  // It moves as many of these as can move.
  std::vector<double> widest_ray(std::span<const Expression> gains, const Context& context) const {
    Model cone = with_norms_along({});
    std::vector<Expression> costs;
    for (const Expression& gain : gains) {
      // Small enough for all of them to be reached together.
      const Variable counted = cone.add_continuous({}, 0, 1e-3);
      cone.add_constraint(counted <= gain);
      costs.push_back(-counted);
    }
    return calmest_ray(std::move(cone), costs, context);
  }

 private:
  struct Norm {
    Variable rate;
    std::vector<Expression> components;  // Rd
  };

  void restrict(const Expression& rate, Pressure pressure) {
    if (rate.linear.empty() || (!pressure.down && !pressure.up)) return;
    linear_.add_constraint({rate, pressure.up ? 0 : -infinity, pressure.down ? 0 : infinity});
  }

  // A quadratic form xᵀQx is constant along d if Qd = 0.
  void hold_still(std::span<const QuadraticTerm> form) {
    std::map<int, Expression> product;
    for (const auto& [first, second, coefficient] : form) {
      product[first].linear.push_back({second, coefficient});
      product[second].linear.push_back({first, coefficient});
    }
    for (const auto& [j, row] : product) restrict(row, {true, true});
  }

  // The rate of a row or the objective, but for the terms that are made to move the harmless way.
  Expression rate_of_function(const Expression& function, Pressure pressure) {
    const Expression sum = flattened(function);
    Expression rate = linear_part(sum);
    hold_still(sum.quadratic);
    for (const auto& [node, coefficient] : sum.nonlinear) {
      const Pressure own = pressure.through(coefficient);
      std::optional<std::vector<Expression>> components = own.up ? std::nullopt : as_norm(*node);
      if (!components) {
        pressures_[node.get()].add(own);
        continue;
      }
      for (Expression& component : *components) component = linear_part(component);
      norms_.push_back({linear_.add_continuous({}, 0, 0), std::move(*components)});
      rate += coefficient * norms_.back().rate;
    }
    return rate;
  }

  void restrict_arguments(const ExpressionNode& node, bool in_objective) {
    const std::array<Pressure, 3> pressures = pressures_on_arguments(node, pressures_[&node], analysis_);
    for (std::size_t k = 0; k < node.arguments.size(); ++k) {
      const Expression& argument = node.arguments[k];
      const Expression rate = linear_part(argument);
      restrict(rate, pressures[k]);
      hold_still(argument.quadratic);
      if (pressures[k].up != pressures[k].down && !rate.linear.empty()) {
        movement_ += pressures[k].up ? rate : -rate;
        if (in_objective) gains_.push_back(pressures[k].up ? rate : -rate);
      }
      for (const auto& [inner, coefficient] : argument.nonlinear)
        pressures_[inner.get()].add(pressures[k].through(coefficient));
    }
  }

  // A norm's rate is linear if Rd keeps to the direction that it has at `guide`, or is zero without a guide.
  Model with_norms_along(std::span<const double> guide) const {
    Model cone = linear_;
    for (const auto& [rate, components] : norms_) {
      const double length = guide.empty() ? 0 : value_at(make_norm(components), guide);
      const bool moves = length > norm_margin;
      if (moves) cone.set_bounds(rate, 0, infinity);
      const Expression along = rate / (1 + component_margin * std::sqrt(components.size()));
      for (const Expression& component : components) {
        const double share = moves ? value_at(component, guide) / length : 0;
        cone.add_constraint(component <= (share + component_margin) * along);
        cone.add_constraint(component >= (share - component_margin) * along);
      }
    }
    return cone;
  }

  // Among the rays that do half as well as the best in each of the costs, one that moves the functions'
  // arguments least, so that it can be followed far before they overflow.
  std::vector<double> calmest_ray(Model cone, const std::vector<Expression>& costs,
                                  const Context& context) const {
    Expression cost;
    for (const Expression& part : costs) cost += part;
    const Problem conditions = homogeneous(cone, cost);
    std::vector<double> best;
    for (const Expression* objective : {&std::as_const(cost), &movement_}) {
      cone.minimize(*objective);
      Options strict;
      strict.feasibility_tolerance = strict.optimality_tolerance = negligible_rate;
      Solution solution = solve_lp(to_problem(cone), strict, context.silent());
      solution.values.resize(cone.variables().size());
      if (solution.status != Status::optimal || !lp::is_improving_ray(conditions, solution.values)) break;
      best = std::move(solution.values);
      for (const Expression& part : costs) cone.add_constraint(part <= value_at(part, best) / 2);
    }
    return best;
  }

  // Only the bounds of zero belong to the cone; the others keep its LP bounded.
  static Problem homogeneous(Model cone, const Expression& cost) {
    cone.minimize(cost);
    Problem problem = to_problem(cone);
    for (int j = 0; j < problem.variables(); ++j) {
      if (problem.lower[j] < 0) problem.lower[j] = -infinity;
      if (problem.upper[j] > 0) problem.upper[j] = infinity;
    }
    return problem;
  }

  CurvatureAnalysis analysis_;
  Model linear_;  // With a variable for the rate of each norm, fixed at zero.
  Expression slope_;
  Expression movement_;  // Of all the arguments that may move.
  std::vector<Norm> norms_;
  std::vector<Expression> gains_;
  std::unordered_map<const ExpressionNode*, Pressure> pressures_;
};

}  // namespace

std::vector<double> find_ray(const Model& model, const Convexity& convexity, const Context& context) {
  const auto is_open = [](Interval range) { return range.lower == -infinity || range.upper == infinity; };
  if (std::ranges::none_of(convexity.box, is_open)) return {};
  const RecessionCone cone(model, convexity);
  std::vector<double> ray = cone.steepest_ray(context);
  // The objective may still fall without end, as −log x does. The fewer terms move, the later one overflows.
  const auto try_to_move = [&](std::span<const Expression> gains) {
    ray = cone.widest_ray(gains, context);
    const int better = model.sense() == Sense::maximize ? 1 : -1;
    if (!ray.empty() && divergence(model.objective(), convexity.box, ray) != better) ray.clear();
  };
  if (ray.empty()) {
    try_to_move(cone.gains());
    if (ray.empty()) return {};
    const std::vector<double> widest = std::exchange(ray, {});
    for (std::size_t k = 0; k < std::min(cone.gains().size(), most_single_gains) && ray.empty(); ++k)
      try_to_move(cone.gains().subspan(k, 1));
    if (ray.empty()) ray = widest;
  }
  ray.resize(model.variables().size());
  const double length = largest_magnitude(ray);
  for (double& rate : ray) rate /= length;
  const auto plain = [](double rate) { return std::round(rate * plain_fractions) / plain_fractions + 0.0; };
  const auto is_plain = [&](double rate) { return std::abs(rate - plain(rate)) < rate_rounding; };
  // To round only some would undo the balance between them and the others.
  const bool are_all_plain = std::ranges::all_of(ray, is_plain);
  for (double& rate : ray) {
    if (are_all_plain || std::abs(rate) < rate_rounding) rate = plain(rate);
  }
  return ray;
}

Model feasibility_model(const Model& model, const Convexity& convexity) {
  Model feasibility = model;
  for (const Convexity::Definition& definition : convexity.definitions) {
    const auto [lower, upper] = convexity.rows[definition.row];
    feasibility.set_constraint_bounds(definition.row, lower, upper);
  }
  // This row restricts nothing, but keeps the point where the objective is defined.
  const Variable level = feasibility.add_continuous({}, -infinity);
  feasibility.add_constraint(model.sense() == Sense::maximize ? model.objective() >= level
                                                              : model.objective() <= level);
  feasibility.minimize(0);
  return feasibility;
}

}  // namespace bw::nlp
