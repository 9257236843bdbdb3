// A program's objective and rows, linear parts included, with their derivatives as sparse matrices.
#pragma once

#include "nlp/functions/program.hpp"

namespace bw::nlp {

struct Point {
  std::vector<double> x;
  double objective = 0;
  std::vector<double> rows = {};
  std::vector<double> sizes = {};  // For each row, the largest of 1, its linear terms and its nonlinear part.
  std::vector<double> gradient = {};
  SparseMatrix jacobian = {};  // Its pattern never changes, so it may hold zeros.
};

// Where the entries of a program's patterns lie in whole matrices. It never changes.
struct Layout {
  explicit Layout(Program source);

  Program program;
  std::vector<int> nonlinear_rows;
  std::vector<int> nonlinear_variables;
  std::vector<std::uint8_t> is_nonlinear;  // n + m
  bool has_objective = false;
  SparseMatrix jacobian;  // With the linear coefficients.
  SparseMatrix hessian;   // Zeros: both triangles, and the whole diagonal.
  std::vector<int> jacobian_places;
  std::vector<std::pair<int, int>> hessian_places;
};

// One thread at a time uses an instance; a copy is independent. It may throw Stopped.
class Evaluator {
 public:
  explicit Evaluator(std::shared_ptr<const Layout> layout);
  Evaluator(const Evaluator& other);
  Evaluator& operator=(const Evaluator&) = delete;

  // Completes `point` from its x. False if something is undefined. An undefined derivative with respect
  // to a variable that the bounds fix, if they are given, is taken to be zero.
  bool evaluate(Point& point, Derivatives wanted, const Limits& limits, std::span<const double> lower = {},
                std::span<const double> upper = {});
  // Of the Lagrangian, objective − Σ multipliers[i] · row i. Undefined entries are zero.
  void hessian(const Point& point, std::span<const double> row_multipliers, SparseMatrix& hessian);

  Functions& functions() { return *functions_; }
  const Functions& functions() const { return *functions_; }
  std::int64_t evaluations() const { return evaluations_; }

 private:
  std::shared_ptr<const Layout> layout_;
  std::unique_ptr<Functions> functions_;
  FunctionValues values_;
  std::vector<double> weights_;
  std::vector<double> entries_;
  std::int64_t evaluations_ = 0;
};

}  // namespace bw::nlp
