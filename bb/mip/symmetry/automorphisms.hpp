// The automorphisms of a coloured graph, from nauty (McKay and Piperno).
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace bw::mip {

struct ColouredGraph {
  std::vector<std::uint64_t> colours;  // By vertex.
  std::vector<std::pair<int, int>> edges;
};

// False in a build without nauty, which finds none.
bool can_find_automorphisms();

// Shows `take` the image of every vertex under each generator. The search ends early, with those found so
// far, once `goes_on` refuses the work of a further step.
void find_automorphisms(const ColouredGraph& graph, const std::function<void(std::span<const int>)>& take,
                        const std::function<bool(std::int64_t work)>& goes_on);

}  // namespace bw::mip
