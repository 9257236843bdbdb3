// The dual of a linear problem, whose bases have the order n in place of m.
//
// Each variable is measured from one of its bounds, if it has any. The dual has a column y for each finite
// side b of a row, with the cost −b and the sign of a multiplier; an equation's one is free. Its row j says
// that the reduced cost c_j − a_jᵀy suits the variable's bound. A second bound is one more column.
#pragma once

#include "core/problem.hpp"

namespace bw::lp {

class DualProblem {
 public:
  explicit DualProblem(const Problem& primal);

  const Problem& problem() const { return dual_; }
  // The complementary basis: a bound of the primal is active if its multiplier is basic.
  std::vector<State> primal_states(std::span<const State> dual_states) const;

 private:
  struct Bound {
    int index;  // In the primal.
    State state;
  };

  void add_column(std::span<const int> indices, std::span<const double> values, double side, Bound bound);

  Problem dual_;
  std::vector<Bound> column_bounds_;
  std::vector<State> row_bounds_;  // From which each variable is measured.
  int primal_rows_;
};

}  // namespace bw::lp
