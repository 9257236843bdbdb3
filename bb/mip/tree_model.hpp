// What the root phase hands to the tree. It is plain data, so that a checkpoint or another rank can
// start from it without repeating the root.
#pragma once

#include "bb/mip/cuts/cut.hpp"
#include "bb/mip/task.hpp"
#include "lp/presolve/presolve.hpp"

namespace bw::mip {

struct TreeModel {
  Problem problem;  // Presolved.
  std::vector<Switch> switches = {};
  std::vector<Postsolve> postsolves = {};  // One for each presolve, the first one first.
  std::vector<Cut> cuts = {};              // The root relaxation's rows after the problem's own.
  std::vector<State> states = {};          // Its working set, cuts included, or empty.
  double bound = -infinity;
  bool separates_in_tree = false;    // Whether cuts paid at the root.
  std::vector<double> witness = {};  // The task's, carried through presolve.

  // Between the variables of `problem` and those of the task.
  std::vector<double> restore(std::span<const double> x) const;
  std::vector<double> reduce(std::span<const double> x) const;
  std::vector<int> task_variables() const;
};

}  // namespace bw::mip
