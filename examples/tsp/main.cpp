// The travelling salesman problem with lazy subtour rows: tsp FILE [SECONDS]
// Test arguments: tsp/two_towns.tsp
// Prints: optimal 260
//
// A binary for each edge, and two edges at each city. The rule that every proper subset S of the cities
// holds at most |S| − 1 edges has too many rows to write down, so callbacks supply the violated ones.
#include <algorithm>
#include <branchwork/solve.hpp>
#include <iostream>

#include "tsplib.hpp"

namespace {

int edge(int i, int j) { return i > j ? i * (i - 1) / 2 + j : j * (j - 1) / 2 + i; }

bw::Constraint subtour_row(const std::vector<int>& group, int cities) {
  std::vector<int> rest;
  for (int i = 0; i < cities; ++i) {
    if (std::ranges::find(group, i) == group.end()) rest.push_back(i);
  }
  const std::vector<int>& smaller = group.size() <= rest.size() ? group : rest;
  bw::Expression inside;
  for (const int i : smaller) {
    for (const int j : smaller) {
      if (j < i) inside += bw::Variable{edge(i, j)};
    }
  }
  return inside <= static_cast<double>(smaller.size()) - 1;
}

// The minimum-cut phases of Stoer and Wagner. Each ends with a group of cities, and a group that is
// joined to the rest by less than 2 violates its row.
std::vector<bw::Constraint> violated_subtours(std::span<const double> x, int cities) {
  Distances weight(cities, std::vector<double>(cities));
  std::vector<std::vector<int>> group(cities);
  std::vector<int> alive;
  for (int i = 0; i < cities; ++i) {
    for (int j = 0; j < i; ++j) weight[i][j] = weight[j][i] = x[edge(i, j)];
    group[i] = {i};
    alive.push_back(i);
  }
  std::vector<bw::Constraint> rows;
  for (; alive.size() > 1; alive.pop_back()) {
    std::vector<double> attachment(cities);
    for (auto next = alive.begin(); next != alive.end(); ++next) {
      std::iter_swap(next,
                     std::ranges::max_element(next, alive.end(), {}, [&](int i) { return attachment[i]; }));
      for (auto other = next + 1; other != alive.end(); ++other) attachment[*other] += weight[*next][*other];
    }
    const int last = alive.back();
    const int before = alive[alive.size() - 2];
    if (attachment[last] < 2 - 1e-3) rows.push_back(subtour_row(group[last], cities));
    group[before].insert(group[before].end(), group[last].begin(), group[last].end());
    for (const int i : alive) weight[i][before] = weight[before][i] += weight[last][i];
  }
  return rows;
}

bw::Model tour_model(const Distances& distance) {
  const int cities = static_cast<int>(distance.size());
  bw::Model model;
  bw::Expression length;
  std::vector<bw::Expression> degree(cities);
  for (int i = 0; i < cities; ++i) {
    for (int j = 0; j < i; ++j) {
      const bw::Variable used = model.add_binary("");
      length += distance[i][j] * used;
      degree[i] += used;
      degree[j] += used;
    }
  }
  for (const bw::Expression& edges : degree) model.add_constraint(edges == 2);
  model.minimize(length);
  return model;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 2) throw bw::Error("usage: tsp FILE [SECONDS]");
  const Distances distance = read_tsplib(argv[1]);
  const int cities = static_cast<int>(distance.size());
  const auto subtours = [cities](std::span<const double> x) { return violated_subtours(x, cities); };

  const bw::Result result =
      bw::solve(tour_model(distance), {.time_limit = argc > 2 ? std::stod(argv[2]) : bw::infinity},
                {.lazy_constraints = subtours, .user_cuts = subtours});

  std::cout << to_string(result.status) << ' ' << result.objective.value_or(bw::infinity) << " after "
            << result.nodes << " nodes in " << result.seconds << " s\n";
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
