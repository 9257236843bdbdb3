
#include "qp/hessian.hpp"

#include <algorithm>
#include <cmath>

#include "core/linalg/ldl.hpp"
#include "qp/solve_qp.hpp"

namespace bw {

std::optional<SparseMatrix> qp::form_hessian(int n, const HessianProduct& product, const Limits& limits) {
  std::vector<double> unit(n);
  std::vector<double> column(n);
  std::vector<Triplet> entries;
  for (int j = 0; j < n; ++j) {
    std::ranges::fill(column, 0);
    unit[j] = 1;
    if (limits.reached() || !product(unit, column)) return std::nullopt;
    unit[j] = 0;
    for (int i = 0; i < n; ++i) {
      if (column[i] == 0) continue;
      entries.push_back({i, j, 0.5 * column[i]});
      entries.push_back({j, i, 0.5 * column[i]});
    }
  }
  return SparseMatrix::from_triplets(n, n, entries);
}

// Scaled to a unit diagonal, H must have a Cholesky factor after a shift of the size of rounding.
bool is_convex(const Problem& problem, const Limits& limits) {
  if (!problem.is_quadratic()) return true;
  const SparseMatrix& h = problem.hessian;
  const int n = problem.variables();
  std::vector<double> scale(n);
  bool dominant = true;
  for (int j = 0; j < n; ++j) {
    double diagonal = 0;
    double others = 0;
    for (int e = h.start[j]; e < h.start[j + 1]; ++e)
      (h.index[e] == j ? diagonal : others) += h.index[e] == j ? h.value[e] : std::abs(h.value[e]);
    if (diagonal < 0 || (diagonal == 0 && others > 0)) return false;
    dominant = dominant && diagonal >= others;
    scale[j] = diagonal > 0 ? 1 / std::sqrt(diagonal) : 0;
  }
  if (dominant) return true;
  SparseMatrix scaled = h;
  for (int j = 0; j < n; ++j) {
    for (int e = h.start[j]; e < h.start[j + 1]; ++e) scaled.value[e] *= scale[j] * scale[h.index[e]];
  }
  return linalg::Ldl(scaled, limits).factorize(std::vector<double>(n, 1 + 1e-9), limits) == 0;
}

}  // namespace bw
