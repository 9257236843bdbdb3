#include "bb/mip/heuristics/neighbourhoods.hpp"

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/heuristics/constraint_graph.hpp"
#include "bb/mip/heuristics/fixing.hpp"

namespace bw::mip {
namespace {

constexpr double tie_breaker = 0.01;         // Shuffles the variables whose keys agree.
constexpr double least_random_factor = 0.7;  // On a key, so that two calls near one point differ.
constexpr double radius_of_local_branching = 12;
// Proximity search asks for this share of the objective's size, and at least for the cutoff.
constexpr double share_to_gain = 0.005;

std::vector<Fractional> by_key(std::span<const int> open, std::span<const double> values, const auto& key) {
  std::vector<std::pair<double, int>> order;
  order.reserve(open.size());
  for (const int j : open) order.emplace_back(key(j), j);
  return in_order(std::move(order), values);
}

// RINS (Danna, Rothberg and Le Pape): first where the incumbent and the relaxed point agree.
std::vector<Fractional> by_agreement(HeuristicView& node, std::span<const int> open) {
  const std::span<const double> incumbent = node.incumbent();
  const std::span<const double> x = node.x();
  return by_key(open, incumbent,
                [&](int j) { return std::abs(x[j] - incumbent[j]) + tie_breaker * node.random().uniform(); });
}

// The same, with the largest reduced costs first, which leaves the core of a problem with many columns.
std::vector<Fractional> by_reduced_cost(HeuristicView& node, std::span<const int> open) {
  const std::span<const double> incumbent = node.incumbent();
  const std::span<const double> x = node.x();
  const std::span<const double> reduced_costs = node.reduced_costs();
  return by_key(open, incumbent, [&](int j) {
    const double difference = std::abs(x[j] - incumbent[j]);
    const double key = difference > value_noise ? difference : -std::abs(reduced_costs[j]) - negligible;
    return key * node.random().uniform(least_random_factor, 1);
  });
}

// RENS (Berthold): the roundings of the relaxed point. Integers that are whole there come first, by their
// reduced costs, and then the nearly whole ones.
std::vector<Fractional> by_integrality(HeuristicView& node, std::span<const int> open) {
  const std::span<const double> x = node.x();
  const std::span<const double> reduced_costs = node.reduced_costs();
  return by_key(open, x, [&](int j) {
    const double distance = distance_to_whole(x[j]);
    const double key = distance > value_noise ? distance : -std::abs(reduced_costs[j]) - negligible;
    return key * node.random().uniform(least_random_factor, 1);
  });
}

// Crossover (Rothberg): first where the incumbent agrees with two earlier ones.
std::vector<Fractional> by_ancestry(HeuristicView& node, std::span<const int> open) {
  const std::span<const double> incumbent = node.incumbent();
  const std::span<const std::vector<double>> pool = node.earlier_incumbents();
  const std::vector<double>& mother = pool[node.random().below(static_cast<int>(pool.size()))];
  const std::vector<double>& father = pool[node.random().below(static_cast<int>(pool.size()))];
  return by_key(open, incumbent, [&](int j) {
    const bool differs = mother[j] != incumbent[j] || father[j] != incumbent[j];
    return (differs ? 1 : 0) + node.random().uniform();
  });
}

// Mutation (Rothberg).
std::vector<Fractional> at_random(HeuristicView& node, std::span<const int> open) {
  return by_key(open, node.incumbent(), [&](int) { return node.random().uniform(); });
}

// Ruin and recreate. Where one of many binaries is 1, fixing zeros at random would leave no choice whole.
std::vector<Fractional> nonzeros_first(HeuristicView& node, std::span<const int> open) {
  const std::span<const double> incumbent = node.incumbent();
  return by_key(open, incumbent,
                [&](int j) { return (incumbent[j] == 0 ? 1 : 0) + node.random().uniform(); });
}

// Modellers list the variables of one period, machine or vehicle together.
std::vector<Fractional> around_an_index(HeuristicView& node, std::span<const int> open) {
  const int centre = open[node.random().below(static_cast<int>(open.size()))];
  return by_key(open, node.incumbent(), [&](int j) { return -std::abs(j - centre); });
}

template <Growth growth>
std::vector<Fractional> around_a_region(HeuristicView& node, std::span<const int> open) {
  const int seed = open[node.random().below(static_cast<int>(open.size()))];
  const std::vector<int> ranks = rank_by_nearness(node.structure(), seed, growth, node.random());
  node.charge(work_of_ranking_by_nearness.of(node.structure().by_row.nonzeros()));
  return by_key(open, node.incumbent(), [&](int j) { return -ranks[j]; });
}

// The distance from the incumbent, in those integers that it has at a bound, as aᵀx − limit.
Cut distance_from_incumbent(HeuristicView& node, std::span<const int> open) {
  const std::span<const double> incumbent = node.incumbent();
  Cut distance;
  for (const int j : open) {
    for (const Side side : Side::both(j)) {
      if (incumbent[j] != node.domain().global_bound(side)) continue;
      distance.add(j, -side.outward());
      distance.limit -= side.outward() * incumbent[j];
    }
  }
  return distance;
}

// Local branching (Fischetti and Lodi).
void limit_distance(HeuristicView& node, std::span<const int> open, SubModel& part) {
  part.row = distance_from_incumbent(node, open);
  part.row->limit += radius_of_local_branching;
}

// Proximity search (Fischetti and Monaci): the nearest point that is markedly better.
void minimise_distance(HeuristicView& node, std::span<const int> open, SubModel& part) {
  const Problem& problem = node.structure().problem;
  const Cut distance = distance_from_incumbent(node, open);
  part.cost.resize(problem.variables());
  for (int k = 0; k < distance.size(); ++k) part.cost[distance.index[k]] = distance.value[k];
  Cut& better = part.row.emplace();
  for (int j = 0; j < problem.variables(); ++j) {
    if (problem.cost[j] != 0) better.add(j, problem.cost[j]);
  }
  const double value = node.value_to_beat();
  better.limit = std::min(node.cutoff(), value - share_to_gain * std::abs(value)) - problem.offset;
}

using enum Neighbourhood::Needs;
constexpr bool Options::*own_flag = &Options::neighbourhood_search;

const Neighbourhood core{"LNS reduced costs", own_flag, relaxation | incumbent, by_reduced_cost};
const Neighbourhood crossover{"LNS crossover", own_flag, incumbent | earlier_incumbent, by_ancestry};
const Neighbourhood mutation{"LNS mutation", own_flag, incumbent, at_random};
const Neighbourhood ruin{"LNS ruin", own_flag, incumbent, nonzeros_first};
const Neighbourhood window{"LNS window", own_flag, incumbent, around_an_index};
const Neighbourhood ball{"LNS variable graph", own_flag, incumbent, around_a_region<Growth::breadth_first>};
const Neighbourhood rows{"LNS row graph", own_flag, incumbent, around_a_region<Growth::random_rows>};
const Neighbourhood local_branching{"LNS local branching", own_flag, incumbent | plain_problem,
                                    nonzeros_first, limit_distance};
const Neighbourhood proximity{"LNS proximity", own_flag, incumbent | plain_problem, at_random,
                              minimise_distance};

}  // namespace

const Neighbourhood rins_neighbourhood{"RINS", &Options::rins, relaxation | incumbent, by_agreement};
const Neighbourhood rens_neighbourhood{"RENS", &Options::rens, relaxation, by_integrality};

std::span<const Neighbourhood* const> all_neighbourhoods() {
  static constexpr std::array all = {
      &rins_neighbourhood, &rens_neighbourhood, &core,     &ball, &ruin, &rows, &window, &mutation,
      &crossover,          &local_branching,    &proximity};
  return all;
}

bool Neighbourhood::is_ready(HeuristicView& node) const {
  const auto lacks = [this](Needs need, bool is_there) { return (needs & need) != 0 && !is_there; };
  // Inside a neighbourhood, only those pay that the relaxation guides.
  if (!(node.options().*flag) || (flag == own_flag && node.is_in_sub_search())) return false;
  return !lacks(relaxation, node.has_relaxation()) && !lacks(incumbent, !node.incumbent().empty()) &&
         !lacks(earlier_incumbent, !node.earlier_incumbents().empty()) &&
         !lacks(plain_problem, node.structure().linear_objective && !node.has_handlers());
}

}  // namespace bw::mip
