// A linear program that keeps its simplex basis from one solve to the next.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "branchwork/model.hpp"
#include "branchwork/monitor.hpp"
#include "branchwork/options.hpp"
#include "branchwork/result.hpp"

namespace bw {

/// A state for each variable and constraint, in the model's order; State::free is basic.
struct Basis {
  std::vector<State> variables;
  std::vector<State> constraints;
};

/// Basis files are in the MPS basis format. Both throw Error, and may run at once on different files.
BW_API Basis read_basis(const Model& model, const std::string& path);
BW_API void write_basis(const Model& model, const Basis& basis, const std::string& path);

/// The values that one number of the model may take, the others unchanged, while the basis stays optimal.
struct Range {
  double lowest = -infinity;
  double highest = infinity;
};

/// Equal bounds move together, and then share one range.
struct BoundRanges {
  Range lower;
  Range upper;
};

/// The ranges at an optimum, in the model's order.
struct Sensitivity {
  std::vector<Range> costs;
  std::vector<BoundRanges> variables;
  std::vector<BoundRanges> constraints;
};

/// One thread at a time may use an instance. A bad change throws Error and changes nothing.
class BW_API LpSolver {
 public:
  /// Throws Error unless the model is linear and, but for the option `relax`, continuous.
  explicit LpSolver(Model model, Options options = {});
  LpSolver(LpSolver&& other) noexcept;
  LpSolver& operator=(LpSolver&& other) noexcept;
  ~LpSolver();

  const Model& model() const;  ///< With the changes so far.

  /// As those of Model. The basis is kept.
  void set_bounds(Variable variable, double lower, double upper);
  void set_constraint_bounds(int constraint, double lower, double upper);
  void set_cost(Variable variable, double cost);
  int add_constraint(Constraint constraint);                  ///< Returns its position.
  void remove_constraints(std::span<const int> constraints);  ///< Later ones move up.
  /// Solves end as `cutoff` once no point can be better than this. An infinite value sets none.
  void set_cutoff(double cutoff);

  /// The first solve presolves; later ones go on from the last basis. Limits count for each call, and
  /// each verdict is checked against the model.
  Result solve(const Monitor& monitor = {});

  Basis basis() const;  ///< The current one, also after a limit.
  /// Takes the place of presolve. Too many or too few basic entries, or dependent ones, are mended.
  void set_basis(const Basis& basis);
  /// Throws Error unless the last solve was optimal and nothing has changed since.
  Sensitivity sensitivity();

 private:
  struct Solver;
  std::unique_ptr<Solver> solver_;
};

}  // namespace bw
