#include "bb/solve/translation.hpp"

#include <cmath>

#include "core/expression_node.hpp"
#include "nlp/solve_program.hpp"

namespace bw {

// Short of an optimum, a new variable may lie above its kink, and a variable that is defined by it too.
std::vector<double> Translation::point(std::span<const double> lifted) const {
  std::vector<double> x(lifted.begin(), lifted.begin() + std::ssize(model.variables()));
  nlp::restore_definitions(model, convexity, x);
  return x;
}

Callbacks Translation::callbacks(const Callbacks& given) const {
  const int n = static_cast<int>(model.variables().size());
  Callbacks adapted = given;
  if (given.on_root)
    adapted.on_root = [&given, n](const PointView& root) {
      given.on_root({root.values.first(n), root.objective});
    };
  if (given.on_incumbent) {
    adapted.on_incumbent = [*this, &given, best = infinity](const PointView& found) mutable {
      const std::vector<double> x = point(found.values);
      const double objective = value_at(model.objective(), x);
      const double cost = model.sense() == Sense::maximize ? -objective : objective;
      if (!(cost < best)) return;
      best = cost;
      given.on_incumbent({x, objective});
    };
  }
  if (given.on_node) {
    adapted.on_node = [&given, n](NodeReport report) {
      if (report.variable && report.variable->index >= n) report.variable.reset();
      given.on_node(report);
    };
  }
  if (given.lazy_constraints)
    adapted.lazy_constraints = [&given, n](std::span<const double> x) {
      return given.lazy_constraints(x.first(n));
    };
  if (given.user_cuts)
    adapted.user_cuts = [&given, n](std::span<const double> x) { return given.user_cuts(x.first(n)); };
  if (given.heuristic) {
    adapted.heuristic = [*this, &given, n](std::span<const double> x) {
      std::optional<std::vector<double>> found = given.heuristic(x.first(n));
      if (found && std::ssize(*found) != n)
        throw Error(fmt::format("the heuristic's point has {} values for {} variables", found->size(), n));
      if (found) rewritten.complete(*found);
      return found;
    };
  }
  if (given.branching_rule) {
    adapted.branching_rule = [&given, n](std::span<const double> x, std::span<const Variable> fractional) {
      std::vector<Variable> own(fractional.begin(), fractional.end());
      std::erase_if(own, [n](Variable variable) { return variable.index >= n; });
      return own.empty() ? std::nullopt : given.branching_rule(x.first(n), own);
    };
  }
  for (std::size_t k = 0; k < given.handlers.size(); ++k) {
    const Handler& own = given.handlers[k];
    Handler& handler = adapted.handlers[k];
    handler.check = [&own, n](std::span<const double> x) { return own.check(x.first(n)); };
    if (own.separate)
      handler.separate = [&own, n](std::span<const double> x) { return own.separate(x.first(n)); };
    if (own.branch) {
      handler.branch = [&own, n](std::span<const double> x, const Domains& domains) {
        return own.branch(x.first(n), domains);
      };
    }
  }
  return adapted;
}

Result Translation::result(Result lifted, const Options& options) const {
  Result result = std::move(lifted);
  const std::size_t n = model.variables().size();
  const double tolerance = nlp::point_tolerance(options);
  // Farkas multipliers would need the new rows.
  result.ray.resize(result.status == Status::unbounded && !result.ray.empty() ? n : 0);

  // At a tie between pieces, several of the rewritten model's points are one.
  std::vector<PooledSolution> pool;
  for (const PooledSolution& pooled : result.pool) {
    std::vector<double> x = point(pooled.values);
    if (std::ranges::find(pool, x, &PooledSolution::values) == pool.end())
      pool.push_back({value_at(model.objective(), x), std::move(x)});
  }
  const double sign = model.sense() == Sense::maximize ? -1 : 1;
  std::ranges::stable_sort(pool, {}, [&](const PooledSolution& pooled) { return sign * pooled.objective; });
  result.pool = std::move(pool);
  if (result.variables.empty()) return result;

  std::vector<double> x(result.variables.size());
  std::ranges::transform(result.variables, x.begin(), &Entry::value);
  x = point(x);
  result.variables.resize(n);
  result.constraints.resize(model.constraints().size());
  for (std::size_t j = 0; j < n; ++j) result.variables[j].value = x[j];
  PointEvaluator evaluator(x);
  for (std::size_t i = 0; i < result.constraints.size(); ++i) {
    Entry& entry = result.constraints[i];
    const auto [value, size] = evaluator.evaluate(model.constraints()[i].body);
    const bool has_left_side = std::abs(value - entry.value) > tolerance * std::max(1.0, size);
    if (has_left_side && (entry.state == State::lower || entry.state == State::upper))
      entry.state = State::free;
    entry.value = value;
  }
  if (!result.objective) return result;

  const PointCheck checked = check(model, x, options.relax);
  result.objective = checked.objective;
  nlp::withdraw_unless_feasible(checked, options, result);
  nlp::set_bound(result.bound ? sign * *result.bound : -infinity, options, result);
  return result;
}

}  // namespace bw
