#pragma once

#include "bb/mip/constraints/live_handlers.hpp"
#include "bb/mip/domain/implications.hpp"
#include "bb/mip/problem/objective_lattice.hpp"
#include "bb/mip/problem/run.hpp"
#include "bb/mip/problem/structure.hpp"
#include "bb/mip/relaxation/node_relaxation.hpp"
#include "bb/mip/store/facts.hpp"
#include "bb/mip/symmetry/symmetries.hpp"

namespace bw::mip {

class HeuristicSchedule;

// All that the workers on one presolved problem share. Only the root phase changes it.
struct Environment : Run {
  Environment(const Run& run, const TreeModel& model, std::span<const CutPointer> implied_rows = {});

  const Problem& problem() const { return model.problem; }
  int task_variable(int j) const { return handlers.map.in_task[j]; }
  bool is_users_variable(int j) const { return task_variable(j) < task.model_variables; }
  bool is_involved(int j) const { return has_handlers() && handlers.uses[j].is_involved; }
  bool is_followed(int j) const { return has_handlers() && handlers.is_followed[j] != 0; }
  bool has_handlers() const { return !handlers.entries.empty(); }
  bool shares_learning() const { return threads > 1 || options.deterministic; }
  std::unique_ptr<Relaxation> make_relaxation() const;
  // None where a pool must hold mirror images too, or handlers or the user's branching could tell them apart.
  std::vector<Permutation> find_symmetries(std::int64_t& work) const;
  RelaxationRole relaxation_role() const {
    return {is_opaque(), options.feasibility_tolerance, handlers.is_followed};
  }

  const TreeModel& model;
  std::shared_ptr<const Structure> shared_structure;
  const Structure& structure;
  LiveHandlers handlers;
  std::vector<double> priority;  // By variable.
  bool has_priorities = false;
  std::vector<double> start;
  ObjectiveLattice lattice;
  Implications implications;
  Symmetries symmetries;
};

// What the root phase can pass on to save time. The tree rebuilds whatever is missing from the model.
struct TreeHints {
  std::unique_ptr<Relaxation> relaxation = {};
  std::optional<Implications> implications = {};
  std::optional<Symmetries> symmetries = {};
  Facts facts = {};
  std::shared_ptr<HeuristicSchedule> heuristics = {};
  double heuristics_clock = 0;     // The root's own work, as that schedule counts it.
  double gain_of_cuts = infinity;  // In the root's bound.
  bool allows_restart = false;
};

}  // namespace bw::mip
