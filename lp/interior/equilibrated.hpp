#pragma once

#include "core/problem.hpp"

namespace bw::lp {

// A problem without its fixed variables and free rows, scaled after Ruiz so that the largest entry in
// each row and column of its KKT matrix is near 1.
class Equilibrated {
 public:
  explicit Equilibrated(const Problem& original);

  const Problem& problem() const { return problem_; }
  const Problem& original() const { return original_; }
  double objective_scale() const { return objective_scale_; }  // Ours over the original's.
  // The same values, multipliers and states for the original problem.
  Solution restore(const Solution& scaled) const;
  std::vector<double> restore_direction(std::span<const double> over_variables) const;
  std::vector<double> restore_row_multipliers(std::span<const double> over_rows) const;

 private:
  void select();
  void equilibrate();
  void scale_objective();

  const Problem& original_;
  Problem problem_;
  std::vector<int> source_;    // The original index of each variable and row.
  std::vector<double> scale_;  // The original value is scale · ours.
  double objective_scale_ = 1;
};

}  // namespace bw::lp
