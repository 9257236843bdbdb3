// The SQP solver on its own, for functions that are computed by the caller's code.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "branchwork/model.hpp"
#include "branchwork/monitor.hpp"
#include "branchwork/options.hpp"
#include "branchwork/result.hpp"

namespace bw {

/// What a callback made of a point. A value that is not finite also counts as undefined.
enum class Evaluation : std::uint8_t {
  done,
  undefined,  ///< The solver tries a shorter step.
  stop,       ///< The solve ends as `interrupted`, at the last iterate.
};

/// A place in a sparse matrix, counted from 0.
struct MatrixEntry {
  int row;
  int column;
};

/// Nonlinear terms that are added to the objective and the rows of a linear Model. All are optional.
///
/// `x` holds every variable. A span for derivatives is empty when they are not wanted; otherwise set the
/// entries that you know and leave the others, which are then estimated by differences. An exception
/// from a callback reaches the caller of the solver.
struct NonlinearFunctions {
  /// `gradient` has an entry for each variable.
  std::function<Evaluation(std::span<const double> x, double& value, std::span<double> gradient)> objective =
      {};
  /// The variables on which `objective` depends; empty means all. Other entries of `gradient` are ignored.
  std::vector<Variable> objective_variables = {};

  /// `values` has an entry for each of the model's constraints; only those of the rows that occur in
  /// `jacobian_pattern` are read. `jacobian` follows that pattern.
  std::function<Evaluation(std::span<const double> x, std::span<double> values, std::span<double> jacobian)>
      constraints = {};
  /// Each (constraint, variable) on which `constraints` depends, once.
  std::vector<MatrixEntry> jacobian_pattern = {};

  /// Sets every entry of objective_weight · ∇²objective + Σ row_weights[i] · ∇²constraints[i].
  std::function<Evaluation(std::span<const double> x, double objective_weight,
                           std::span<const double> row_weights, std::span<double> entries)>
      hessian = {};
  /// One of each symmetric pair of (variable, variable), once.
  std::vector<MatrixEntry> hessian_pattern = {};
};

/// Finds a local optimum from the variables' start values, or a feasible point if there is no objective.
/// Integrality is ignored. `model` may hold nonlinear expressions only if there are no callbacks, which
/// are all called on the calling thread. `warm_start`, an earlier result for a model of the same size,
/// supplies the point, the working set and the multipliers. Any number of solves may run at once.
BW_API Result solve_nlp(const Model& model, const NonlinearFunctions& functions = {},
                        const Options& options = {}, const Monitor& monitor = {},
                        const Result* warm_start = nullptr);

}  // namespace bw
