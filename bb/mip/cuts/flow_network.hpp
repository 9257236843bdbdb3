// The capacitated networks that a problem's rows hold (Achterberg and Raack, "The MCF-separator").
//
// A commodity is a connected set of rows that can be scaled so that each column has at most one +1 and one −1
// in them. A capacity row bounds such flow columns by integers. Rows of different commodities are the same
// node if their flows share capacities. All this is a guess that only guides which rows are added up, so a
// wrong one costs strength and never validity.
#pragma once

#include "bb/mip/cuts/separator.hpp"

namespace bw::mip {

struct FlowNetworks {
  // weight · row is the net inflow of a commodity at a node, in the units of the capacities.
  struct Balance {
    int row;
    int commodity;
    double weight;
  };
  // weight · row has positive flows and is bounded above. The row is −1 if there is none.
  struct Capacity {
    int row = -1;
    double weight = 0;
    double entry = 0;  // Of the flow, in the row.
  };
  struct Link {
    int first;
    int second;
    Capacity capacity;
  };
  struct Network {
    std::vector<int> nodes;
    std::vector<Link> links;
    bool is_undirected = false;  // Opposite flows share their capacity.
  };

  std::vector<Network> networks;            // Each is connected.
  std::vector<std::vector<Balance>> nodes;  // Of all networks.
  std::vector<Capacity> capacities;         // By column.
  int commodities = 0;
};

// In time close to linear in the nonzeros, which it adds to `work`.
FlowNetworks find_flow_networks(const Structure& structure, std::int64_t& work);

// Sets of nodes under merging.
class NodeClusters {
 public:
  explicit NodeClusters(std::size_t nodes) : cluster_(nodes), members_(nodes) {
    for (int v = 0; v < std::ssize(cluster_); ++v) {
      cluster_[v] = v;
      members_[v] = {v};
    }
  }

  // A cluster is named by one of its nodes.
  int of(int node) const { return cluster_[node]; }
  const std::vector<int>& with(int node) const { return members_[cluster_[node]]; }
  // False if they were together already.
  bool merge(int first, int second) {
    int kept = of(first);
    int gone = of(second);
    if (kept == gone) return false;
    if (members_[kept].size() < members_[gone].size()) std::swap(kept, gone);
    for (const int v : members_[gone]) {
      cluster_[v] = kept;
      members_[kept].push_back(v);
    }
    members_[gone].clear();
    return true;
  }

 private:
  std::vector<int> cluster_;
  std::vector<std::vector<int>> members_;
};

}  // namespace bw::mip
