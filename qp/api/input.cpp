#include "qp/api/input.hpp"

#include <fmt/core.h>

#include <cmath>

#include "qp/api/matrices.hpp"

namespace bw::qp {
namespace {

template <class Matrix>
SparseMatrix read_hessian(const Qp<Matrix>& qp) {
  const int n = qp.variables;
  const Matrix& h = qp.hessian;
  const bool is_factor = qp.hessian_form == HessianForm::factor;
  if (h.rows > 0 && qp.hessian_product) throw Error("give hessian or hessian_product, not both");
  if (h.rows > 0 && (h.columns > n || (is_factor ? h.rows > h.columns : h.rows != h.columns))) {
    throw Error(fmt::format("hessian is {} by {}, but must be {}, with at most {} columns", h.rows, h.columns,
                            is_factor ? "no taller than wide" : "square", n));
  }
  const SparseMatrix given =
      SparseMatrix::from_triplets(is_factor ? h.rows : n, n, read_entries("hessian", h));
  return is_factor ? hessian_of_factor(given) : symmetric_hessian(given);
}

void append_bounds(std::string_view kind, std::span<const double> lower, std::span<const double> upper,
                   int count, double infinite_bound, Problem& problem) {
  if (!lower.empty()) check_size(fmt::format("the list of lower bounds on {}s", kind), lower.size(), count);
  if (!upper.empty()) check_size(fmt::format("the list of upper bounds on {}s", kind), upper.size(), count);
  for (int k = 0; k < count; ++k) {
    problem.lower.push_back(lower.empty() ? -infinity : lower[k]);
    problem.upper.push_back(upper.empty() ? infinity : upper[k]);
    check_bounds(kind, k, infinite_bound, problem.lower.back(), problem.upper.back());
  }
}

template <class Matrix>
Problem convert(const Qp<Matrix>& qp, double infinite_bound) {
  const int n = qp.variables;
  if (n < 0) throw Error(fmt::format("the number of variables is {}", n));
  if (qp.a.rows > 0 && qp.a.columns != n)
    throw Error(fmt::format("a has {} columns for {} variables", qp.a.columns, n));
  check_vector("cost", qp.cost, n);
  Problem problem;
  problem.a = SparseMatrix::from_triplets(qp.a.rows, n, read_entries("a", qp.a));
  problem.hessian = read_hessian(qp);
  problem.cost.assign(qp.cost.begin(), qp.cost.end());
  problem.cost.resize(n);
  problem.integer.resize(n);
  append_bounds("variable", qp.lower, qp.upper, n, infinite_bound, problem);
  append_bounds("row", qp.row_lower, qp.row_upper, qp.a.rows, infinite_bound, problem);
  if (!qp.elastic_weights.empty())
    check_size("elastic_weights", qp.elastic_weights.size(), problem.lower.size());
  for (std::size_t k = 0; k < qp.elastic_weights.size(); ++k) {
    if (!(qp.elastic_weights[k] >= 0))
      throw Error(
          fmt::format("elastic_weights[{}] is {}, but must not be negative", k, qp.elastic_weights[k]));
  }
  return problem;
}

}  // namespace

Problem to_problem(const DenseQp& qp, double infinite_bound) { return convert(qp, infinite_bound); }
Problem to_problem(const SparseQp& qp, double infinite_bound) { return convert(qp, infinite_bound); }

void check_size(std::string_view name, std::size_t size, std::size_t expected) {
  if (size != expected) throw Error(fmt::format("{} has {} entries, not {}", name, size, expected));
}

void check_vector(std::string_view name, std::span<const double> values, std::size_t size) {
  if (!values.empty()) check_size(name, values.size(), size);
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (!std::isfinite(values[k])) throw Error(fmt::format("{}[{}] is {}", name, k, values[k]));
  }
}

void check_bounds(std::string_view kind, int index, double infinite_bound, double& lower, double& upper) {
  if (!(lower <= upper) || lower >= infinite_bound || upper <= -infinite_bound)
    throw Error(
        fmt::format("{} {} has the bounds [{}, {}], which no finite value meets", kind, index, lower, upper));
  if (lower <= -infinite_bound) lower = -infinity;
  if (upper >= infinite_bound) upper = infinity;
}

HessianProduct checked(const HessianProduct& product) {
  if (!product) return {};
  return [&product](std::span<const double> x, std::span<double> hx) {
    if (!product(x, hx)) return false;
    check_vector("the Hessian's product", hx, hx.size());
    return true;
  };
}

}  // namespace bw::qp
