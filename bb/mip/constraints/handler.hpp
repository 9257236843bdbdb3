// Whatever is not a linear row is a constraint handler (Achterberg): lazy rows, sets, indicators, nonlinear
// functions and the user's own. It must declare its variables and check points. All else only helps the
// search, except that a point which it refuses needs a cut or a disjunction, unless branching on integers
// gets rid of it.
//
// A handler speaks of the task's variables. Presolve leaves those that it declares in place, and its caller
// translates, so one handler serves every presolved problem and every sub-search.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "bb/mip/basics/disjunction.hpp"
#include "bb/mip/constraints/linear_form.hpp"
#include "bb/mip/constraints/node_bounds.hpp"
#include "branchwork/solve.hpp"
#include "lp/presolve/presolve.hpp"

namespace bw::mip {

// What the handlers do with one variable.
struct VariableUse {
  bool is_involved = false;
  // A move this way may violate one of their constraints, so dual reductions must not make it.
  bool locks_down = false;
  bool locks_up = false;
};

class Declaration {
 public:
  explicit Declaration(std::span<VariableUse> uses) : uses_(uses) {}

  void involve(int j, FreeWays harmless = {}) {
    uses_[j] = {true, uses_[j].locks_down || !harmless.down, uses_[j].locks_up || !harmless.up};
  }
  int variables() const { return static_cast<int>(uses_.size()); }

  std::vector<int> watched;   // `propagate` hears when their bounds move.
  std::vector<int> followed;  // Continuous ones whose bounds must reach the relaxation, even if not fixed.
  bool branches = false;      // Whether `branch` is worth calling.

 private:
  std::span<VariableUse> uses_;
};

struct Findings {
  RowBatch cuts;                // They follow from the constraints alone, and so hold always.
  std::vector<Cut> bound_cuts;  // They rest on bounds too. Their scope is `node` unless those are global.
  std::vector<Disjunction> disjunctions;       // Each must cut off the point. The most violated come first.
  std::vector<std::vector<double>> solutions;  // Points to try; each is checked like any other.
  std::int64_t iterations = 0;
  std::int64_t work = 0;  // As Relaxation::work.
};

class ConstraintHandler {
 public:
  virtual ~ConstraintHandler() = default;
  // Each worker has its own copy. Many threads may copy one at once.
  virtual std::unique_ptr<ConstraintHandler> clone() const = 0;
  virtual void declare(Declaration& declaration) const = 0;

  // The true objective at x if it satisfies the constraints. x satisfies the rows and the handlers before
  // this one, and `objective` is their value for it.
  virtual std::optional<double> check(std::span<const double> x, double objective) = 0;

  // `changed` are watched variables.
  virtual void propagate(std::span<const int> /*changed*/, NodeBounds& /*bounds*/) {}

  // For the next three, x is the relaxation's point.
  // Cuts that x violates. Only the involved entries of x are meaningful.
  virtual void separate(std::span<const double> /*x*/, const NodeBounds& /*bounds*/, Findings& /*findings*/) {
  }
  // Disjunctions, if x violates the constraints. Its integers are whole, and only the involved entries
  // meaningful.
  virtual void branch(std::span<const double> /*x*/, const NodeBounds& /*bounds*/, Findings& /*findings*/) {}
  // x has whole integers and no handler branches on it, but some `check` refused it or valued it above the
  // relaxation. Cut it off; a solve with the integers fixed may also give a solution.
  virtual void enforce(std::span<const double> /*x*/, const NodeBounds& /*bounds*/, Findings& /*findings*/) {}

  // The last resort at a node that has nothing left to branch on: a proved lower bound on the objective
  // over the points with these integers, or infinity if there is none. `integers` is NaN for the other
  // variables, and for integers that are not involved. The best point goes into `findings`.
  virtual double bound_with_integers_at(std::span<const double> /*integers*/, Findings& /*findings*/) {
    return -infinity;
  }
};

// A handler of many small constraints, each known by its number. Presolve may replace some of them by rows,
// and the problem may fall into blocks between them. The numbers of those that remain are its form as bytes.
class ConstraintList : public ConstraintHandler {
 public:
  virtual int size() const = 0;
  virtual std::vector<int> variables_of(int constraint) const = 0;
  // A handler of just these constraints. `renamed` gives each of their variables a new index, or is empty.
  virtual std::unique_ptr<ConstraintList> subset(std::span<const int> constraints,
                                                 std::span<const int> renamed) const = 0;
  // True if the constraint holds once whatever this adds to `form` does. Otherwise it adds nothing.
  virtual bool linearise(int constraint, LinearForm& form) const = 0;
};

// What a handler is made from. All of it outlives the handler.
struct HandlerSource {
  const MipTask& task;
  const Options& options;
  const Callbacks& callbacks;
};
using HandlerList = std::vector<std::shared_ptr<const ConstraintHandler>>;

// Each appends the handlers of its kind that the source calls for, if any.
#define BW_HANDLER(add) void add(const HandlerSource& source, HandlerList& handlers);
#include "bb/mip/constraints/handlers.def"
#undef BW_HANDLER

}  // namespace bw::mip
