#pragma once

#include "core/problem.hpp"

namespace bw::mip {

// The objective takes only the values offset + k · step; a step of 0 says nothing.
struct ObjectiveLattice {
  double offset = 0;
  double step = 0;

  static ObjectiveLattice of(const Problem& problem);
  // The least bound that rules out everything below `cutoff`.
  double tighten_cutoff(double cutoff) const;
  double round_up(double bound) const;
  bool contains(double value) const;
};

}  // namespace bw::mip
