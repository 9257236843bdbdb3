// What a branching rule and a heuristic get of a node. Each view can try things out, but leaves the node as
// it was.
#pragma once

#include "bb/mip/node/sub_search.hpp"
#include "bb/mip/node/subproblem.hpp"

namespace bw::mip {

// A node whose relaxation is optimal.
class NodeView {
 public:
  explicit NodeView(Subproblem& node) : node_(node) {}

  const Options& options() const { return node_.environment.options; }
  const Structure& structure() const { return node_.environment.structure; }
  const Domain& domain() const { return node_.domain; }
  const Pseudocosts& pseudocosts() const { return node_.pseudocosts; }
  std::span<const double> x() const { return node_.relaxation.x(); }
  double cutoff() const { return node_.cutoff(); }

  bool is_in_sub_search() const { return node_.environment.nesting > 0; }
  bool is_stopped() const { return node_.environment.context.limits.reached().has_value(); }
  std::int64_t work() const { return node_.work(); }
  void charge(std::int64_t work) { node_.charge(0, work); }

 protected:
  Subproblem& node_;
};

class BranchingView : public NodeView {
 public:
  using NodeView::NodeView;

  double objective() const { return node_.relaxation.objective(); }
  double bound() const { return node_.relaxation.bound(); }
  std::int64_t iterations() const { return node_.iterations() - node_.heuristic_iterations; }
  std::int64_t work_without_heuristics() const { return node_.work() - node_.heuristic_work; }
  // Lower bounds on the gains of x_j ≤ below and x_j ≥ below + 1 that need no solve; zero unless there is
  // curvature.
  Penalties penalties(int j, double below);
  // The bounds of the child x_j ≤ below, that one first: it holds for the whole orbit of x_j.
  void bounds_below(int j, double below, std::vector<BoundChange>& changes) {
    changes.clear();
    node_.orbits.spread(BoundChange::at_most(j, below), changes);
  }
  // The share of the variables outside the basis that could enter it at no cost.
  double dual_degeneracy() const;
  double start_value(int j) const { return node_.environment.start[j]; }  // NaN if there is none.
  // The choice of the user's callback, if it makes one.
  std::optional<Fractional> ask_user(std::span<const Fractional> candidates) const;

  // Strong branching. Each child starts from the node's own basis, and what it shows goes into the
  // pseudo-costs.
  class Lookahead {
   public:
    explicit Lookahead(BranchingView& view);

    struct Child {
      bool is_pruned = false;
      double gain = 0;           // An estimate, up to the cutoff.
      double bound = -infinity;  // Proved.
    };
    // `history` and `distance` are as in Branch.
    Child try_child(std::span<const BoundChange> changes, Side history, double distance,
                    std::int64_t iteration_limit);

   private:
    Subproblem& node_;
    Statistics::Call call_;
    double objective_;
    Trial trial_;
    std::vector<Fractional> fractionals_;
  };
};

// Some heuristics also run before the relaxation is solved, or in the middle of its solve. They must then
// leave it alone: no x, no reduced costs, no dive.
enum class RelaxationState : std::uint8_t { optimal, unsolved };

class HeuristicView : public NodeView {
 public:
  explicit HeuristicView(Subproblem& node, RelaxationState state = RelaxationState::optimal)
      : NodeView(node), state_(state) {}

  bool has_relaxation() const { return state_ == RelaxationState::optimal; }
  // How many iterations of the relaxation this much work pays for, by those so far.
  std::int64_t iterations_for(std::int64_t work) const;
  const Relaxation& solver() const { return node_.relaxation.solver(); }
  bool has_handlers() const { return node_.environment.has_handlers(); }
  const Limits& limits() const { return node_.environment.context.limits; }
  Statistics& statistics() { return node_.statistics; }
  std::shared_ptr<const Structure> share_structure() const { return node_.environment.shared_structure; }

  double value_to_beat() const { return node_.value_to_beat(); }
  std::int64_t solutions_found() const { return node_.solutions_found(); }
  // Over the global bounds, with no regard to the rows.
  double least_objective() const;
  // How much the incumbent has gained on this earlier value: from 0 to 1, which a large step gets.
  double gain_since(double value) const;
  std::span<const std::vector<double>> earlier_incumbents() const { return node_.earlier_incumbents(); }

  std::span<const double> reduced_costs() const { return node_.relaxation.solver().multipliers(); }
  std::span<const double> incumbent() { return node_.incumbent(); }  // Empty if there is none.
  Random& random() { return node_.random; }
  void find_fractionals(std::vector<Fractional>& fractionals) const { node_.find_fractionals(fractionals); }
  std::vector<Disjunction> find_disjunctions() { return node_.handlers.branch(x()); }

  // These pass on a solution. The integers of x are rounded.
  void try_point(std::span<const double> x) { node_.try_point(x); }
  // The same with the best values for the continuous variables, from a smaller model.
  void complete_point(std::span<const double> x, std::int64_t work_limit);
  Status search_within(const SubModel& part, std::int64_t work_limit) {
    return mip::search_within(node_, part, work_limit);
  }
  // It has proved that no solution anywhere beats the cutoff.
  void declare_exhausted() { node_.declare_exhausted(); }

  // While one lives, the view shows the node where the dive stands. Dives do not nest.
  class Dive {
   public:
    explicit Dive(HeuristicView& view) : node_(view.node_), trial_(view.node_) {}

    // Each returns false, and takes its step back, if no better solution lies that way.
    bool fix(int j, double value);                                                     // Only propagates.
    bool tighten(BoundChange change);                                                  // Likewise.
    bool descend(std::span<const BoundChange> changes, std::int64_t iteration_limit);  // Solves too.

    int position() const { return node_.domain.position(); }
    // The view shows no optimum until the next descent.
    void back_to(int position) { node_.domain.backtrack(position); }

    void try_relaxed_point() { node_.try_relaxed_point(); }
    // Solves for the continuous variables.
    void try_integers(std::span<const double> x) { node_.try_integers(x); }

   private:
    Subproblem& node_;
    Trial trial_;
    std::vector<BoundChange> fixings_;
  };

 private:
  RelaxationState state_;
};

}  // namespace bw::mip
