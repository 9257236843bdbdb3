// Regions of the graph in which rows join their variables.
#pragma once

#include "bb/mip/basics/work.hpp"
#include "bb/mip/problem/structure.hpp"
#include "core/numerics.hpp"

namespace bw::mip {

// Which of the rows that touch the region it takes in next.
enum class Growth : std::uint8_t {
  breadth_first,  // The nearest, where a row is as long a way as it has variables.
  random_rows,
};

inline constexpr Work work_of_ranking_by_nearness{0, 25};  // By the nonzeros.

// For each variable, how many came before it into a region that grew from `seed`.
std::vector<int> rank_by_nearness(const Structure& structure, int seed, Growth growth, Random& random);

}  // namespace bw::mip
