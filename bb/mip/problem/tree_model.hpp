// What the root phase hands to the tree. It is plain data, so that a checkpoint or another rank can
// start from it without repeating the root.
#pragma once

#include "bb/mip/basics/cut.hpp"
#include "bb/mip/problem/task.hpp"
#include "lp/presolve/presolve.hpp"

namespace bw::mip {

// Between the variables of a presolved problem and those of its task.
struct VariableMap {
  std::vector<int> in_task;     // By the problem's variable.
  std::vector<int> in_problem;  // By the task's; −1 if presolve removed it.
};

struct TreeModel {
  Problem problem;                         // Presolved.
  std::vector<Postsolve> postsolves = {};  // One for each presolve, the first one first.
  // By handler of the task, if it is a list: its constraints that rows of `problem` have not replaced.
  std::vector<std::vector<int>> live_constraints = {};
  std::vector<CutPointer> cuts = {};  // The root relaxation's rows after the problem's own.
  std::vector<State> states = {};     // Its working set, cuts included, or empty.
  double bound = -infinity;
  bool separates_in_tree = false;        // Whether cuts paid at the root.
  std::vector<double> debug_point = {};  // The task's, carried through presolve.

  // A fact speaks of the variables of one generation, and each presolve starts a new one.
  int generation() const { return static_cast<int>(postsolves.size()); }
  std::vector<double> restore(std::span<const double> x) const;
  std::vector<double> reduce(std::span<const double> x) const;
  VariableMap variable_map(const MipTask& task) const;
};

}  // namespace bw::mip
