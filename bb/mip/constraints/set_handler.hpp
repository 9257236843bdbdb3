// What the handlers of special ordered sets share.
#pragma once

#include "bb/mip/constraints/incidence.hpp"
#include "bb/mip/constraints/zero_test.hpp"

namespace bw::mip {

class SetHandler : public ConstraintList {
 public:
  SetHandler(Incidence sets, ZeroTest zero)
      : sets_(std::make_shared<const Incidence>(std::move(sets))), zero_(zero) {}

  void declare(Declaration& declaration) const override { sets_->declare(declaration); }
  int size() const override { return sets_->size(); }
  std::vector<int> variables_of(int set) const override { return {members(set).begin(), members(set).end()}; }

 protected:
  const Incidence& sets() const { return *sets_; }
  const ZeroTest& zero() const { return zero_; }
  std::span<const int> members(int set) const { return sets_->variables_of(set); }

  // Where the first and the last of a set's nonzero members stand, and their centre of mass.
  struct Support {
    int first = 0;
    int last = -1;
    double centre = 0;
    double mass = 0;
  };
  Support support_of(int set, const auto& magnitude) const {
    Support support;
    for (int position = 0; const int j : members(set)) {
      if (const double mass = magnitude(j); mass > 0) {
        if (support.mass == 0) support.first = position;
        support.last = position;
        support.centre += position * mass;
        support.mass += mass;
      }
      ++position;
    }
    if (support.mass > 0) support.centre /= support.mass;
    return support;
  }
  // Whether the members that `magnitude` takes for nonzero fit into a window of `order` neighbours.
  bool fits(int set, int order, const auto& magnitude) const {
    const Support support = support_of(set, magnitude);
    return support.last - support.first < order;
  }
  bool all_hold(std::span<const double> x, int order) const;

  // Beale and Tomlin: one branch keeps the members up to position `last_left`, the other those from
  // `first_right`.
  Disjunction split(int set, int last_left, int first_right, std::span<const double> x,
                    const NodeBounds& bounds) const;

 private:
  std::shared_ptr<const Incidence> sets_;
  ZeroTest zero_;
};

// The members of the task's sets of that order.
std::vector<std::vector<int>> sets_of_order(const MipTask& task, int order);

}  // namespace bw::mip
