// A nonlinear program, whether it came from expressions or from callbacks:
//
//   minimise  offset + cᵀx + sign · f(x)   subject to   l ≤ (x, Ax + F(x)) ≤ u.
//
// Indices and the signs of multipliers are those of Problem.
#pragma once

#include <memory>

#include "branchwork/nlp.hpp"
#include "core/context.hpp"
#include "core/problem.hpp"

namespace bw::nlp {

// Thrown through the solver when a callback or a limit ends the solve in the middle of an evaluation.
struct Stopped {
  Status status;
};

inline void check_limits(const Limits& limits) {
  if (const std::optional<Status> status = limits.reached()) throw Stopped{*status};
}

// f, F and their derivatives.
struct FunctionValues {
  double objective = 0;
  std::vector<double> rows;      // m
  std::vector<double> gradient;  // n
  std::vector<double> jacobian;  // By Program::jacobian_pattern.
};

enum class Derivatives : std::uint8_t { none, forward, central };  // How the missing ones are estimated.

// One thread at a time uses an instance. What is undefined comes out as a value that is not finite.
class Functions {
 public:
  virtual ~Functions() = default;
  virtual std::unique_ptr<Functions> clone() const = 0;

  virtual void evaluate(std::span<const double> x, Derivatives wanted, const Limits& limits,
                        FunctionValues& values) = 0;
  // Of objective_weight · f + Σ row_weights[i] · Fᵢ, by Program::hessian_pattern.
  virtual void hessian(std::span<const double> x, double objective_weight,
                       std::span<const double> row_weights, std::span<double> entries) = 0;
  // Whether some derivative has had to be estimated.
  virtual bool estimates() const { return false; }
  // Names a derivative that disagrees with differences at x, or is empty.
  virtual std::string find_wrong_derivative(std::span<const double> /*x*/, const Context& /*context*/) {
    return {};
  }
};

struct Program {
  Problem linear;  // Without a Hessian.
  double sign = 1;
  std::vector<int> objective_variables = {};
  std::vector<MatrixEntry> jacobian_pattern = {};
  std::vector<MatrixEntry> hessian_pattern = {};
  bool has_hessian = false;
  std::shared_ptr<const Functions> functions = {};  // To be cloned.

  int variables() const { return linear.variables(); }
  int rows() const { return linear.rows(); }
};

// The model without its nonlinear and quadratic terms as the linear part, and those as the functions.
Program make_program(const Model& model, const Options& options);

// A linear model and callbacks; the program refers to both. Throws Error if they do not fit together.
Program make_program(const Model& model, const NonlinearFunctions& callbacks, const Options& options);

inline bool has_callbacks(const NonlinearFunctions& functions) {
  return functions.objective || functions.constraints || functions.hessian ||
         !functions.jacobian_pattern.empty();
}

}  // namespace bw::nlp
