#include "lp/simplex/proofs.hpp"

#include "core/numerics.hpp"

namespace bw::lp {

bool proves_infeasibility(Tableau& tableau, double sign, double margin) {
  const Vertex& v = tableau.v;
  const int n = tableau.lp.n;
  CompensatedSum highest;
  double magnitude = 0;
  const auto add = [&](double term) {
    highest += term;
    magnitude += std::abs(term);
  };

  WorkVector& y = tableau.spare;
  y.clear();
  double largest = 0;
  for (const int i : tableau.rho.nonzeros()) {
    const double weight = sign * tableau.rho[i];
    const double bound = weight > 0 ? v.lower[n + i] : v.upper[n + i];
    if (std::isinf(bound)) continue;
    y.add(i, weight);
    add(-weight * bound);
    largest = std::max(largest, std::abs(weight));
  }
  tableau.compute_full_row(y);
  double unbounded = 0;
  for (int t = 0; t < tableau.row.count; ++t) {
    const double alpha = tableau.row.value[t];
    const double bound = alpha > 0 ? v.upper[tableau.row.index[t]] : v.lower[tableau.row.index[t]];
    // What is left of a sum that should cancel says nothing, even against a huge bound.
    const bool noise = std::abs(alpha) <= 1e-12 * largest;
    if (std::abs(bound) < (noise ? 1e6 : infinity)) {
      add(alpha * bound);
    } else if (!noise) {
      unbounded += std::abs(alpha);
    }
  }
  constexpr double beyond_any_solution = 1e9;
  return -highest.value() >
         std::max({margin, 1e-13 * magnitude, 1e-11 * largest, beyond_any_solution * unbounded});
}

double lagrangian_bound(Tableau& tableau) {
  const Vertex& v = tableau.v;
  const ScaledProblem& lp = tableau.lp;
  WorkVector& y = tableau.spare;
  y.clear();
  for (int p = 0; p < lp.m; ++p) y.value[p] = lp.cost[v.basic[p]];
  y.reindex();
  tableau.lu.solve_transposed(y);
  CompensatedSum bound;
  for (int k = 0; k < lp.size(); ++k) {
    if (v.lower[k] == 0 && v.upper[k] == 0) continue;
    const double d = k < lp.n ? lp.cost[k] - lp.a.dot(k, y.value) : y[k - lp.n];
    const double x = d > 0 ? v.lower[k] : v.upper[k];
    if (std::abs(x) < 1e9 || std::abs(d) > lp.dual_tolerance[k]) {
      if (std::isinf(x)) return -infinity;
      bound += d * x;
    } else {
      bound += d * tableau.value(k);
    }
  }
  tableau.work += lp.a.nonzeros() + 5 * lp.size();
  return bound.value();
}

}  // namespace bw::lp
