#pragma once

#include "bb/mip/basics/cut.hpp"
#include "core/problem.hpp"

namespace bw::mip {

// A linear problem under tighter bounds, without the columns that they fix. A neighbourhood of a large
// problem fixes nearly all, and to leave that to presolve would take several copies of the whole.
class Restriction {
 public:
  // `lower` and `upper` replace the variables' bounds. `row`, unless null, is added.
  Restriction(const Problem& whole, std::span<const double> lower, std::span<const double> upper,
              const Cut* row = nullptr);

  Problem take_problem() { return std::move(problem_); }
  int place_of(int j) const { return places_[j]; }  // −1 if it is fixed.
  std::vector<double> whole_point(std::span<const double> x) const;
  std::vector<double> part_of(std::span<const double> by_variable) const;
  Cut part_of(const Cut& cut) const;

 private:
  Problem problem_;
  std::vector<int> kept_;
  std::vector<int> places_;
  std::vector<double> fixed_values_;  // Over the whole problem's variables.
};

}  // namespace bw::mip
