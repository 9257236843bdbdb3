#include "bb/mip/cuts/flow_network.hpp"

#include <array>
#include <map>
#include <set>

namespace bw::mip {
namespace {

// Between fewer nodes, every cut is that of a single node, which rounding a row's path finds too.
constexpr std::size_t fewest_network_nodes = 4;
constexpr Work work_of_classifying_rows{0, 2};
constexpr Work work_of_growing_commodities{0, 4};
constexpr Work work_of_placing_a_row{100, 60};

class NetworkFinder {
 public:
  NetworkFinder(const Structure& structure, std::int64_t& work)
      : problem_(structure.problem),
        by_row_(structure.by_row),
        work_(work),
        n_(problem_.variables()),
        rows_(problem_.rows()) {}

  FlowNetworks find() {
    work_ += work_of_classifying_rows.of(by_row_.nonzeros());
    for (int i = 0; i < problem_.rows(); ++i) classify(i);
    const auto has = [&](Role role) { return std::ranges::find(rows_, role, &Row::role) != rows_.end(); };
    if (!has(Role::capacity) || !has(Role::transit)) return {};

    work_ += work_of_growing_commodities.of(by_row_.nonzeros());
    flows_.resize(n_);
    for (int i = 0; i < problem_.rows(); ++i) {
      if (rows_[i].role == Role::transit) grow_commodity(i);
    }
    if (!assign_capacities()) return {};

    // The most complete commodity lays out the nodes for the others.
    std::ranges::stable_sort(commodities_, std::greater(), &std::vector<int>::size);
    ends_.resize(n_, {-1, -1});
    for (std::vector<int>& commodity : commodities_) add_commodity(commodity);
    collect_networks();
    return std::move(found_);
  }

 private:
  // The first three may balance a flow, and are tried in this order. A transit row is an equation with both
  // signs.
  enum class Role : std::uint8_t { transit, terminal, inequality, capacity, none };
  struct Row {
    Role role = Role::none;
    double weight = 0;  // As in Balance or Capacity. Zero until it is known.
    int node = -1;      // Of a balance. For a capacity, the node that its first flow enters.
    int arc = -1;       // Of a capacity: its first integer, which all rows of one arc share.
    bool is_two_way = false;
  };
  struct Flow {
    int enters = -1;  // Rows.
    int leaves = -1;
    int commodity = -1;
  };

  double upward(int i) const { return problem_.upper[n_ + i] < infinity ? 1 : -1; }

  void classify(int i) {
    const std::span<const int> columns = by_row_.indices(i);
    const std::span<const double> a = by_row_.values(i);
    if (a.size() < 2) return;
    const bool is_uniform =
        std::ranges::all_of(a, [&](double entry) { return std::abs(entry) == std::abs(a[0]); });
    Row& row = rows_[i];
    if (problem_.lower[n_ + i] == problem_.upper[n_ + i]) {
      if (is_uniform) row.role = std::ranges::find(a, -a[0]) != a.end() ? Role::transit : Role::terminal;
      return;
    }
    for (std::size_t k = 0; k < a.size() && row.arc < 0; ++k) {
      if (upward(i) * a[k] < 0 && problem_.integer[columns[k]]) row.arc = columns[k];
    }
    if (row.arc >= 0) {
      row.role = Role::capacity;
    } else if (is_uniform && std::ranges::none_of(columns, [&](int j) { return problem_.integer[j] == 1; })) {
      row.role = Role::inequality;
    }
  }

  // Breadth first: each flow that has only one end gets the best row that fits as its other.
  void grow_commodity(int seed) {
    std::vector<int> members;
    if (join(seed, 1)) members.push_back(seed);
    std::vector<std::pair<Role, int>> candidates;  // With their places in the matrix.
    for (std::size_t next = 0; next < members.size(); ++next) {
      for (const int j : by_row_.indices(members[next])) {
        if (flows_[j].enters >= 0 && flows_[j].leaves >= 0) continue;
        candidates.clear();
        for (int k = problem_.a.start[j]; k < problem_.a.start[j + 1]; ++k) {
          const Role role = rows_[problem_.a.index[k]].role;
          if (role < Role::capacity) candidates.emplace_back(role, k);
        }
        std::ranges::sort(candidates);
        for (const auto& [role, k] : candidates) {
          const bool must_enter = flows_[j].enters < 0;
          if (!join(problem_.a.index[k], must_enter == (problem_.a.value[k] > 0) ? 1 : -1)) continue;
          members.push_back(problem_.a.index[k]);
          break;
        }
      }
    }
    if (!members.empty()) commodities_.push_back(std::move(members));
  }

  // Adds sign · row to the growing commodity if it fits. A row gets one chance.
  bool join(int i, double sign) {
    rows_[i].role = Role::none;
    const int commodity = static_cast<int>(commodities_.size());
    const auto end_at = [&](int k) -> int& {
      Flow& flow = flows_[by_row_.index[k]];
      return sign * by_row_.value[k] > 0 ? flow.enters : flow.leaves;
    };
    for (int k = by_row_.start[i]; k < by_row_.start[i + 1]; ++k) {
      const int owner = flows_[by_row_.index[k]].commodity;
      if (end_at(k) >= 0 || (owner >= 0 && owner != commodity)) return false;
    }
    for (int k = by_row_.start[i]; k < by_row_.start[i + 1]; ++k) {
      end_at(k) = i;
      flows_[by_row_.index[k]].commodity = commodity;
    }
    rows_[i].weight = sign / std::abs(by_row_.values(i)[0]);
    return true;
  }

  // Each flow takes the row that bounds the most flows. False if none between two nodes has one.
  bool assign_capacities() {
    found_.capacities.resize(n_);
    std::vector<int> most_flows(n_);
    bool has_inner_arc = false;
    for (int i = 0; i < problem_.rows(); ++i) {
      if (rows_[i].role != Role::capacity) continue;
      const int flows = bounded_flows(i);
      for (int k = by_row_.start[i]; k < by_row_.start[i + 1]; ++k) {
        const int j = by_row_.index[k];
        if (upward(i) * by_row_.value[k] < 0 || flows_[j].commodity < 0 || flows <= most_flows[j]) continue;
        most_flows[j] = flows;
        found_.capacities[j] = {.row = i, .entry = by_row_.value[k]};
        has_inner_arc = has_inner_arc || (flows_[j].enters >= 0 && flows_[j].leaves >= 0);
      }
    }
    return has_inner_arc;
  }

  // Zero unless integers alone provide the capacity.
  int bounded_flows(int i) const {
    int flows = 0;
    for (int k = by_row_.start[i]; k < by_row_.start[i + 1]; ++k) {
      const int j = by_row_.index[k];
      if (upward(i) * by_row_.value[k] > 0) {
        flows += flows_[j].commodity >= 0 ? 1 : 0;
      } else if (!problem_.integer[j]) {
        return 0;
      }
    }
    return flows;
  }

  void add_commodity(std::vector<int>& members) {
    // Long rows go first, since their nodes are the least in doubt.
    std::ranges::stable_sort(members, std::greater(), [&](int i) { return by_row_.length(i); });
    std::vector<int> columns;  // Those with a capacity.
    std::set<int> taken;
    for (const int i : members) {
      work_ += work_of_placing_a_row.of(by_row_.length(i));
      place(i, taken);
      for (const int j : by_row_.indices(i)) {
        if (found_.capacities[j].row >= 0 && flows_[j].enters == i) columns.push_back(j);
      }
    }
    const double factor = align(columns);
    for (const int i : members)
      found_.nodes[rows_[i].node].push_back({i, found_.commodities, factor * rows_[i].weight});
    ++found_.commodities;
  }

  // A row is the node at which most of its known arcs end, or else a new one.
  void place(int i, std::set<int>& taken) {
    std::vector<int> arcs;
    std::map<int, int> votes;
    int voters = 0;
    for (const int j : by_row_.indices(i)) {
      if (found_.capacities[j].row < 0) continue;
      arcs.push_back(rows_[found_.capacities[j].row].arc);
      bool has_voted = false;
      for (const int end : ends_[arcs.back()]) {
        if (end < 0 || taken.contains(end)) continue;
        ++votes[end];
        has_voted = true;
      }
      voters += has_voted ? 1 : 0;
    }
    const auto winner = std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; });
    int& node = rows_[i].node;
    if (winner != votes.end() && 2 * winner->second > voters) {
      node = winner->first;
    } else {
      node = static_cast<int>(found_.nodes.size());
      found_.nodes.emplace_back();
    }
    taken.insert(node);
    for (const int arc : arcs) {
      std::array<int, 2>& ends = ends_[arc];
      if (ends[0] != node && ends[1] < 0) ends[ends[0] < 0 ? 0 : 1] = node;
    }
  }

  // The factor that gives a commodity the direction and the units of those before it.
  double align(std::span<const int> columns) {
    int agreement = 0;
    double unit = 1;
    for (const int j : columns) {
      const FlowNetworks::Capacity& capacity = found_.capacities[j];
      const Row& row = rows_[capacity.row];
      if (row.weight != 0) unit = row.weight * capacity.entry;
      if (row.node >= 0) agreement += row.node == rows_[flows_[j].enters].node ? 1 : -1;
    }
    for (const int j : columns) {
      const FlowNetworks::Capacity& capacity = found_.capacities[j];
      Row& row = rows_[capacity.row];
      if (row.weight == 0) row.weight = unit / capacity.entry;
      const int head = agreement >= 0 ? flows_[j].enters : flows_[j].leaves;
      if (head < 0) continue;
      if (row.node < 0) row.node = rows_[head].node;
      row.is_two_way = row.is_two_way || row.node != rows_[head].node;
    }
    return agreement >= 0 ? unit : -unit;
  }

  std::vector<FlowNetworks::Link> distinct_links() {
    std::vector<FlowNetworks::Link> links;
    for (int j = 0; j < n_; ++j) {
      FlowNetworks::Capacity& capacity = found_.capacities[j];
      if (capacity.row >= 0) {
        const double weight = rows_[capacity.row].weight;
        capacity.weight = weight != 0 ? weight : 1 / capacity.entry;
      }
      if (flows_[j].enters < 0 || flows_[j].leaves < 0) continue;
      const auto [first, second] = std::minmax(rows_[flows_[j].enters].node, rows_[flows_[j].leaves].node);
      links.push_back({first, second, capacity});
    }
    const auto key = [](const FlowNetworks::Link& link) {
      return std::tuple(link.first, link.second, link.capacity.row);
    };
    std::ranges::stable_sort(links, {}, key);
    links.erase(std::ranges::unique(links, {}, key).begin(), links.end());
    return links;
  }

  // Only a network in which most links have a capacity is likely to have a cut that crosses no other.
  void collect_networks() {
    const std::vector<FlowNetworks::Link> links = distinct_links();
    NodeClusters components(found_.nodes.size());
    for (const FlowNetworks::Link& link : links) components.merge(link.first, link.second);
    std::map<int, FlowNetworks::Network> networks;
    for (const FlowNetworks::Link& link : links) networks[components.of(link.first)].links.push_back(link);
    for (auto& [node, network] : networks) {
      network.nodes = components.with(node);
      std::size_t capacitated = 0;
      std::size_t two_way = 0;
      for (const FlowNetworks::Link& link : network.links) {
        if (link.capacity.row < 0) continue;
        ++capacitated;
        two_way += rows_[link.capacity.row].is_two_way ? 1 : 0;
      }
      network.is_undirected = 2 * two_way > capacitated;
      if (network.nodes.size() >= fewest_network_nodes && 2 * capacitated > network.links.size())
        found_.networks.push_back(std::move(network));
    }
  }

  const Problem& problem_;
  const SparseMatrix& by_row_;
  std::int64_t& work_;
  int n_;
  std::vector<Row> rows_;
  std::vector<Flow> flows_;                    // By column.
  std::vector<std::vector<int>> commodities_;  // Their rows.
  std::vector<std::array<int, 2>> ends_;       // By arc: its nodes, as far as they are known.
  FlowNetworks found_;
};

}  // namespace

FlowNetworks find_flow_networks(const Structure& structure, std::int64_t& work) {
  return NetworkFinder(structure, work).find();
}

}  // namespace bw::mip
