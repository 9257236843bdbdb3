// The fixed data of the simplex method:  minimise cᵀx  subject to  [A  −I] x = 0  and bounds,
// where x holds the variables and then the rows' values.
//
// An index's value in the caller's units is scale · x, and its multiplier d / (scale · cost_scale).
// All factors are powers of two, so scaling rounds nothing.
#pragma once

#include "core/problem.hpp"
#include "lp/simplex/settings.hpp"

namespace bw::lp {

struct ScaledProblem {
  int n = 0;
  int m = 0;
  SparseMatrix a;
  double offset = 0;  // Unscaled.
  double cost_scale = 1;
  // n + m each. The tolerances hold in the caller's units too, unless the scale is extreme.
  std::vector<double> scale;
  std::vector<double> cost;
  std::vector<double> primal_tolerance;
  std::vector<double> dual_tolerance;
  Settings settings;

  ScaledProblem(const Problem& problem, const Settings& settings);

  int size() const { return n + m; }
  double unscale_objective(double scaled) const { return offset + scaled / cost_scale; }
  double scale_objective(double unscaled) const { return (unscaled - offset) * cost_scale; }

  void add_rows(const SparseMatrix& by_row);
  void remove_rows(std::span<const std::uint8_t> remove);
  void choose_cost_scale();

 private:
  void choose_scales();
  void set_tolerances();
};

// Removes the entries of the flagged rows from a vector over variables and rows.
template <class T>
void erase_rows(std::vector<T>& values, int n, std::span<const std::uint8_t> remove) {
  int kept = n;
  for (std::size_t i = 0; i < remove.size(); ++i) {
    if (!remove[i]) values[kept++] = values[n + i];
  }
  values.resize(kept);
}

}  // namespace bw::lp
