#include "bb/mip/problem/residues.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "bb/mip/random_models.hpp"
#include "core/numerics.hpp"

namespace bw::testing {
namespace {

TEST(Residues, SolveSimultaneousCongruencesAtTheRoot) {
  const std::array<std::pair<int, int>, 4> congruences = {{{89, 7}, {101, 55}, {103, 2}, {149, 100}}};
  Model model;
  const Variable t = model.add_integer("t");
  for (const auto& [modulus, residue] : congruences)
    model.add_constraint(t - modulus * model.add_integer("") == residue);
  model.minimize(t);
  std::int64_t least = 100;
  while (!std::ranges::all_of(congruences, [&](auto pair) { return least % pair.first == pair.second; }))
    least += 149;
  const Result result = solve(model, {.threads = 1, .node_limit = 10});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.objective, least);
}

TEST(Residues, ProveThatUnboundedIntegersHaveNoPoint) {
  Model model;
  const Variable t = model.add_integer("t");
  model.add_constraint(t - 6 * model.add_integer("") == 1);
  model.add_constraint(t - 10 * model.add_integer("") == 4);
  EXPECT_EQ(solve(model, {.threads = 1, .presolve = false, .node_limit = 10}).status, Status::infeasible);
}

TEST(Residues, HoldForAPlantedPoint) {
  int classes = 0;
  for (int seed = 0; seed < 500; ++seed) {
    Random random(seed);
    Model model;
    std::vector<int> point;
    for (int j = 0; j < 5; ++j) {
      model.add_variable({"", -infinity, infinity, VariableType::integer});
      point.push_back(random.between(-1000, 1000));
    }
    for (int i = 0; i < 3; ++i) {
      Expression sum;
      double side = 0;
      for (int k = random.between(2, 3); k > 0; --k) {
        const int j = random.below(5);
        const int entry = random.between(-30, 30);
        sum += entry * Variable{j};
        side += entry * point[j];
      }
      model.add_constraint(sum == side);
    }
    const Problem problem = to_problem(model);
    const mip::Residues residues = mip::find_residues(problem, problem.a.transposed());
    EXPECT_FALSE(residues.is_contradictory) << "seed " << seed;
    for (const int j : residues.variables)
      EXPECT_EQ((point[j] - residues.classes[j].residue) % residues.classes[j].modulus, 0) << "seed " << seed;
    classes += static_cast<int>(residues.variables.size());
  }
  EXPECT_GT(classes, 500);
}

}  // namespace
}  // namespace bw::testing
