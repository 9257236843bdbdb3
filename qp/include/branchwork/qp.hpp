// Quadratic programs given as arrays, without a Model:
//
//   minimise  cᵀx + ½ xᵀHx   subject to   lower ≤ x ≤ upper,   row_lower ≤ Ax ≤ row_upper.
//
// Without H it is a linear program, and without c as well a search for a feasible point.
#pragma once

#include <functional>
#include <memory>

#include "branchwork/matrix_view.hpp"
#include "branchwork/monitor.hpp"
#include "branchwork/options.hpp"
#include "branchwork/result.hpp"

namespace bw {

/// Every entry is read. A symmetric H is given as either triangle, with zeros in the other, or as both, which
/// must then agree but for rounding. A factor must be zero below its diagonal. Anything else throws Error.
enum class HessianForm : std::uint8_t {
  symmetric,  ///< H itself. If it has fewer than n rows it is the leading block, and the rest is zero.
  factor,     ///< An upper trapezoidal R with H = RᵀR, of any rank.
};

/// An empty span or matrix stands for zero costs, no bounds, no rows or no curvature.
template <class Matrix>
struct Qp {
  int variables = 0;
  std::span<const double> cost = {};
  Matrix hessian = {};
  HessianForm hessian_form = HessianForm::symmetric;
  /// In place of `hessian`: writes H·x over zeros. Returning false ends the solve as `interrupted`.
  std::function<bool(std::span<const double> x, std::span<double> product)> hessian_product = {};
  std::span<const double> lower = {};
  std::span<const double> upper = {};
  Matrix a = {};
  std::span<const double> row_lower = {};
  std::span<const double> row_upper = {};
  /// For the variables and then the rows: the price of a unit of violation, or infinity to allow none.
  /// Result::objective is without these charges, and is set only if nothing is violated.
  std::span<const double> elastic_weights = {};
};

using DenseQp = Qp<MatrixView>;
using SparseQp = Qp<SparseMatrixView>;  ///< Like any view, a Qp owns none of its arrays.

/// Where solve_qp begins.
struct QpStart {
  std::span<const double> x = {};  ///< Need not be feasible. Zero if empty.
  /// For the variables and then the rows, as an earlier Result gave them; a poor choice is mended. If
  /// empty, the working set is guessed from x.
  std::span<const State> states = {};
};

/// Solves with the dense or the sparse solver, as the type says unless options.relaxation names the
/// other. Throws Error for bad input. Any number of calls may run at once.
BW_API Result solve_qp(const DenseQp& qp, const Options& options = {}, const QpStart& start = {},
                       const Monitor& monitor = {});
BW_API Result solve_qp(const SparseQp& qp, const Options& options = {}, const QpStart& start = {},
                       const Monitor& monitor = {});

/// A convex problem that keeps its factors while its bounds change, for control loops and tree searches.
/// A re-solve on dense factors allocates nothing. One thread at a time may use an instance.
class BW_API QpSolver {
 public:
  /// Copies the data. Throws Error for bad input, elastic weights, or a Hessian that is not convex.
  explicit QpSolver(const DenseQp& qp, const Options& options = {});
  explicit QpSolver(const SparseQp& qp, const Options& options = {});
  QpSolver(QpSolver&& other) noexcept;
  QpSolver& operator=(QpSolver&& other) noexcept;
  ~QpSolver();

  /// Indices and spans cover the variables and then the rows. A bad change throws Error and changes nothing.
  void set_bounds(int index, double lower, double upper);
  void set_states(std::span<const State> states);

  /// Goes on from the last working set, and ends as `cutoff` once no point can be better than that.
  /// The options' limits count for each call.
  Status solve(double cutoff = infinity, const std::stop_token& stop = {});

  /// The optimum after `optimal`, and otherwise a lower bound on it.
  double objective() const;
  /// These describe the optimum after `optimal`, until the next change.
  std::span<const double> values() const;
  std::span<const double> multipliers() const;
  std::span<const State> states() const;
  std::int64_t iterations() const;  ///< Of all solves so far.

 private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace bw
