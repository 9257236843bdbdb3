// One worker of the tree: solves a node, and closes it or says how to branch.
#pragma once

#include "bb/mip/branching/branching_rule.hpp"
#include "bb/mip/branching/disjunction_rule.hpp"
#include "bb/mip/cuts/cut_generator.hpp"
#include "bb/mip/heuristics/schedule.hpp"
#include "bb/mip/store/store.hpp"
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
  NodeSolver(const Environment& environment, const Relaxation& root, const RootMultipliers& multipliers,
             const TreeHints& hints, int worker);

  NodeResult solve(const Node& node, double bound, std::int64_t iteration_limit, std::uint32_t number);
  // After `branched`: the one to dive into comes first.
  std::span<Child> children() { return children_; }
  // After the status unbounded.
  const UnboundedRay& ray() const { return ray_; }

  void count_leaf(int depth) { heuristics_->count_leaf(subproblem_, depth); }

  // What this worker has learnt since the last call, and the way in for what others have.
  Facts take_news();
  void take_in(Store::Reader& reader);
  // See CutArchive::forget_oldest.
  void forget_old_cuts() { archive_.forget_oldest(); }

  Subproblem& subproblem() { return subproblem_; }

 private:
  // What a step asks of the loop: go on to the next step, solve the relaxation again, or end the node.
  enum class Next : std::uint8_t { proceed, solve_again, finish };

  // What the steps have done at the node in hand.
  struct Progress {
    std::int64_t last_iteration = unlimited;
    int solves = 0;
    int cut_rounds = 0;
    double bound_before_cuts = 0;
    int outward_steps = 0;
    int rays_followed = 0;
    std::int64_t iterations_at_enforcement = -1;
    int enforcements = 0;  // Since the integers last moved.
    bool has_handlers_bound = false;
    Refinement refinement = Refinement::if_in_doubt;
    bool jumped = false;  // Whether the worker came from elsewhere than the parent.
    bool has_optimum = false;
    bool was_careful = false;
    bool holds_debug_point = false;
  };

  // The steps of every node, in node_solver.cpp.
  void adopt(const Facts& facts);
  void fix_from_root_multipliers();
  bool holds_debug_point(const Node& node) const;
  void expect_debug_point(bool kept, std::string_view step) const;
  bool enter(const Node& node);
  void tell_orbits_of(const Node& node);
  void spread_over_orbits(std::size_t first_change);
  Next relax(const Node& node);
  void observe_gain(const Node& node);
  Next tighten_by_multipliers();
  bool find_candidates();
  bool worth_separating() const;
  Next separate();
  Next finish(NodeOutcome outcome, Status status = Status::optimal);

  // In children.cpp.
  Next choose_branch();
  Next choose_variable();
  Next branch_on(Disjunction disjunction);
  bool choose_unfixed_integer(bool users_only);
  void make_children(const Node& node, std::uint32_t number);
  void split_on_variable(const Path& path);
  void split_on_disjunction(const Path& path);

  // In leaves.cpp.
  bool closes_node(std::optional<double> value, double tolerance) const;
  Next enforce_handlers();
  Next solve_carefully();
  Next settle_integral();
  Next settle_without_optimum(Status status);
  Next settle_by_handlers_bound();

  // In rays.cpp.
  Next settle_unbounded();
  Next ask_handlers_along(std::span<const double> x, std::span<const double> ray, bool& is_refused);

  const Environment& environment_;
  const RootMultipliers& root_multipliers_;
  Subproblem subproblem_;
  Navigator navigator_;
  CutGenerator cuts_;
  CutArchive archive_;
  std::shared_ptr<HeuristicSchedule> heuristics_;
  std::unique_ptr<BranchingRule> rule_;
  DisjunctionRule disjunction_rule_;
  WorkingSet standing_at_;  // The working set that the relaxation still has, if any.
  double gain_of_cuts_;     // At the root.
  double fixing_cutoff_ = infinity;
  std::int64_t separation_work_ = 0;

  // Of the node in hand.
  Progress progress_;
  NodeResult result_;
  UnboundedRay ray_;
  std::vector<BoundChange> changes_;
  std::vector<BoundChange> fixings_;
  std::vector<double> enforced_integers_;
  std::vector<Fractional> fractionals_;
  std::vector<Disjunction> disjunctions_;  // Sought only if no integer is fractional.
  Disjunction disjunction_;                // The node is split by this, or if it is empty by `choice_`.
  BranchingChoice choice_;
  std::vector<Child> children_;
};

}  // namespace bw::mip
