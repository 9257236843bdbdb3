#include "lp/simplex/crash.hpp"

#include <tuple>

namespace bw::lp {

void crash(Tableau& tableau, bool triangular) {
  tableau.release_factors();
  Vertex& v = tableau.v;
  const ScaledProblem& lp = tableau.lp;
  const SparseMatrix& a = lp.a;
  std::ranges::fill(v.x, 0.0);
  std::ranges::fill(tableau.weights(), 1.0);
  std::fill(v.state.begin() + lp.n, v.state.end(), State::free);
  std::vector<std::tuple<int, int, int>> candidates;
  for (int j = 0; j < lp.n; ++j) {
    tableau.place(j, false);
    const int bounds = (v.lower[j] > -infinity) + (v.upper[j] < infinity);
    if (triangular && (bounds == 0 || (bounds == 1 && lp.cost[j] == 0)))
      candidates.emplace_back(bounds, a.length(j), j);
  }
  std::ranges::sort(candidates);

  std::vector<std::uint8_t> touched(lp.m);
  for (const auto& [bounds, length, j] : candidates) {
    int row = -1;
    double pivot = 0;
    double largest = 0;
    for (int k = a.start[j]; k < a.start[j + 1]; ++k) {
      const int i = a.index[k];
      const double size = std::abs(a.value[k]);
      largest = std::max(largest, size);
      if (touched[i] || v.lower[lp.n + i] < v.upper[lp.n + i] || size <= pivot) continue;
      row = i;
      pivot = size;
    }
    if (row < 0 || pivot < 0.5 * largest) continue;
    v.state[j] = State::free;
    tableau.set_weight(j, 0);
    tableau.place(lp.n + row, false);
    for (const int i : a.indices(j)) {
      touched[i] = 1;
      tableau.set_weight(lp.n + i, 0);
    }
  }
}

}  // namespace bw::lp
