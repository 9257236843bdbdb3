// One worker of the tree: solves a node, and closes it or says how to branch.
#pragma once

#include <array>

#include "bb/mip/branching/branching_rule.hpp"
#include "bb/mip/cuts/cutter.hpp"
#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/tree/navigator.hpp"

namespace bw::mip {

// The root relaxation's multipliers, which fix more integers everywhere each time the cutoff drops.
struct RootMultipliers {
  struct Entry {
    int variable;
    double value;
    double multiplier;
  };
  double objective = -infinity;
  std::vector<Entry> entries;
};

struct Child {
  Node node;
  double bound = -infinity;
  double estimate = -infinity;
};

struct NodeResult {
  NodeOutcome outcome = NodeOutcome::unsolved;
  Status status = Status::optimal;  // Why it is unsolved.
  double bound = -infinity;
  std::optional<double> objective = {};
  std::optional<double> branch_value = {};  // Of the variable that made the node.
};

// A solution, and a direction without end from it, over the task's variables. The direction is zero for those
// that presolve removed.
struct UnboundedRay {
  std::vector<double> point;
  std::vector<double> direction;
};

class NodeSolver {
 public:
  NodeSolver(const Environment& environment, const Relaxation& root, std::span<const Cut* const> cuts,
             const RootMultipliers& multipliers, int worker);

  // After `branched`, children() has two, the one to dive into first.
  NodeResult solve(const Node& node, double bound, std::int64_t iteration_limit, std::uint32_t number);
  // After the status unbounded.
  const UnboundedRay& ray() const { return ray_; }
  std::span<Child> children() { return children_; }

  Subproblem& subproblem() { return subproblem_; }
  Cutter& cutter() { return cutter_; }

 private:
  // What a step asks of the loop: go on to the next step, solve the relaxation again, or end the node.
  enum class Next : std::uint8_t { proceed, solve_again, finish };

  bool enter(const Node& node);
  Next relax(const Node& node);
  Next tighten_by_multipliers();
  Next separate();
  Next settle_integral();
  Next settle_without_optimum(Status status);
  Next settle_by_hidden_bound();
  Next settle_unbounded();
  bool is_cut_far_along(std::span<const double> x, std::span<const double> ray);
  Next choose_branch();
  Next finish(NodeOutcome outcome, Status status = Status::optimal);
  void make_children(const Node& node, std::uint32_t number);

  bool worth_separating() const;
  void fix_from_root_multipliers();
  bool choose_unfixed_integer(bool users_only);
  void expect_witness(bool kept, std::string_view step) const;

  const Environment& environment_;
  const RootMultipliers& root_multipliers_;
  Subproblem subproblem_;
  Navigator navigator_;
  Cutter cutter_;
  HeuristicSchedule heuristics_;
  std::unique_ptr<BranchingRule> rule_;
  WorkingSet standing_at_;  // The working set that the relaxation still has, if any.
  double fixing_cutoff_ = infinity;
  std::int64_t separation_work_ = 0;

  // Of the node in hand.
  NodeResult result_;
  UnboundedRay ray_;
  std::vector<BoundChange> changes_;
  std::vector<BoundChange> fixings_;
  std::vector<Fractional> fractionals_;
  BranchingChoice choice_;
  std::array<Child, 2> children_;
  std::int64_t last_iteration_ = 0;
  int solves_ = 0;
  int cut_rounds_ = 0;
  int outward_steps_ = 0;
  int rays_followed_ = 0;
  Refinement refinement_ = Refinement::if_in_doubt;
  double bound_before_cuts_ = 0;
  std::int64_t iterations_at_enforcement_ = -1;
  bool jumped_ = false;
  bool was_careful_ = false;
  bool has_optimum_ = false;
  bool follows_witness_ = false;
};

}  // namespace bw::mip
