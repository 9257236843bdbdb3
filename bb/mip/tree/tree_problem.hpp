// Branch and cut as a problem for bw::search.
#pragma once

#include <mutex>

#include "bb/mip/tree/node_solver.hpp"
#include "bb/mip/tree/restart_rule.hpp"
#include "bb/mip/tree/tree.hpp"
#include "branchwork/expansion.hpp"

namespace bw::mip {

class TreeProblem {
 public:
  using Node = mip::Node;
  using Solution = std::vector<double>;  // Over the task's variables.

  struct Workspace {
    NodeSolver& solver;
    Store::Reader& reader;
  };

  TreeProblem(const Run& run, const TreeModel& model, TreeHints hints, std::int64_t root_work);

  Node root() const { return {}; }
  Workspace make_workspace(int worker);
  void expand(const Node& node, Expansion<TreeProblem>& out, Workspace& workspace);
  void publish(Workspace& workspace);
  void collect(Workspace& workspace);
  bool same(const Solution& a, const Solution& b) const;

  void fingerprint(ByteWriter& out) const;
  void save_node(const Node& node, ByteWriter& out) const;
  Node load_node(ByteReader& in) const;
  void save_solution(const Solution& point, ByteWriter& out) const { out.write(point); }
  Solution load_solution(ByteReader& in) const;

  const Environment& environment() const { return environment_; }
  const UnboundedRay& ray() const { return ray_; }  // Empty unless a node of this rank was unbounded.
  // If the search was stopped for a restart: the global bounds, the root's cuts and the pseudo-costs.
  std::optional<Facts> facts_for_restart() const;
  void add_statistics_to(std::vector<TechniqueStatistics>& total) const;

 private:
  struct Worker {
    NodeSolver solver;
    Store::Reader reader;
  };

  void find_root_multipliers();
  void report(const Node& node, int depth, std::uint32_t number, const NodeResult& result,
              const Domain& domain) const;

  Environment environment_;
  TreeHints hints_;
  Store store_;
  std::unique_ptr<Relaxation> root_relaxation_;
  RootMultipliers root_multipliers_;
  std::optional<RestartRule> restart_rule_;
  bool reports_nodes_;
  std::atomic<std::uint32_t> nodes_reported_ = 0;

  // Nodes point into the workers' archives, so the workers last as long as this does.
  std::mutex workers_mutex_;
  std::vector<std::unique_ptr<Worker>> workers_;
  UnboundedRay ray_;
};

}  // namespace bw::mip
