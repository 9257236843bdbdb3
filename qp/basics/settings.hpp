#pragma once

#include <functional>
#include <span>

#include "branchwork/basics.hpp"

namespace bw::qp {

// Writes H·x over zeros; false asks the solver to stop.
using HessianProduct = std::function<bool(std::span<const double> x, std::span<double> product)>;

// Thrown through the solver when the caller's Hessian product asks to stop.
struct StopRequest {};

// The options that the QP solvers read, under the same names, and what is known about the problem.
struct Settings {
  double feasibility_tolerance = 1e-7;
  double optimality_tolerance = 1e-7;
  double crash_tolerance = 0.01;
  double rank_tolerance = 2.2e-14;
  double pivot_threshold = 0.1;
  double infinite_step = 1e20;
  std::int64_t iteration_limit = unlimited;
  std::int64_t feasibility_iteration_limit = unlimited;
  std::int64_t optimality_iteration_limit = unlimited;
  std::int64_t superbasics_limit = unlimited;
  int check_frequency = 50;
  int expand_frequency = 5;
  int partial_pricing = 0;
  int reduced_hessian_limit = 1000;
  bool interior_start = true;
  int threads = 1;  // For the interior method.
  bool convex = false;
  bool levels_curvature = true;  // As in Subproblem.
  bool dense = true;             // Which factorisation.
};

}  // namespace bw::qp
