#pragma once

#include "bb/mip/constraints/live_handlers.hpp"
#include "bb/mip/domain/implications.hpp"
#include "bb/mip/problem/objective_lattice.hpp"
#include "bb/mip/problem/run.hpp"
#include "bb/mip/problem/structure.hpp"
#include "bb/mip/relaxation/node_relaxation.hpp"
#include "bb/mip/store/facts.hpp"

namespace bw::mip {

// All that the workers on one presolved problem share. Only the root phase changes it.
struct Environment : Run {
  Environment(const Run& run, const TreeModel& model);

  const Problem& problem() const { return model.problem; }
  int task_variable(int j) const { return handlers.map.in_task[j]; }
  bool is_users_variable(int j) const { return task_variable(j) < task.model_variables; }
  bool is_involved(int j) const { return has_handlers() && handlers.uses[j].is_involved; }
  bool is_followed(int j) const { return has_handlers() && handlers.is_followed[j] != 0; }
  bool has_handlers() const { return !handlers.entries.empty(); }
  bool shares_learning() const { return threads > 1 || options.deterministic; }
  std::unique_ptr<Relaxation> make_relaxation() const;
  RelaxationRole relaxation_role() const {
    return {is_opaque(), options.feasibility_tolerance, handlers.is_followed};
  }

  const TreeModel& model;
  Structure structure;
  LiveHandlers handlers;
  std::vector<double> priority;  // By variable.
  bool has_priorities = false;
  std::vector<double> start;
  ObjectiveLattice lattice;
  Implications implications;
};

// What the root phase can pass on to save time. The tree rebuilds whatever is missing from the model.
struct TreeHints {
  std::unique_ptr<Relaxation> relaxation = {};
  std::optional<Implications> implications = {};
  Facts facts = {};
};

}  // namespace bw::mip
