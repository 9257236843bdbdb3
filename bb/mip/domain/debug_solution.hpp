// The debug mode: a known optimum that no cut, learnt conflict or pruning step may lose while no
// solution as good has been found.
#pragma once

#include <string_view>

#include "bb/mip/basics/cut.hpp"
#include "bb/mip/domain/domain.hpp"
#include "bb/mip/problem/tree_model.hpp"

namespace bw::mip {

class DebugSolution {
 public:
  explicit DebugSolution(const TreeModel& model);

  explicit operator bool() const { return !point_.empty(); }
  bool satisfies(const BoundChange& change) const;
  bool satisfies(const Cut& cut) const;
  bool lies_in(const Domain& domain) const;

  // Each throws an Error that names `step` if the point is lost and still beats the cutoff.
  void expect(bool kept, double cutoff, std::string_view step) const;
  void check_cut(const Cut& cut, double cutoff, std::string_view step) const;
  void check_conflict(std::span<const BoundChange> conflict, double cutoff) const;
  void check_bound(double bound, double cutoff, std::string_view step) const;

 private:
  std::span<const double> point_;
  double objective_ = 0;
};

}  // namespace bw::mip
