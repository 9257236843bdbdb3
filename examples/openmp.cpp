// Solves beside and inside the caller's OpenMP region: which plants to run, for each of many demands.
// TBB and OpenMP do not share threads, so the caller divides the cores with the option `threads`.
// Prints: demand 400: cost 7020
// Prints: 200 of 200 demands can be met
#include <array>
#include <branchwork/solve.hpp>
#include <cstdio>

namespace {

struct Plant {
  double least, most, fixed_cost, unit_cost;
};

constexpr std::array<Plant, 4> plants = {
    {{100, 300, 1000, 10}, {50, 200, 400, 16}, {20, 100, 100, 25}, {10, 50, 20, 40}}};

bw::Model commitment(double demand) {
  bw::Model model;
  bw::Expression supply, cost;
  for (const Plant& plant : plants) {
    const bw::Variable on = model.add_binary(""), output = model.add_continuous("");
    model.add_constraint(output >= plant.least * on);
    model.add_constraint(output <= plant.most * on);
    supply += output;
    cost += plant.fixed_cost * on + plant.unit_cost * output + 0.0102 * square(output);
  }
  model.add_constraint(supply == demand);
  model.minimize(cost);
  return model;
}

}  // namespace

int main() {
  constexpr int demands = 200;
  int met = 0;
  bw::Result today;
#pragma omp parallel
  {
    // One thread solves today's model while the others start on the loop. With `threads = 1` a solve stays
    // on the thread that called it, and starts no other.
#pragma omp single nowait
    today = bw::solve(commitment(400), {.threads = 1});

#pragma omp for schedule(dynamic) reduction(+ : met)
    for (int k = 0; k < demands; ++k)
      met += bw::solve(commitment(50 + 3 * k), {.threads = 1}).status == bw::Status::optimal;
  }
  std::printf("demand 400: cost %.0f\n%d of %d demands can be met\n", today.objective.value(), met, demands);

  // Between regions the cores are free, and a solve may have them all.
  const bw::Result peak = bw::solve(commitment(640));
  std::printf("demand 640: cost %.0f\n", peak.objective.value());
}
