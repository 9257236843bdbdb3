// Constraints of your own, which need not be linear or even algebraic. docs/handlers.md has a tutorial.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "branchwork/model.hpp"

namespace bw {

/// The bounds of a handler's variables at one node. It lasts until the function that was given it returns.
class Domains {
 public:
  virtual double lower(Variable variable) const = 0;
  virtual double upper(Variable variable) const = 0;

  /// Says that the constraint, with the present bounds of the variables in `because`, keeps `variable` in
  /// [lower, upper]. By default that is all of the handler's variables; fewer let the search learn more from
  /// a failure. An integer's bounds are rounded inward. Returns false once the node is infeasible.
  virtual bool tighten(Variable variable, double lower, double upper,
                       std::span<const Variable> because = {}) = 0;
  /// Says that no point within those bounds satisfies the constraint.
  virtual void fail(std::span<const Variable> because = {}) = 0;

 protected:
  ~Domains() = default;
};

/// One child of a node: linear constraints that hold in it alone. One on a single variable is a bound.
using Branch = std::vector<Constraint>;

/// Only `variables` and `check` are required; the rest make the search faster. A point has a value for each
/// of the model's variables, but only those of `variables` are meaningful, and only these may be named in an
/// answer.
struct Handler {
  std::vector<Variable> variables = {};
  /// Whether a point satisfies the constraint. Its integers are exactly whole.
  std::function<bool(std::span<const double> point)> check = {};
  /// Tightens bounds. It is called at the root, and again whenever a bound of one of `variables` has moved.
  std::function<void(Domains& domains)> propagate = {};
  /// Returns linear constraints that every solution satisfies, best those that the relaxed point violates.
  std::function<std::vector<Constraint>(std::span<const double> point)> separate = {};
  /// Splits a node whose point `check` has refused. Every solution of the node must lie in some branch, and
  /// the point in none; the search dives into the first. Without branches, it splits on the integers of
  /// `variables`.
  std::function<std::vector<Branch>(std::span<const double> point, const Domains& domains)> branch = {};
};

}  // namespace bw
