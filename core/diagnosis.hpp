// What a user needs to judge an answer: how wide the model's numbers are, and how well the point holds.
#pragma once

#include "branchwork/model.hpp"
#include "branchwork/options.hpp"
#include "branchwork/result.hpp"
#include "core/context.hpp"
#include "core/problem.hpp"

namespace bw {

// The ranges of the matrix, costs, bounds and sides, and a warning with advice for each that is dangerous.
void print_ranges(const Model& model, const Options& options, const Log& log);

// What the model does not tell about the problem that was solved.
struct Reading {
  bool relaxed = false;        // Integrality and conditions were dropped.
  bool has_functions = false;  // Callbacks add to the rows, so only the result knows their values.
};

// The last step of every public solve. It measures the point's violations, marks what the point of an
// infeasible problem violates, and gives a numerical failure a detail if it has none.
void diagnose(const Model& model, const Options& options, Reading reading, Result& result);
void diagnose(const Problem& problem, const Options& options, Result& result);

}  // namespace bw
