// Checks of an answer on the caller's own problem, with no scaling or factors in between.
#pragma once

#include "core/problem.hpp"
#include "qp/basics/settings.hpp"

namespace bw::qp {

// Each is relative to the size of the terms that it is made of, or to 1 if they are smaller.
struct Errors {
  double primal = 0;        // The largest violation of a bound or a row.
  double dual = 0;          // The largest residual of stationarity, or multiplier on a missing bound.
  double gap = 0;           // Between the objective and its Lagrangian bound.
  double cancellation = 0;  // How many times the objective is outweighed by its own terms.

  // At most 1 for a point that passes as a solution.
  double worst(const Settings& settings) const;
};

// `product` stands for the problem's Hessian unless it is empty. It may throw StopRequest.
Errors measure_errors(const Problem& problem, const HessianProduct& product, const Solution& solution);

// Turns a claim of a minimum into numerical_failure unless the errors allow it.
void verify_minimum(const Problem& problem, const HessianProduct& product, const Settings& settings,
                    Solution& solution);

inline bool claims_minimum(Status status) {
  return status == Status::optimal || status == Status::locally_optimal || status == Status::stationary;
}

}  // namespace bw::qp
