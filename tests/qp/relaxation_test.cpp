#include "core/relaxation.hpp"

#include "lp/proofs/certificates.hpp"
#include "qp/allocations.hpp"
#include "qp/random_qp.hpp"
#include "qp/solve_qp.hpp"

namespace bw::qp {
namespace {

double optimum(const Problem& problem) {
  const Solution solution = solve_continuous(problem, dense_options(), {});
  if (solution.status == Status::optimal) return problem.objective(solution.values);
  EXPECT_TRUE(solution.status == Status::infeasible || solution.status == Status::unbounded)
      << solution.detail;
  return solution.status == Status::infeasible ? infinity : -infinity;
}

// Returns whether there is an optimum.
bool expect_fresh_answer(Relaxation& relaxation, const Problem& problem) {
  const double expected = optimum(problem);
  const Status status = relaxation.solve({});
  EXPECT_EQ(to_string(status), std::isfinite(expected) ? "optimal"
                               : expected > 0          ? "infeasible"
                                                       : "unbounded");
  if (status == Status::infeasible && !relaxation.farkas_ray().empty()) {
    EXPECT_TRUE(lp::is_farkas_ray(problem, relaxation.farkas_ray()));
  }
  if (status != Status::optimal) return false;
  EXPECT_NEAR(relaxation.objective(), expected, 1e-6 * (1 + std::abs(expected)));
  expect_kkt(problem, relaxation.values(), relaxation.multipliers());
  return true;
}

void change_bounds(Random& random, const Problem& original, Problem& problem, Relaxation& relaxation) {
  const int k = random.below(static_cast<int>(problem.lower.size()));
  const double cut = std::clamp<double>(random.between(-3, 4), original.lower[k], original.upper[k]);
  const int kind = random.below(6);
  problem.lower[k] = kind < 2 ? cut : original.lower[k];
  problem.upper[k] = kind == 1 || kind == 2 ? cut : original.upper[k];
  relaxation.set_bounds(k, problem.lower[k], problem.upper[k]);
}

class QpRelaxation : public testing::TestWithParam<RelaxationKind> {
 protected:
  static std::unique_ptr<Relaxation> make(const Problem& problem) {
    return make_relaxation(problem, {.relaxation = GetParam()});
  }
};

INSTANTIATE_TEST_SUITE_P(, QpRelaxation, testing::Values(RelaxationKind::dense, RelaxationKind::sparse),
                         [](const auto& test) {
                           return test.param == RelaxationKind::dense ? "dense" : "sparse";
                         });

TEST_P(QpRelaxation, AReSolveEqualsAFreshSolve) {
  for (int seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem original = random_qp(seed, seed % 3 > 0);
    Problem problem = original;
    auto relaxation = make(problem);
    Random random(seed);
    std::vector<std::vector<State>> history;
    for (int step = 0; step < 25 && !HasFailure(); ++step) {
      SCOPED_TRACE(step);
      if (!expect_fresh_answer(*relaxation, problem) && random.below(2) == 0) {
        problem = original;
        for (int k = 0; k < std::ssize(problem.lower); ++k)
          relaxation->set_bounds(k, problem.lower[k], problem.upper[k]);
      }
      history.emplace_back(relaxation->states().begin(), relaxation->states().end());
      for (int changes = random.between(1, 3); changes > 0; --changes)
        change_bounds(random, original, problem, *relaxation);
      const int event = random.below(12);
      if (event == 0) {
        for (State& state : history.back()) state = static_cast<State>(random.below(8));
      }
      if (event < 5) relaxation->set_states(event == 0 ? history.back() : history[random.below(step + 1)]);
      if (event == 5) relaxation->reset(random.below(2) == 0);
      if (event == 6) relaxation = relaxation->clone();
    }
  }
}

TEST_P(QpRelaxation, PenaltiesAndCutoffsAreValidBounds) {
  int positive = 0;
  for (int seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_qp(seed, true);
    const auto relaxation = make(problem);
    ASSERT_EQ(relaxation->solve({}), Status::optimal);
    const double parent = relaxation->objective();
    relaxation->save();
    for (int j = 0; j < std::min(6, problem.variables()); ++j) {
      const double value = relaxation->values()[j];
      const Penalties penalties = relaxation->penalties(j, value - 0.4, value + 0.6);
      for (const bool up : {false, true}) {
        Problem child = problem;
        (up ? child.lower[j] : child.upper[j]) = up ? value + 0.6 : value - 0.4;
        const double gain = optimum(child) - parent;
        const double penalty = up ? penalties.up : penalties.down;
        EXPECT_LE(penalty, gain + 1e-6);
        positive += penalty > 1e-3 && gain < infinity;
        if (gain < 1e-3 || gain == infinity) continue;
        relaxation->set_bounds(j, child.lower[j], child.upper[j]);
        if (problem.is_quadratic() || GetParam() == RelaxationKind::dense) {
          EXPECT_EQ(relaxation->solve({.cutoff = parent + 0.5 * gain}), Status::cutoff);
          EXPECT_GE(relaxation->objective(), parent + 0.5 * gain - 1e-9);
          EXPECT_LE(relaxation->objective(), parent + gain + 1e-6);
        }
        EXPECT_EQ(relaxation->solve({.cutoff = parent + gain + 1e-4}), Status::optimal);
        relaxation->restore();
        EXPECT_EQ(relaxation->objective(), parent);
      }
    }
  }
  EXPECT_GT(positive, 300);
}

TEST_P(QpRelaxation, RowsComeAndGo) {
  for (int seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem whole = random_qp(seed, true);
    const int n = whole.variables();
    const int kept = whole.rows() / 2;
    const SparseMatrix rows = whole.a.transposed();
    Problem part = whole;
    SparseMatrix part_rows{.rows = n};
    RowBatch rest{{.rows = n},
                  {whole.lower.begin() + n + kept, whole.lower.end()},
                  {whole.upper.begin() + n + kept, whole.upper.end()}};
    std::vector<std::uint8_t> remove;
    for (int i = 0; i < whole.rows(); ++i) {
      (i < kept ? part_rows : rest.coefficients).append_column(rows.indices(i), rows.values(i));
      remove.push_back(i >= kept);
    }
    part.a = part_rows.transposed();
    part.lower.resize(n + kept);
    part.upper.resize(n + kept);

    const auto relaxation = make(part);
    expect_fresh_answer(*relaxation, part);
    relaxation->add_rows(rest);
    expect_fresh_answer(*relaxation, whole);
    relaxation->remove_rows(remove);
    expect_fresh_answer(*relaxation, part);
  }
}

TEST(DenseRelaxation, TableauRowsHoldOneBasicIndex) {
  int checked = 0;
  for (int seed = 0; seed < 60; ++seed) {
    Problem problem = random_qp(seed, true);
    problem.hessian = {};
    const int n = problem.variables();
    const auto relaxation = make_relaxation(problem, dense_options());
    ASSERT_EQ(relaxation->solve({}), Status::optimal);
    std::vector<int> rows;
    std::vector<double> weights;
    for (int k = 0; k < n + problem.rows(); ++k) {
      if (!relaxation->tableau_weights(k, rows, weights)) continue;
      ++checked;
      std::vector<double> y(problem.rows());
      for (std::size_t e = 0; e < rows.size(); ++e) y[rows[e]] = weights[e];
      for (int other = 0; other < n + problem.rows(); ++other) {
        if (relaxation->states()[other] != State::free) continue;
        EXPECT_NEAR(other < n ? problem.a.dot(other, y) : -y[other - n], other == k ? 1 : 0, 1e-9) << seed;
      }
    }
  }
  EXPECT_GT(checked, 200);
}

TEST(DenseRelaxation, AReSolveAllocatesNothing) {
  for (int seed = 0; seed < 200; seed += 10) {
    const Problem original = random_qp(seed, true);
    Problem problem = original;
    const auto relaxation = make_relaxation(problem, dense_options());
    ASSERT_EQ(relaxation->solve({}), Status::optimal);
    relaxation->save();
    const std::vector<State> root(relaxation->states().begin(), relaxation->states().end());
    Random random(seed);
    const std::int64_t before = allocations();
    for (int step = 0; step < 300; ++step) {
      change_bounds(random, original, problem, *relaxation);
      if (step % 3 == 0) relaxation->set_states(root);
      if (relaxation->solve({}) == Status::optimal) {
        relaxation->penalties(0, relaxation->values()[0] - 0.5, relaxation->values()[0] + 0.5);
      } else {
        relaxation->restore();
      }
    }
    EXPECT_EQ(allocations(), before) << seed;
    relaxation->clone();
    EXPECT_GT(allocations(), before);
  }
}

}  // namespace
}  // namespace bw::qp
