#pragma once

#include "bb/mip/problem/structure.hpp"
#include "core/context.hpp"

namespace bw::mip {

struct JumpResult {
  std::optional<std::vector<double>> point;
  std::int64_t work = 0;
};

// Feasibility jump (Luteberget and Sartor): moves one variable at a time to the value that minimises the
// weighted violation of its rows, and raises the weights of violated rows where no move helps. It needs
// no relaxation. `start` is empty, or has NaN where it gives no value.
JumpResult jump_to_feasibility(const Structure& structure, std::span<const double> start,
                               std::int64_t work_limit, int seed, const Limits& limits);

}  // namespace bw::mip
