#include <gtest/gtest.h>

#include <algorithm>

#include "bb/mip/clauses/search.hpp"
#include "bb/mip/random_models.hpp"
#include "core/numerics.hpp"

namespace bw::testing {
namespace {

using mip::clauses::Search;

// The optimum by the clause search alone, for whole costs and no continuous variables.
std::optional<double> optimum_by_clauses(const Model& model, std::int64_t* conflicts = nullptr) {
  const Problem problem = to_problem(model);
  Search search(mip::Structure(problem, true), mip::clauses::Sums::encoded);
  std::optional<double> best;
  while (search.run(unlimited, unlimited, {}) == Search::Outcome::leaf) {
    const PointCheck checked = check(model, search.point());
    EXPECT_EQ(checked.violation, 0);
    EXPECT_LT(checked.objective, best.value_or(infinity));
    if (checked.objective >= best.value_or(infinity)) break;
    best = checked.objective;
    search.set_cutoff(*best - 0.5);
  }
  EXPECT_TRUE(search.is_sound());
  if (conflicts != nullptr) *conflicts += search.conflicts();
  return best;
}

// Short rows of every sense, with fractional entries too, over binaries and integers of either sign.
Model random_integer_model(int seed) {
  Random random(seed);
  Model model;
  std::vector<Variable> x;
  Expression objective;
  for (int j = 0; j < 18; ++j) {
    const bool is_binary = random.below(3) > 0;
    const double lower = is_binary ? 0 : random.between(-6, 2);
    x.push_back(model.add_variable(
        {"", lower, lower + (is_binary ? 1 : random.between(2, 12)), VariableType::integer}));
    objective += random.between(-9, 9) * x.back();
  }
  for (int i = 0; i < 14; ++i) {
    const double unit = random.below(3) == 0 ? 0.25 : 1;
    Expression sum;
    double middle = 0;
    for (int k = random.between(2, 7); k > 0; --k) {
      const Variable variable = x[random.below(18)];
      const double entry = unit * random.between(-5, 5);
      const Column& column = model.variables()[variable.index];
      sum += entry * variable;
      middle += entry * std::floor((column.lower + column.upper + seed % 2) / 2);
    }
    model.add_constraint(i % 7 == 0 ? sum == middle : sum <= middle + random.between(-2, 3));
  }
  // Choices of one binary in four or five, which the rows above and the objective weigh in part.
  std::erase_if(x, [&](Variable variable) {
    return model.variables()[variable.index].lower != 0 || model.variables()[variable.index].upper != 1;
  });
  for (std::size_t first = 0; seed % 3 > 0 && first + 5 <= x.size(); first += 4) {
    Expression chosen;
    for (const Variable variable : std::span(x).subspan(first, 3 + seed % 3)) chosen += variable;
    model.add_constraint(chosen == 1);
  }
  model.minimize(objective);
  return model;
}

const Options tree_alone{.threads = 1, .heuristic_effort = 0};
// So much effort that the heuristics start before the first relaxation.
const Options eager{.threads = 1, .cut_effort = 0, .heuristic_effort = 100, .emphasis = Emphasis::points};

std::int64_t effect_in(const Result& result, std::string_view name) {
  const auto entry = std::ranges::find(result.statistics, name, &TechniqueStatistics::name);
  return entry == result.statistics.end() ? 0 : entry->effect;
}

TEST(ClauseSearch, AgreesWithTheTree) {
  int feasible = 0;
  std::int64_t conflicts = 0;
  constexpr int models = 400;
  for (int seed = 0; seed < models; ++seed) {
    const Model model = random_integer_model(seed);
    const Result known = solve(model, tree_alone);
    EXPECT_EQ(optimum_by_clauses(model, &conflicts), known.objective) << "seed " << seed;
    feasible += known.objective ? 1 : 0;
  }
  EXPECT_GT(feasible, models / 10);
  EXPECT_LT(feasible, models);
  EXPECT_GT(conflicts, models);
}

// It takes enough conflicts that clauses are forgotten on the way.
TEST(ClauseSearch, FindsNoRoomForNinePigeonsInEightHoles) {
  constexpr int holes = 8;
  Model model;
  std::vector<Expression> in_hole(holes);
  for (int pigeon = 0; pigeon <= holes; ++pigeon) {
    Expression housed;
    for (Expression& hole : in_hole) {
      const Variable sits = model.add_binary("");
      housed += sits;
      hole += sits;
    }
    model.add_constraint(housed >= 1);
  }
  for (const Expression& hole : in_hole) model.add_constraint(hole <= 1);
  std::int64_t conflicts = 0;
  EXPECT_EQ(optimum_by_clauses(model, &conflicts), std::nullopt);
  EXPECT_GT(conflicts, 5000);
}

Model job_shop(int seed, int size, double unit) {
  Random random(seed);
  Model model;
  const double horizon = 10.0 * size * size * unit;
  const Variable makespan = model.add_variable({"", 0, horizon});
  std::vector<std::vector<std::pair<Variable, double>>> on_machine(size);
  for (int job = 0; job < size; ++job) {
    Expression ready;
    const int first = random.below(size);
    for (int step = 0; step < size; ++step) {
      const Variable start = model.add_variable({"", 0, horizon});
      const double length = unit * random.between(1, 10);
      model.add_constraint(start >= ready);
      ready = start + length;
      auto& others = on_machine[(first + step) % size];
      for (const auto& [other, its_length] : others) {
        const Variable is_first = model.add_binary("");
        model.add_constraint(start + length <= other + horizon * (1 - is_first));
        model.add_constraint(other + its_length <= start + horizon * is_first);
      }
      others.emplace_back(start, length);
    }
    model.add_constraint(makespan >= ready);
  }
  model.minimize(makespan);
  return model;
}

TEST(ClauseSearch, SchedulesContinuousTimes) {
  std::int64_t clauses = 0;
  for (int seed = 0; seed < 12; ++seed) {
    const Model model = job_shop(seed, 5, seed % 2 == 0 ? 1 : 0.37);
    const Result result = solve(model, eager);
    expect_optimum(model, result, {solve(model, tree_alone).objective.value()});
    clauses += effect_in(result, "learnt clauses");
  }
  EXPECT_GT(clauses, 0);
}

TEST(EagerHeuristics, KeepTheOptimum) {
  for (int shape = 0; shape < shapes; ++shape) {
    for (int seed = 0; seed < 10; ++seed) {
      SCOPED_TRACE(::testing::Message() << "shape " << shape << ", seed " << seed);
      const Model model = random_model(static_cast<Shape>(shape), seed);
      expect_optimum(model, solve(model, eager), enumerate(model));
    }
  }
}

TEST(EagerHeuristics, EachFindsSolutionsUnlessTurnedOff) {
  const std::array<std::pair<const char*, bool Options::*>, 5> heuristics = {
      {{"fix and propagate", &Options::fix_and_propagate},
       {"local search", &Options::local_search},
       {"feasibility pump", &Options::feasibility_pump},
       {"clause search", &Options::clause_search},
       {"neighbourhood search", &Options::neighbourhood_search}}};
  Options none = eager;
  none.work_limit = 20'000'000;
  none.feasibility_jump = none.rounding = none.diving = none.rens = none.rins = false;
  for (const auto& [name, flag] : heuristics) none.*flag = false;
  for (const auto& [name, flag] : heuristics) {
    const auto solutions = [name = name](const Options& options) {
      std::int64_t sum = 0;
      for (int seed = 0; seed < 3; ++seed)
        sum += effect_in(solve(random_model(Shape::knapsack, seed, 120), options), name);
      return sum;
    };
    Options options = none;
    options.feasibility_jump = flag == &Options::neighbourhood_search;  // It needs a point to start from.
    EXPECT_EQ(solutions(options), 0) << name;
    options.*flag = true;
    EXPECT_GT(solutions(options), 0) << name;
  }
}

TEST(EagerHeuristics, ReportAPointBeforeTheRootRelaxation) {
  std::vector<std::string> events;
  Options options = eager;
  options.feasibility_jump = false;
  options.node_limit = 1;
  options.work_limit = 50'000'000;
  solve(job_shop(1, 8, 1), options,
        {.on_root = [&](const auto&) { events.emplace_back("root"); },
         .on_incumbent = [&](const auto&) { events.emplace_back("point"); }});
  ASSERT_FALSE(events.empty());
  EXPECT_EQ(events.front(), "point");
}

}  // namespace
}  // namespace bw::testing
