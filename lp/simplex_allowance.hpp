// When a simplex method should give way to the interior method, from counted work alone.
//
// Where the simplex method is the better one, it is mostly so by far. So it gets only a small share of the
// other's predicted work, and more only while its violations fall at a rate that promises an end.
#pragma once

#include "lp/simplex/tableau.hpp"

namespace bw::lp {

class SimplexAllowance {
 public:
  void observe(const Tableau& tableau);  // Often, from the start.
  bool is_spent(double interior_work) const;

 private:
  struct Sample {
    double work;
    double violations;
  };

  std::vector<Sample> samples_;
};

}  // namespace bw::lp
