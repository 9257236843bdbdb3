// Seeded small models of several structures, and their optima by enumeration.
#pragma once

#include <optional>
#include <vector>

#include "branchwork/solve.hpp"

namespace bw::testing {

enum class Shape : std::uint8_t {
  knapsack,
  general,
  mixed,
  fixed_charge,
  packing,
  blocks,
  quadratic,
  on_off
};
inline constexpr int shapes = 8;

// About `size` integers; up to 10 can be enumerated.
Model random_model(Shape shape, int seed, int size = 7);

// The best objective for each feasible assignment of the integers, best first.
std::vector<double> enumerate(const Model& model);

std::vector<double> values_of(const Result& result);

// Expects the optimum, or infeasibility, that `objectives` from enumerate() shows.
void expect_optimum(const Model& model, const Result& result, const std::vector<double>& objectives);

}  // namespace bw::testing
