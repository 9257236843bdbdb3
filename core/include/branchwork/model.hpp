// A model: an objective, bounds l ≤ (x, Ax, f(x)) ≤ u, and integrality. Free functions are thread-safe.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "branchwork/expression.hpp"

namespace bw {

/// A semi-continuous or semi-integer variable is either zero or within its bounds.
enum class VariableType : std::uint8_t { continuous, integer, semi_continuous, semi_integer };

/// What a model holds about one variable.
struct Column {
  std::string name = {};
  double lower = 0;
  double upper = infinity;
  VariableType type = VariableType::continuous;
  std::optional<double> start = {};  ///< A first guess. A start may be partial or infeasible.
  double priority = 0;               ///< Fractional variables of higher priority are branched on first.
};

/// The condition of an indicator constraint: `binary` equals `value`.
struct Indicator {
  Variable binary;
  bool value = true;
};

/// lower ≤ body ≤ upper, always or only under the condition `when`.
struct Constraint {
  Expression body = {};
  double lower = -infinity;
  double upper = infinity;
  std::string name = {};
  std::optional<Indicator> when = {};
};

BW_API Constraint operator<=(Expression left, const Expression& right);  ///< The constant becomes the bound.
BW_API Constraint operator>=(Expression left, const Expression& right);
BW_API Constraint operator==(Expression left, const Expression& right);

/// At most `order` (1 or 2) members are nonzero, and they are neighbours in the order of their weights.
struct SpecialOrderedSet {
  struct Member {
    Variable variable;
    double weight;
  };
  int order = 1;
  std::vector<Member> members = {};
  std::string name = {};
};

/// Each change is checked at once, and a bad one throws Error and leaves the model as it was.
/// Any number of threads may read or solve a model while none changes it.
class BW_API Model {
 public:
  /// Makes room for this many in all, which saves time and memory in building a large model.
  void reserve(std::size_t variables, std::size_t constraints);

  /// An empty name becomes x0, x1, ... by position.
  Variable add_variable(Column column);
  Variable add_continuous(std::string name, double lower = 0, double upper = infinity);
  Variable add_integer(std::string name, double lower = 0, double upper = infinity);
  Variable add_binary(std::string name);  ///< An integer in [0, 1].

  /// Returns the constraint's position. Repeated terms are added up, a constant moves to the bounds,
  /// and an empty name becomes c0, c1, ... by position.
  int add_constraint(Constraint constraint);
  int add_constraint(std::string name, Constraint constraint);
  void add_special_ordered_set(SpecialOrderedSet set);

  void minimize(Expression objective);  ///< Either replaces the objective and the sense.
  void maximize(Expression objective);

  void set_bounds(Variable variable, double lower, double upper);
  void set_constraint_bounds(int constraint, double lower, double upper);
  void set_type(Variable variable, VariableType type);  ///< The bounds stay.
  void set_start(Variable variable, std::optional<double> value);
  void set_priority(Variable variable, double priority);
  void set_name(std::string name) { name_ = std::move(name); }

  Variable variable(int index) const;  ///< The handle that add_variable returned for that position.
  const std::string& name() const { return name_; }
  Sense sense() const { return sense_; }
  const Expression& objective() const { return objective_; }
  std::span<const Column> variables() const { return variables_; }  ///< Spans last until the next addition.
  std::span<const Constraint> constraints() const { return constraints_; }
  std::span<const SpecialOrderedSet> special_ordered_sets() const { return sets_; }

 private:
  friend class Ownership;

  // Marks the variables that this object adds. A copy draws a new mark, so that what the two add later
  // differs.
  struct Mark {
    Mark() = default;
    Mark(const Mark& /*other*/) noexcept {}
    Mark& operator=(const Mark& /*other*/) noexcept {
      value = 0;
      return *this;
    }
    std::uint32_t value = 0;  // 0 until the first variable.
  };

  Column& column(Variable variable);

  std::string name_;
  Sense sense_ = Sense::minimize;
  Expression objective_;
  std::vector<Column> variables_;
  std::vector<Constraint> constraints_;
  std::vector<SpecialOrderedSet> sets_;
  Mark mark_;
  std::vector<std::uint32_t> makers_;  // By variable.
};

/// How well a point satisfies a model.
struct PointCheck {
  double objective = 0;
  /// The worst violation of a bound, a row, integrality or a set. That of a bound or row is relative
  /// to its largest term where that exceeds 1.
  double violation = 0;
  std::string worst;  ///< Names the violated item; empty if the violation is zero.
};

/// Evaluates a point against the model itself. `relax` ignores all but bounds and unconditional rows.
BW_API PointCheck check(const Model& model, std::span<const double> point, bool relax = false);

}  // namespace bw
