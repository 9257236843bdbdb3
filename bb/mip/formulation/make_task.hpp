#pragma once

#include "bb/mip/problem/task.hpp"
#include "branchwork/model.hpp"
#include "branchwork/options.hpp"

namespace bw::mip {

// Sets are best left to their handlers. Binaries serve where each choice must be an integer's: in the
// subproblems of a nonlinear model, and in a saved tree that was made with them.
enum class SetForm : std::uint8_t { native, binaries };

// The model as to_problem gives it, with its starts and priorities, and with variables, rows and switches
// appended for its indicators and semi-continuous variables. A nonlinear row holds only its linear terms, so
// the caller must complete it or free its bounds. Under the option `relax`, the task has only the linear
// forms of all these.
MipTask make_task(const Model& model, const Options& options, SetForm form = SetForm::binaries);

bool has_disjunctions(const Model& model);  // Indicators, sets or semi-continuous variables.

}  // namespace bw::mip
