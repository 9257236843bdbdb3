#include "bb/mip/formulation/row_units.hpp"

#include <algorithm>
#include <cmath>

namespace bw::mip {

void scale_up_small_rows(Problem& problem) {
  constexpr double small_entry = 0.01;  // From here on the tolerance is near enough to the variables' own.
  SparseMatrix& a = problem.a;
  std::vector<double> factors(problem.rows());
  for (int e = 0; e < a.nonzeros(); ++e)
    factors[a.index[e]] = std::max(factors[a.index[e]], std::abs(a.value[e]));
  for (int i = 0; i < problem.rows(); ++i) {
    const double largest = factors[i];
    factors[i] =
        largest > 0 && largest < small_entry ? std::ldexp(1.0, -std::max(std::ilogb(largest), -100)) : 1;
    problem.lower[problem.variables() + i] *= factors[i];
    problem.upper[problem.variables() + i] *= factors[i];
  }
  for (int e = 0; e < a.nonzeros(); ++e) a.value[e] *= factors[a.index[e]];
}

}  // namespace bw::mip
