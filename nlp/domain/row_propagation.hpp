// What a program's linear rows imply for its variables, under bounds that change from solve to solve.
#pragma once

#include "nlp/expressions/interval.hpp"
#include "nlp/sqp/merit.hpp"

namespace bw::nlp {

// It never changes, so any number of threads may use it.
class RowPropagation {
 public:
  explicit RowPropagation(const Layout& layout);

  // `known` holds valid ranges for the first variables.
  std::vector<Interval> box_within(const Bounds& bounds, std::span<const Interval> known) const;

  // Fixes those of `variables` that the rows force to an end of their known range. At the edge of a root's
  // domain, SQP has no slope to go by, and a violation of 1e-10 would be worth 1e-5.
  void fix_forced(std::span<const int> variables, std::span<const Interval> known, Bounds& bounds) const;

 private:
  int variables_;
  std::vector<std::vector<LinearTerm>> rows_;  // The nonlinear ones are empty.
};

}  // namespace bw::nlp
