#pragma once

#include <span>

#include "core/problem.hpp"

namespace bw::mip {

// The tolerance for a row: absolute, or for a last resort relative to its largest continuous term.
enum class Strictness : std::uint8_t { absolute, relative };

// Makes the integers exactly whole and moves the point into its bounds. True if the rows then hold.
bool snap_and_check(const Problem& problem, double tolerance, std::span<double> point, Strictness strictness);

}  // namespace bw::mip
