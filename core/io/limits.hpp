// What the readers refuse, so that a bad file cannot take all time or memory. docs/formats.md states them.
#pragma once

#include <cstddef>

namespace bw::io {

// Bytes, as stored and after decompression.
inline constexpr std::size_t largest_file = std::size_t{16} << 30;

// Models shrink by a factor of 5 to 100. Only a file that has expanded past the allowance is held to the
// factor.
inline constexpr std::size_t largest_expansion = 1000;
inline constexpr std::size_t expansion_allowance = std::size_t{64} << 20;

inline constexpr std::size_t longest_name = 4096;
inline constexpr std::size_t deepest_expression = 1'000'000;

// Of variables, of constraints and of nonzeros. The sum of any two fits an int.
inline constexpr std::size_t most_items = 1'000'000'000;

}  // namespace bw::io
