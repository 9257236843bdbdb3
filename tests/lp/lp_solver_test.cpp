#include "branchwork/lp.hpp"

#include <gmock/gmock.h>

#include "branchwork/io.hpp"
#include "lp/basis_file.hpp"
#include "lp/random_problems.hpp"
#include "lp/sensitivity.hpp"
#include "lp/simplex/simplex.hpp"

namespace bw::lp {
namespace {

using testing::DoubleEq;
using testing::FieldsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

const Variable chairs{0};
const Variable tables{1};

// The optimum is 2 chairs and 6 tables, worth 36.
Model workshop() {
  Model model;
  model.set_name("workshop");
  model.add_continuous("chairs", 0, 4);
  model.add_continuous("tables");
  model.add_constraint("wood", 2 * tables <= 12);
  model.add_constraint("labour", 3 * chairs + 2 * tables <= 18);
  model.maximize(3 * chairs + 5 * tables);
  return model;
}

TEST(LpSolver, SolvesAgainAfterEachKindOfChange) {
  LpSolver program(workshop());
  EXPECT_DOUBLE_EQ(program.solve().objective.value(), 36);
  EXPECT_EQ(program.solve().iterations, 0);
  program.set_bounds(chairs, 0, 1);
  EXPECT_DOUBLE_EQ(program.solve().objective.value(), 33);
  program.set_cost(chairs, -1);
  const int total = program.add_constraint(chairs + tables <= 9);
  program.set_constraint_bounds(total, -infinity, 5);
  EXPECT_DOUBLE_EQ(program.solve().objective.value(), 25);
  program.remove_constraints(std::vector{0, total});
  EXPECT_DOUBLE_EQ(program.solve().objective.value(), 45);
  EXPECT_EQ(program.model().constraints()[0].name, "labour");
  program.set_constraint_bounds(0, -infinity, -1);
  EXPECT_THAT(program.solve().ray, testing::ElementsAre(testing::Lt(0)));
  program.set_constraint_bounds(0, 0, infinity);
  EXPECT_EQ(program.solve().status, Status::unbounded);
}

TEST(LpSolver, StopsAtACutoffInTheModelsSense) {
  LpSolver program(workshop());
  program.set_cutoff(37);
  EXPECT_EQ(program.solve().status, Status::cutoff);
  program.set_cutoff(35);
  EXPECT_EQ(program.solve().status, Status::optimal);
}

TEST(LpSolver, RefusesWhatIsNoLpSolver) {
  Model model = workshop();
  model.set_type(chairs, VariableType::integer);
  EXPECT_THAT([&] { LpSolver{model}; }, ThrowsMessage<Error>(HasSubstr("'chairs'")));
  LpSolver program(model, {.relax = true});
  EXPECT_THROW(program.add_constraint(chairs * tables <= 1), Error);
  EXPECT_THROW(program.set_cost(chairs, std::nan("")), Error);
  EXPECT_THROW(program.remove_constraints(std::vector{2}), Error);
  EXPECT_THROW(program.set_basis({}), Error);
  EXPECT_THROW(program.sensitivity(), Error);
  EXPECT_DOUBLE_EQ(program.solve().objective.value(), 36);
}

TEST(Sensitivity, MatchesRangesWorkedOutOnPaper) {
  LpSolver program(workshop());
  program.solve();
  const Sensitivity ranges = program.sensitivity();
  EXPECT_THAT(ranges.costs[0], FieldsAre(testing::DoubleNear(0, 1e-12), DoubleEq(7.5)));
  EXPECT_THAT(ranges.costs[1], FieldsAre(DoubleEq(2), infinity));
  EXPECT_THAT(ranges.constraints[0].upper, FieldsAre(DoubleEq(6), DoubleEq(18)));
  EXPECT_THAT(ranges.constraints[1].upper, FieldsAre(DoubleEq(12), DoubleEq(24)));
  EXPECT_THAT(ranges.variables[0].upper, FieldsAre(DoubleEq(2), infinity));
}

TEST(Sensitivity, TheBasisHoldsJustInsideEachRangeAndNotBeyond) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = random_problem(random, {.boxed = true});
    Simplex solved(problem, {});
    ASSERT_EQ(solved.solve({}), Status::optimal);
    const Sensitivity ranges = sensitivity(solved.tableau());
    const auto probe = [&](Range range, const auto& change) {
      for (const double way : {-1, 1}) {
        for (const double offset : {0.0, 1e-2}) {
          const double end = way > 0 ? range.highest : range.lowest;
          if (std::isinf(end)) continue;
          Simplex simplex = solved;
          change(simplex, end + way * offset);
          const bool same = simplex.solve({}) == Status::optimal &&
                            simplex.iterations() == solved.iterations() &&
                            (offset == 0 || std::ranges::equal(simplex.states(), solved.states()));
          EXPECT_EQ(same, offset == 0);
        }
      }
    };
    for (int j = 0; j < problem.variables(); ++j)
      probe(ranges.costs[j], [&](Simplex& simplex, double cost) { simplex.set_cost(j, cost); });
    for (int i = 0, k = problem.variables(); i < problem.rows(); ++i, ++k) {
      const bool together = problem.lower[k] == problem.upper[k];
      probe(ranges.constraints[i].upper, [&](Simplex& simplex, double upper) {
        simplex.set_bounds(k, together ? upper : problem.lower[k], upper);
      });
    }
  }
}

TEST(BasisFile, VersionOneIsWrittenAndRead) {
  LpSolver first(workshop());
  first.solve();
  EXPECT_EQ(format_basis(workshop(), first.basis()), read_text("lp/data/workshop.bas"));
  LpSolver second(workshop());
  second.set_basis(read_basis(workshop(), "lp/data/workshop.bas"));
  const Result result = second.solve();
  EXPECT_EQ(result.iterations, 0);
  EXPECT_DOUBLE_EQ(result.objective.value(), 36);
}

TEST(BasisFile, KeepsNamesWithBlanks) {
  Model model;
  const Variable x = model.add_continuous("an x");
  model.add_continuous("a y", 0, 1);
  model.add_constraint("a row", 1 * x <= 1);
  const Basis basis{{State::free, State::upper}, {State::upper}};
  EXPECT_THAT(parse_basis(model, {"b", format_basis(model, basis)}),
              FieldsAre(basis.variables, basis.constraints));
}

TEST(BasisFile, NamesTheLineOfAFault) {
  const auto fails = [](std::string_view text, const std::string& message) {
    EXPECT_THAT([&] { parse_basis(workshop(), {"b", text}); }, ThrowsMessage<Error>(HasSubstr(message)));
  };
  fails("NAME\n XU stools wood\nENDATA\n", "b:2: the model has no variable");
  fails("NAME\n XU chairs\nENDATA\n", "b:2: a name is missing");
  fails("NAME\n ZZ chairs\nENDATA\n", "b:2: expected");
  fails("NAME\n UL chairs\n", "without ENDATA");
  fails("* branchwork basis 2\nENDATA\n", "b:1: this basis file is newer");
}

}  // namespace
}  // namespace bw::lp
