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

Problem with_choices_fixed(const MipTask& task, std::span<const double> x, std::span<const double> ray) {
  Problem problem = task.problem;
  for (const auto& [binary, off, variable] : task.switches) {
    problem.lower[binary] = problem.upper[binary] = std::round(x[binary]);
    if (problem.lower[binary] == off) problem.lower[variable] = problem.upper[variable] = 0;
  }
  const auto mass = [&](int j) { return std::abs(x[j]) + (ray.empty() ? 0 : std::abs(ray[j])); };
  for (const auto& [order, members] : task.sets) {
    const auto mass_from = [&, &members = members, order = order](int first) {
      return mass(members[first]) + (order == 2 ? mass(members[first + 1]) : 0);
    };
    int best = 0;
    for (int first = 1; first + order <= std::ssize(members); ++first) {
      if (mass_from(first) > mass_from(best)) best = first;
    }
    for (int position = 0; position < std::ssize(members); ++position) {
      if (position < best || position >= best + order)
        problem.lower[members[position]] = problem.upper[members[position]] = 0;
    }
  }
  return problem;
}

}  // namespace bw::mip
