// The listings of log level 2. Below that level they print nothing.
#pragma once

#include "branchwork/model.hpp"
#include "branchwork/options.hpp"
#include "branchwork/result.hpp"
#include "core/context.hpp"

namespace bw {

// Every option and its value; a star marks those that differ from the default.
void print_options(const Options& options, const Log& log);

// A line for each variable and constraint: state, value, bounds, multiplier and slack.
void print_final_table(const Model& model, const Result& result, const Log& log);

}  // namespace bw
