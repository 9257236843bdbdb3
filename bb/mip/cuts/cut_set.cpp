// Network cuts (Achterberg and Raack). The balances of a set of nodes add up to inflow − outflow = demand.
// With capacities in place of the inflows that is Σ c_a y_a ≥ demand, whose mixed-integer rounding is the
// cut-set inequality. If some flows stay, it is a flow-cut-set inequality.
//
// A violated cut has little slack on the arcs that it crosses. So the links with most slack and the smallest
// multipliers are contracted, and the sets are the nodes, the clusters on the way, and all unions of the last
// few.
#include <bit>
#include <optional>

#include "bb/mip/cuts/base_row.hpp"
#include "bb/mip/cuts/flow_network.hpp"

namespace bw::mip {
namespace {

// The unions of the last clusters number two to this power.
constexpr std::size_t last_clusters = 5;
// Beyond this range of weights, one row would drown in another's rounding errors.
constexpr double largest_cut_set_weight = 1e6;
constexpr Work work_of_ordering_links{0, 40};
constexpr Work work_of_summing_demands{20, 4};
constexpr Work work_of_crossing_arcs{20, 6};

class CutSetRounder {
 public:
  CutSetRounder(const FlowNetworks& found, const SeparationInput& input, SeparationOutput& output)
      : found_(found),
        input_(input),
        output_(output),
        demands_(found.commodities),
        balance_(input),
        equation_(input),
        capacity_weights_(input.model_rows),
        row_(input) {}

  void separate(std::span<const int> nodes, bool is_undirected) {
    if (output_.is_spent()) return;
    demands_.clear();
    for (const int v : nodes) {
      output_.work += work_of_summing_demands.of(std::ssize(found_.nodes[v]));
      for (const auto& [i, commodity, weight] : found_.nodes[v])
        demands_.add(commodity, weight * input_.x[input_.n + i]);
    }
    if (is_undirected) return round_balances(nodes, true, true);
    round_balances(nodes, true, false);
    round_balances(nodes, false, true);
  }

 private:
  static bool is_moderate(double weight) {
    return std::abs(weight) <= largest_cut_set_weight && std::abs(weight) >= 1 / largest_cut_set_weight;
  }

  // Of the commodities that must enter the set, or leave it, or both. The flows that serve a demand get
  // negative coefficients.
  void round_balances(std::span<const int> nodes, bool entering, bool leaving) {
    balance_.clear();
    for (const int v : nodes) {
      for (const auto& [i, commodity, weight] : found_.nodes[v]) {
        const double demand = demands_[commodity];
        if (std::abs(demand) <= value_noise || !(demand > 0 ? entering : leaving)) continue;
        if (is_moderate(weight)) output_.work += balance_.add_row(i, demand > 0 ? -weight : weight);
      }
    }
    if (!weigh_capacities()) return;
    round_with_capacities(true);
    round_with_capacities(false);
  }

  // The weights that cancel the serving flows. False if no integer in those rows is fractional.
  bool weigh_capacities() {
    capacity_weights_.clear();
    output_.work += work_of_crossing_arcs.of(std::ssize(balance_.indices()));
    for (const int j : balance_.indices()) {
      if (j >= input_.n || balance_[j] > -negligible || found_.capacities[j].row < 0) continue;
      const int i = found_.capacities[j].row;
      const double weight = -balance_[j] / found_.capacities[j].entry;
      if (!is_moderate(weight) || std::abs(weight) <= std::abs(capacity_weights_[i])) continue;
      capacity_weights_.cancel(i);
      capacity_weights_.add(i, weight);
    }
    return std::ranges::any_of(capacity_weights_.indices(), [&](int i) {
      output_.work += std::ssize(input_.row_indices(i));
      return std::ranges::any_of(input_.row_indices(i), [&](int j) {
        return input_.integer[j] && distance_to_whole(input_.x[j]) > value_noise;
      });
    });
  }

  // The pure form takes every capacity and drops the flows that it can. The other takes only the full ones,
  // and leaves the flows to their nearest bounds.
  void round_with_capacities(bool pure) {
    equation_.clear();
    for (const int k : balance_.indices()) {
      if (balance_[k] != 0) equation_.add(k, balance_[k]);
    }
    for (const int i : capacity_weights_.indices()) {
      if (pure || input_.slack(input_.n + i) <= value_noise)
        output_.work += equation_.add_row(i, capacity_weights_[i]);
    }
    // Without a term that is never negative, the equation still holds as ≤ 0.
    for (const int k : equation_.indices()) {
      if (pure && k < input_.n && equation_[k] > 0 && input_.lower[k] == 0) equation_.cancel(k);
    }
    offer_rounding(equation_, 1, row_, input_, output_);
  }

  const FlowNetworks& found_;
  const SeparationInput& input_;
  SeparationOutput& output_;
  SparseSum demands_;  // By commodity.
  RowCombination balance_;
  RowCombination equation_;
  SparseSum capacity_weights_;  // By row.
  BaseRow row_;
};

class CutSetSeparator final : public Separator {
 public:
  void separate(const SeparationInput& input, SeparationOutput& output) override {
    if (!found_) found_ = find_flow_networks(input.structure, output.work);
    if (found_->networks.empty()) return;
    CutSetRounder rounder(*found_, input, output);
    NodeClusters clusters(found_->nodes.size());
    // The budget may not reach them all, so each round starts with another.
    std::ranges::rotate(found_->networks, found_->networks.begin() + 1);
    for (const FlowNetworks::Network& network : found_->networks) {
      if (output.is_spent()) return;
      output.work += work_of_ordering_links.of(std::ssize(network.links));
      const std::vector<PastCluster> merged = contract(network, input, clusters);
      separate_unions(network, clusters, rounder);
      for (const int v : network.nodes) rounder.separate(std::span(&v, 1), network.is_undirected);
      for (const auto& [node, size] : merged)
        rounder.separate(members_from(clusters, node, size), network.is_undirected);
    }
  }

 private:
  // A cluster as it once was. Merging appends, so its nodes still follow one another.
  struct PastCluster {
    int first_node;
    std::size_t size;
  };

  static std::span<const int> members_from(const NodeClusters& clusters, int node, std::size_t size) {
    return {std::ranges::find(clusters.with(node), node), size};
  }

  static double looseness(const FlowNetworks::Capacity& capacity, const SeparationInput& input) {
    if (capacity.row < 0) return infinity;
    const double price = input.row_multipliers.empty() ? 0 : input.row_multipliers[capacity.row];
    return std::abs(capacity.weight) * input.slack(input.n + capacity.row) -
           std::abs(price / capacity.weight);
  }

  // Returns the clusters that it forms.
  static std::vector<PastCluster> contract(const FlowNetworks::Network& network, const SeparationInput& input,
                                           NodeClusters& clusters) {
    std::vector<std::pair<double, int>> order;
    order.reserve(network.links.size());
    for (int k = 0; k < std::ssize(network.links); ++k)
      order.emplace_back(-looseness(network.links[k].capacity, input), k);
    std::ranges::sort(order);
    std::vector<PastCluster> merged;
    for (const auto& [tightness, k] : order) {
      if (network.nodes.size() - merged.size() <= last_clusters) break;
      const FlowNetworks::Link& link = network.links[k];
      if (clusters.merge(link.first, link.second))
        merged.push_back({clusters.with(link.first).front(), clusters.with(link.first).size()});
    }
    return merged;
  }

  static void separate_unions(const FlowNetworks::Network& network, const NodeClusters& clusters,
                              CutSetRounder& rounder) {
    std::vector<int> names;
    for (const int v : network.nodes) {
      if (clusters.of(v) == v) names.push_back(v);
    }
    std::vector<int> nodes;
    for (unsigned chosen = 1; chosen < 1U << names.size(); ++chosen) {
      if (std::has_single_bit(chosen)) continue;  // Those come as nodes or as clusters.
      nodes.clear();
      for (std::size_t k = 0; k < names.size(); ++k) {
        const std::vector<int>& members = clusters.with(names[k]);
        if ((chosen >> k & 1U) != 0) nodes.insert(nodes.end(), members.begin(), members.end());
      }
      rounder.separate(nodes, network.is_undirected);
    }
  }

  std::optional<FlowNetworks> found_;  // A separator serves one problem.
};

}  // namespace

const SeparatorKind network_separator{"network cuts", &Options::network_cuts,
                                      make_separator<CutSetSeparator>};

}  // namespace bw::mip
