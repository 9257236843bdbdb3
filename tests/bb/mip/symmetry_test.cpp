#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>

#include "bb/mip/random_models.hpp"
#include "bb/mip/symmetry/automorphisms.hpp"
#include "bb/mip/symmetry/detection.hpp"
#include "bb/mip/symmetry/orbits.hpp"
#include "core/numerics.hpp"

namespace bw::testing {
namespace {

class Symmetry : public ::testing::Test {
 protected:
  void SetUp() override {
    if (!mip::can_find_automorphisms()) GTEST_SKIP() << "built without nauty";
  }
};

// Items go to identical machines, `copies` of each, for the least makespan. Variable item · machines +
// machine counts them. Some pairs may not share a machine.
Model identical_machines(int seed, int items, int machines, int copies = 1) {
  Random random(seed);
  Model model;
  std::vector<Expression> loads(machines);
  for (int item = 0; item < items; ++item) {
    const int length = 10 + 7 * item + random.below(7);
    Expression placed;
    for (Expression& load : loads) {
      const Variable count = model.add_variable({"", 0, static_cast<double>(copies), VariableType::integer});
      placed += count;
      load += length * count;
    }
    model.add_constraint(placed == copies);
    if (item == 0 || random.below(2) == 0) continue;
    const int other = random.below(item);
    for (int machine = 0; machine < machines; ++machine)
      model.add_constraint(Variable{item * machines + machine} + Variable{other * machines + machine} <=
                           copies);
  }
  const Variable makespan = model.add_variable({"", 0, infinity});
  for (const Expression& load : loads) model.add_constraint(load <= makespan);
  model.minimize(makespan);
  return model;
}

// Covers a ring by shifts of one pattern, so that its symmetries are rotations and no swaps.
Model ring_cover(int seed, int size) {
  Random random(seed);
  Model model;
  Expression chosen;
  for (int j = 0; j < size; ++j) chosen += model.add_binary("");
  const std::array offsets = {0, random.between(1, 3), random.between(4, 7), random.between(8, 11)};
  for (int j = 0; j < size; ++j) {
    Expression cover;
    for (const int offset : offsets) cover += Variable{(j + offset) % size};
    model.add_constraint(cover >= 1 + seed % 2);
  }
  model.minimize(chosen);
  return model;
}

std::vector<mip::Permutation> symmetries_of(const Model& model) {
  const Problem problem = to_problem(model);
  std::int64_t work = 0;
  std::vector<mip::Permutation> permutations = mip::find_generators({problem, true}, {}, work);
  mip::add_conjugates(permutations, problem.variables(), work);
  return permutations;
}

// Heuristics would hide a lost optimum.
const Options searching{.threads = 1, .cut_effort = 0, .heuristic_effort = 0};

double optimum_without_symmetry(const Model& model) {
  return solve(model, {.threads = 1, .symmetry = false}).objective.value();
}

TEST_F(Symmetry, IdleMachinesStayOneOrbit) {
  const Model model = identical_machines(0, 4, 6);
  const auto variables = static_cast<int>(model.variables().size());
  const mip::Symmetries symmetries(symmetries_of(model), variables);
  mip::Orbits orbits(symmetries, variables);
  orbits.add_decisions(std::array{mip::BoundChange::at_least(2, 1), mip::BoundChange::at_least(6 + 4, 1)});
  std::vector<mip::BoundChange> changes;
  orbits.spread(mip::BoundChange::at_most(12, 0), changes);
  std::vector<int> orbit;
  std::ranges::transform(changes, std::back_inserter(orbit), &mip::BoundChange::variable);
  std::ranges::sort(orbit);
  EXPECT_EQ(orbit, (std::vector{12, 13, 15, 17}));
}

TEST_F(Symmetry, TheLeastDifferenceBreaksIt) {
  Model model = identical_machines(0, 4, 2);
  EXPECT_EQ(symmetries_of(model).size(), 1);
  model.minimize(model.objective() + 1e-12 * Variable{0});
  EXPECT_TRUE(symmetries_of(model).empty());
}

TEST_F(Symmetry, KeepsTheOptimumInASmallerTree) {
  std::int64_t with = 0;
  std::int64_t without = 0;
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = seed % 3 == 0   ? ring_cover(seed / 3, 17 + seed % 11)
                        : seed % 3 == 1 ? identical_machines(seed, 9, 3 + seed % 2)
                                        : identical_machines(seed, 4, 4, 2 + seed % 2);
    Options options = searching;
    options.branching = static_cast<Branching>(seed / 3 % 3);
    options.threads = 1 + seed / 9 % 2;
    const Result result = solve(model, options);
    options.symmetry = false;
    const Result plain = solve(model, options);
    expect_optimum(model, result, {plain.objective.value()});
    with += result.nodes;
    without += plain.nodes;
  }
  EXPECT_LT(2 * with, without);
}

TEST_F(Symmetry, APoolHoldsMirrorImages) {
  const Model model = identical_machines(3, 5, 3);
  const Result result = solve(model, {.threads = 1, .pool_size = 6});
  ASSERT_EQ(result.pool.size(), 6);
  EXPECT_NEAR(result.pool.back().objective, optimum_without_symmetry(model), 1e-6);
}

TEST_F(Symmetry, LazyRowsMayTellMachinesApart) {
  const Model model = identical_machines(5, 8, 3);
  for (int machine = 0; machine < 3; ++machine) {
    const Constraint row = Expression(Variable{7 * 3 + machine}) >= 1;
    const Result result = solve(
        model, searching, {.lazy_constraints = [&](std::span<const double>) { return std::vector{row}; }});
    expect_optimum(model, result, {optimum_without_symmetry(model)});
    EXPECT_EQ(result.variables[7 * 3 + machine].value, 1);
  }
}

TEST_F(Symmetry, AStartCountsWhicheverMirrorImageItIs) {
  Model model = identical_machines(7, 8, 3);
  const Result best = solve(model, {.threads = 1});
  for (int shift = 0; shift < 3; ++shift) {
    for (int j = 0; j < 8 * 3; ++j)
      model.set_start(Variable{j}, best.variables[j / 3 * 3 + (j + shift) % 3].value);
    Options options = searching;
    options.solution_limit = 1;
    EXPECT_NEAR(solve(model, options).objective.value(), best.objective.value(), 1e-6);
  }
}

TEST_F(Symmetry, ACheckpointResumesWithOrWithoutIt) {
  const std::string path = ::testing::TempDir() + "symmetric.checkpoint";
  int stopped = 0;
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = identical_machines(seed, 10, 4);
    Options first = searching;
    first.symmetry = seed % 3 != 0;
    first.node_limit = 10;
    first.checkpoint = path;
    stopped += solve(model, first).status == Status::node_limit ? 1 : 0;
    Options second = searching;
    second.symmetry = seed % 3 != 1;
    second.resume = path;
    expect_optimum(model, solve(model, second), {optimum_without_symmetry(model)});
  }
  EXPECT_GT(stopped, 6);
  std::filesystem::remove(path);
}

}  // namespace
}  // namespace bw::testing
