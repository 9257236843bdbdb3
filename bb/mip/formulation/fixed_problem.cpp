#include "bb/mip/formulation/fixed_problem.hpp"

#include <cmath>

namespace bw::mip {

Problem with_integers_fixed(Problem problem, std::span<const Switch> switches, std::span<const double> x) {
  for (int j = 0; j < problem.variables(); ++j) {
    if (problem.integer[j]) problem.lower[j] = problem.upper[j] = std::round(x[j]);
  }
  for (const auto& [binary, off, variable] : switches) {
    if (problem.lower[binary] == off) problem.lower[variable] = problem.upper[variable] = 0;
  }
  return problem;
}

}  // namespace bw::mip
