// A bound on a linear objective from any multipliers of the rows, however inexact (Neumaier and Shcherbina).
//
// With b_i the side that the sign of y_i picks, every x that satisfies the rows has
//
//   offset + cᵀx  ≥  offset + Σ y_i b_i + dᵀx,   where d = c − Aᵀy,
//
// and the least of dᵀx over the box is at a corner. Without an objective, a positive bound shows that the box
// holds no such x. The rounding errors of all sums are subtracted, which also covers those of stored data.
//
// A basic variable's d_j should be zero and is a rounding error instead, which a missing bound would multiply
// to −∞. So a d_j that is mere noise counts only within a reach of the solver's point. All others count in
// full.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/numerics.hpp"
#include "core/problem.hpp"

namespace bw::lp {

// How far from a value a reduced cost that is noise is still charged.
inline double noise_reach(double value) { return 100 * (1 + std::abs(value)); }

// What a row of this size is loosened by before it may prove infeasibility. A row that holds an earlier
// objective at its optimum is typically off by less.
inline double infeasibility_margin(double size, double feasibility_tolerance) {
  return std::min(feasibility_tolerance, 1e-12 * size);
}

class DualBound {
 public:
  void start(std::span<const double> cost, double offset);
  void start_without_objective(int variables);
  void add_row(std::span<const int> indices, std::span<const double> values, double multiplier, double side);
  // The same for all rows of a problem. A multiplier that points to a missing side counts as zero.
  void add_rows(const Problem& problem, std::span<const double> multipliers);

  // The bound; `box` holds each variable's lower and upper bound in turn, and x is the solver's point.
  double over(std::span<const double> box, std::span<const double> x);

  // The rest follow a call of `over`.
  double constant() const { return constant_.value() - rounding * constant_terms_; }
  double reduced_cost(int j) const { return sums_[j].value; }
  double error(int j) const { return rounding * sums_[j].terms; }
  bool is_noise(int j) const {
    return std::abs(sums_[j].value) <=
           noise_share_ * sums_[j].terms + noise_floor_ * (has_objective_ ? 1 : exposures_[j]);
  }
  // What the bound surely gains for each unit that x_j leaves its corner, signed as d_j.
  double rate(int j) const {
    return is_noise(j) ? 0 : sums_[j].value - std::copysign(error(j), sums_[j].value);
  }

 private:
  // The error of a sum of products as a share of their magnitudes: nine roundings that all go one way.
  static constexpr double rounding = 1e-15;

  struct Sum {
    double value;
    double terms;  // Their magnitudes.
  };

  void expose(int j, double entry, double largest_of_its_row);

  std::vector<Sum> sums_;
  // Without an objective: the share of the noise floor that each variable gets.
  std::vector<double> exposures_;
  CompensatedSum constant_;
  double constant_terms_ = 0;
  double largest_weighted_ = 0;  // Of the entries of the rows, times their multipliers.
  bool has_objective_ = false;
  double noise_share_ = 0;
  double noise_floor_ = 0;
};

std::vector<double> box_of(const Problem& problem);

// The bound that a solution's multipliers prove for a linear problem.
double proven_bound(const Problem& problem, const Solution& solution);

}  // namespace bw::lp
