#include "bb/mip/curvature/integer_quadratic.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace bw::mip {

std::optional<Eigen::MatrixXd> cholesky_factor(const Eigen::MatrixXd& matrix, double least_share) {
  const Eigen::LLT<Eigen::MatrixXd> factors(matrix);
  if (factors.info() != Eigen::Success) return std::nullopt;
  Eigen::MatrixXd lower = factors.matrixL();
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    if (!(lower(i, i) * lower(i, i) > least_share * matrix(i, i))) return std::nullopt;
  }
  return lower;
}

Eigen::MatrixXd solve_lower(const Eigen::MatrixXd& lower, Eigen::MatrixXd right) {
  lower.triangularView<Eigen::Lower>().solveInPlace(right);
  return right;
}

Eigen::MatrixXd solve_upper(const Eigen::MatrixXd& lower, Eigen::MatrixXd right) {
  lower.triangularView<Eigen::Lower>().transpose().solveInPlace(right);
  return right;
}

std::optional<IntegerQuadratic> IntegerQuadratic::of(const Problem& problem, std::span<const int> integers,
                                                     std::span<const double> cost,
                                                     std::span<const double> origin) {
  const SparseMatrix& h = problem.hessian;
  std::vector<int> order;
  IntegerQuadratic result{.value = problem.offset};
  for (int j = 0; j < problem.variables(); ++j) {
    result.value += origin[j] * (cost[j] + 0.5 * h.dot(j, origin));
    if (h.length(j) > 0 && !std::ranges::binary_search(integers, j)) order.push_back(j);
  }
  const Eigen::Index continuous = std::ssize(order);
  const Eigen::Index whole = std::ssize(integers);
  order.insert(order.end(), integers.begin(), integers.end());
  std::vector<int> position(problem.variables());
  for (int p = 0; p < std::ssize(order); ++p) position[order[p]] = p;

  // The gradient rides along as a last column.
  Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(continuous + whole, continuous + whole + 1);
  for (int p = 0; p < std::ssize(order); ++p) {
    const int j = order[p];
    for (int k = h.start[j]; k < h.start[j + 1]; ++k) dense(position[h.index[k]], p) = h.value[k];
    dense(p, continuous + whole) = cost[j] + h.dot(j, origin);
  }
  Eigen::MatrixXd reduced = dense.bottomRightCorner(whole, whole + 1);
  if (continuous > 0) {
    const auto lower = cholesky_factor(dense.topLeftCorner(continuous, continuous), 1e-6);
    if (!lower) return std::nullopt;
    const Eigen::MatrixXd half = solve_lower(*lower, dense.topRightCorner(continuous, whole + 1));
    const Eigen::MatrixXd correction = half.transpose() * half;
    reduced -= correction.topRows(whole);
    result.value -= 0.5 * correction(whole, whole);
  }
  result.hessian = reduced.leftCols(whole);
  result.gradient = reduced.col(whole);
  return result;
}

}  // namespace bw::mip
