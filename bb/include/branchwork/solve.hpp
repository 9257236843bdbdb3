// Solving a model: the one call that picks the solver.
#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "branchwork/handler.hpp"
#include "branchwork/model.hpp"
#include "branchwork/monitor.hpp"
#include "branchwork/options.hpp"
#include "branchwork/result.hpp"

namespace bw {

class Cluster;

/// A point over the model's variables, and its objective. The span lives until the callback returns.
struct PointView {
  std::span<const double> values;
  double objective = 0;
};

/// What became of a node. One that is `unsolved` met a limit or failed, and still counts in the bound.
enum class NodeOutcome : std::uint8_t { branched, solution, infeasible, cut_off, unsolved };
BW_API std::string_view to_string(NodeOutcome outcome);  ///< The enumerator's name. Thread-safe.

/// A node of the tree that has just been solved.
struct NodeReport {
  std::int64_t number = 0;  ///< From 1, in the order of solving.
  std::int64_t parent = 0;  ///< 0 for the root.
  std::int64_t depth = 0;
  NodeOutcome outcome = NodeOutcome::unsolved;
  std::optional<double> objective = {};  ///< Of the relaxation, where it was solved to the end.

  /// The variable whose branching made this node, if it is one of the model's; its value at the parent,
  /// its bounds here, and its value here.
  std::optional<Variable> variable = {};
  double value_before = 0;
  double lower = 0;
  double upper = 0;
  std::optional<double> value_after = {};
};

/// All are optional. They may be called from any of the solve's threads, but never two at once (see
/// `concurrent`), and an exception from one ends the solve and reaches its caller. Only `log`, `stop` and
/// `on_end` apply to models without integers, unless `lazy_constraints` sends a linear or quadratic one to
/// the tree.
struct Callbacks {
  LogSink log = {};  ///< This and `stop` are as in Monitor.
  std::stop_token stop = {};

  std::function<void(const PointView&)> on_root = {};       ///< The first relaxation's optimum.
  std::function<void(const NodeReport&)> on_node = {};      ///< Each node of the tree.
  std::function<void(const PointView&)> on_incumbent = {};  ///< Each improving solution.
  std::function<void(double)> on_bound = {};                ///< The tree's proven bound, now and then.
  std::function<void(const Result&)> on_end = {};           ///< What solve is about to return.

  // Each of the four below works on the model as it was given, and so keeps presolve from removing
  // variables.

  /// Sees every would-be solution, and returns linear constraints of the problem that it violates;
  /// none accepts it.
  std::function<std::vector<Constraint>(std::span<const double> point)> lazy_constraints = {};
  /// Sees fractional points, and returns linear constraints that every solution satisfies.
  std::function<std::vector<Constraint>(std::span<const double> point)> user_cuts = {};
  /// Sees fractional points, and may return a point to try. It is checked like any other.
  std::function<std::optional<std::vector<double>>(std::span<const double> point)> heuristic = {};
  /// Picks one of the fractional variables to branch on, or none to leave the choice to the solver.
  std::function<std::optional<Variable>(std::span<const double> point, std::span<const Variable> fractional)>
      branching_rule = {};

  /// Any thread may set it to have the `checkpoint` file written soon; the search clears it.
  std::atomic<bool>* checkpoint_request = nullptr;
  /// Shares the tree among ranks (branchwork/mpi.hpp). All must call solve with the same model and
  /// options, and all get the result; only rank 0 logs, and calls on_root and on_incumbent.
  Cluster* cluster = nullptr;

  /// Constraints of your own. Like `lazy_constraints`, they send any model to the tree.
  std::vector<Handler> handlers = {};
  /// Lets `lazy_constraints`, `user_cuts`, `heuristic`, `branching_rule` and the handlers' functions run on
  /// several threads at once, and beside the other callbacks. They must then be thread-safe.
  bool concurrent = false;
};

/// Solves an LP, QP, NLP or one with integers, and checks the answer against `model`. Throws Error for
/// bad options or a model that it cannot take. Any number of solves may run at once.
BW_API Result solve(const Model& model, const Options& options = {}, const Callbacks& callbacks = {});

}  // namespace bw
