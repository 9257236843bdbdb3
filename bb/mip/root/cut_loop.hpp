// Rounds of cuts at the root, for as long as they raise the bound.
#pragma once

#include "bb/mip/cuts/cut_generator.hpp"
#include "bb/mip/root/root_node.hpp"

namespace bw::mip {

class CutLoop {
 public:
  explicit CutLoop(RootNode& root) : root_(root), generator_(root.node) {}

  bool has_separators() const { return generator_.has_separators(); }
  // Cuts that stand for constraints go into the relaxation, and the others into the pool.
  void start_with(std::span<const CutPointer> cuts);
  void run();

  double gain() const { return gain_; }
  // Whether the cuts have closed enough of the gap to be worth their cost at every node.
  bool cuts_pay() const;
  // Unless they pay, leaves only those that stand for constraints. If there can be none of those, the cuts
  // stay, and the caller should drop the whole relaxation, which is cheaper than to solve it again.
  void drop_idle_cuts();
  bool keeps_relaxation() const;

 private:
  enum class Source : std::uint8_t { handlers, all };

  void cut_until_stalled(Source source);
  bool add_cuts(int round, Source source);

  RootNode& root_;
  CutGenerator generator_;
  int rounds_ = 0;
  double first_bound_ = 0;
  double gain_ = 0;
};

}  // namespace bw::mip
