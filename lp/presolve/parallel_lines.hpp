#pragma once

#include <functional>

#include "lp/presolve/workspace.hpp"

namespace bw::presolving {

enum class Direction : std::uint8_t { rows, columns };

struct Multiple {
  int line;
  double factor;  // Of the first line in its group.
};

// Calls `visit` with each group of two or more rows, or columns, that are multiples of one another.
// It may remove lines of that group.
void for_parallel_lines(Workspace& w, Direction direction,
                        const std::function<void(std::span<Multiple>)>& visit);

}  // namespace bw::presolving
