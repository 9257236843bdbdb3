// A small set for trying `bench` and `tune`, whose optima come from dynamic programming.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "branchwork/bench.hpp"
#include "branchwork/io.hpp"
#include "core/floating_point.hpp"
#include "core/numerics.hpp"

namespace bw {
namespace {

// A knapsack with two capacities and profits close to the weights.
double knapsack(Model& model, int items, Random& random) {
  const int capacity = 10 * items;
  std::vector<std::vector<int>> best(capacity + 1, std::vector<int>(capacity + 1));
  Expression weights;
  Expression volumes;
  Expression profits;
  for (int item = 0; item < items; ++item) {
    const int weight = random.between(5, 60);
    const int volume = random.between(5, 60);
    const int profit = 10 * (weight + volume) + random.between(50, 90);
    const Variable x = model.add_binary(fmt::format("take{}", item));
    weights += weight * x;
    volumes += volume * x;
    profits += profit * x;
    for (int w = capacity; w >= weight; --w) {
      for (int v = capacity; v >= volume; --v)
        best[w][v] = std::max(best[w][v], best[w - weight][v - volume] + profit);
    }
  }
  model.add_constraint("weight", weights <= capacity);
  model.add_constraint("volume", volumes <= capacity);
  model.maximize(profits);
  return best[capacity][capacity];
}

// Lot sizing without capacities: some optimum makes each lot for a run of periods (Wagner and Whitin).
double lot_sizing(Model& model, int periods, Random& random) {
  constexpr int most_demand = 100;
  std::vector<double> best = {0};
  std::vector<double> lot_from;  // The cost so far, if the last lot was made in that period.
  Expression cost;
  Expression stock;
  for (int t = 0; t < periods; ++t) {
    const int demand = random.between(10, most_demand);
    const int setup = random.between(200, 600);
    const Variable make = model.add_continuous(fmt::format("make{}", t));
    const Variable open = model.add_binary(fmt::format("open{}", t));
    const Variable keep = model.add_continuous(fmt::format("keep{}", t));
    model.add_constraint(stock + make - keep == demand);
    model.add_constraint(Expression(make) <= most_demand * periods * open);
    cost += setup * open + keep;
    stock = keep;
    lot_from.push_back(best.back() + setup);
    for (int from = 0; from <= t; ++from) lot_from[from] += demand * (t - from);
    best.push_back(std::ranges::min(lot_from));
  }
  model.minimize(cost);
  return best.back();
}

}  // namespace

void generate_models(const std::string& folder) {
  const NoTraps no_traps;
  std::error_code failure;
  std::filesystem::create_directories(folder, failure);
  if (failure) throw Error(fmt::format("{}: cannot make the folder: {}", folder, failure.message()));
  if (!std::filesystem::is_empty(folder))
    throw Error(fmt::format("{}: models are generated only into an empty folder", folder));
  std::string references;
  for (const int size : {20, 30, 40, 50}) {
    for (const auto& [kind, make] :
         {std::pair("knapsack", &knapsack), std::pair("lot-sizing", &lot_sizing)}) {
      Random random(size);
      Model model;
      model.set_name(fmt::format("{}-{}", kind, size));
      references += fmt::format("=opt= {} {}\n", model.name(), make(model, size, random));
      write_model(model, fmt::format("{}/{}.mps", folder, model.name()));
    }
  }
  write_file(folder + "/reference.solu", references);
}

}  // namespace bw
