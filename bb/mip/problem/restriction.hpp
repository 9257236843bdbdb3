#pragma once

#include "core/problem.hpp"

namespace bw::mip {

// A linear problem under tighter bounds, without the columns that they fix. A neighbourhood of a large
// problem fixes nearly all, and to leave that to presolve would take several copies of the whole.
class Restriction {
 public:
  // `lower` and `upper` replace the variables' bounds.
  Restriction(const Problem& whole, std::span<const double> lower, std::span<const double> upper);

  Problem take_problem() { return std::move(problem_); }
  std::vector<double> whole_point(std::span<const double> x) const;

 private:
  Problem problem_;
  std::vector<int> kept_;
  std::vector<double> fixed_values_;  // Over the whole problem's variables.
};

}  // namespace bw::mip
