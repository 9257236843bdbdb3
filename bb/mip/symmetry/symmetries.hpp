// Symmetries of a problem, as they act on its integers.
#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <vector>

namespace bw::mip {

struct Displacement {
  int from;
  int to;

  auto operator<=>(const Displacement&) const = default;
};
using Permutation = std::vector<Displacement>;  // Of the variables that it moves, in their order.

// Adds conjugates g·h·g⁻¹ of the generators, within a budget. A node uses only those members of the list that
// keep its bounds. For k interchangeable machines, generators may swap just neighbours, and a busy machine
// would part the idle ones on either side of it; the conjugates are the swaps of all pairs of columns of that
// orbitope.
void add_conjugates(std::vector<Permutation>& permutations, int variables, std::int64_t& work);

class Symmetries {
 public:
  struct Move {
    int permutation;
    int to;
  };

  Symmetries() = default;
  Symmetries(std::span<const Permutation> permutations, int variables);

  int size() const { return size_; }
  bool is_empty() const { return size_ == 0; }
  std::span<const Move> moves_of(int j) const {
    return std::span(moves_).subspan(starts_[j], starts_[j + 1] - starts_[j]);
  }

 private:
  int size_ = 0;
  std::vector<int> starts_;
  std::vector<Move> moves_;
};

}  // namespace bw::mip
