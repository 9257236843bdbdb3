// The orbits of the integers at a node, under the symmetries that map its decisions onto themselves.
//
// Such a symmetry maps the node's improving solutions onto themselves too, since all that is derived from the
// decisions holds for every one of them. So a derived bound holds for its whole orbit (orbital fixing), and
// either x_j > v may be assumed or the whole orbit is at most v (orbital branching: Ostrowski, Linderoth,
// Rossi and Smriglio). Both keep a best solution inside the node itself, so they need no agreement between
// nodes, workers, ranks or runs.
#pragma once

#include "bb/mip/basics/bound_change.hpp"
#include "bb/mip/symmetry/symmetries.hpp"

namespace bw::mip {

class Orbits {
 public:
  Orbits(const Symmetries& symmetries, int variables);

  bool is_trivial() const { return symmetries_.is_empty(); }
  void forget_decisions();
  // To count a derived bound among them is safe, but may break symmetries.
  void add_decisions(std::span<const BoundChange> changes);

  bool is_intact(int permutation);
  // Appends the change and its copies for the rest of the orbit.
  void spread(BoundChange change, std::vector<BoundChange>& changes);

  std::int64_t work() const { return work_; }

 private:
  void find_broken();
  bool are_decided_alike(int j, int other) const;

  const Symmetries& symmetries_;
  std::vector<double> decided_;  // By side; infinite without a decision.
  std::vector<int> decided_variables_;
  std::vector<std::uint8_t> is_broken_;  // By permutation.
  bool is_current_ = false;
  bool has_intact_ = true;
  std::vector<std::uint8_t> is_in_orbit_;
  std::int64_t work_ = 0;
};

}  // namespace bw::mip
