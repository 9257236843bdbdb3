#include <gmock/gmock.h>

#include <Eigen/SparseCore>
#include <cmath>

#include "branchwork/qp.hpp"

namespace bw {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;
using Values = std::vector<double>;
using enum State;

// One set of constraints under three objectives, with published solutions.
class SevenVariables : public testing::Test {
 protected:
  DenseQp constraints() const {
    return {.variables = 7,
            .lower = lower_,
            .upper = upper_,
            .a = MatrixView::by_rows(a_[0], 7, 7),
            .row_lower = row_lower_,
            .row_upper = row_upper_};
  }
  static void expect(const Result& result, const Values& x, const std::vector<State>& states,
                     const Values& multipliers) {
    ASSERT_EQ(result.variables.size(), 7);
    for (int k = 0; k < 14; ++k) {
      const Entry& entry = k < 7 ? result.variables[k] : result.constraints[k - 7];
      EXPECT_EQ(entry.state == superbasic ? State::free : entry.state, states[k]) << k;
      EXPECT_NEAR(entry.multiplier, multipliers[k], 6e-4 * std::abs(multipliers[k])) << k;
    }
    for (int j = 0; j < 7; ++j) EXPECT_NEAR(result.variables[j].value, x[j], 1e-8) << j;
  }
  static void expect_quadratic_minimum(const Result& result) {
    EXPECT_EQ(result.status, Status::locally_optimal);
    EXPECT_NEAR(result.objective.value(), 0.03703165, 1e-8);
    EXPECT_FALSE(result.bound);
    constexpr State off = State::free;
    expect(result, {-0.01, -0.06986465, 0.01825915, -0.02426081, -0.06200564, 0.01380544, 0.004066496},
           {lower, off, off, off, off, off, off, equal, off, upper, off, off, lower, lower},
           {0.47, 0, 0, 0, 0, 0, 0, -1.908, 0, -0.3144, 0, 0, 1.955, 1.972});
  }

  const double a_[7][7] = {{1, 1, 1, 1, 1, 1, 1},
                           {0.15, 0.04, 0.02, 0.04, 0.02, 0.01, 0.03},
                           {0.03, 0.05, 0.08, 0.02, 0.06, 0.01, 0},
                           {0.02, 0.04, 0.01, 0.02, 0.02, 0, 0},
                           {0.02, 0.03, 0, 0, 0.01, 0, 0},
                           {0.70, 0.75, 0.80, 0.75, 0.80, 0.97, 0},
                           {0.02, 0.06, 0.08, 0.12, 0.02, 0.01, 0.97}};
  const double h_[7][7] = {{2},
                           {0, 2},
                           {0, 0, 2, 2},
                           {0, 0, 2, 2},
                           {0, 0, 0, 0, 2},
                           {0, 0, 0, 0, 0, -2, -2},
                           {0, 0, 0, 0, 0, -2, -2}};
  const Values lower_ = {-0.01, -0.1, -0.01, -0.04, -0.1, -0.01, -0.01};
  const Values upper_ = {0.01, 0.15, 0.03, 0.02, 0.05, 1e25, 1e25};
  const Values row_lower_ = {-0.13, -1e25, -1e25, -1e25, -1e25, -0.0992, -0.003};
  const Values row_upper_ = {-0.13, -0.0049, -0.0064, -0.0037, -0.0012, 1e25, 0.002};
  const Values cost_ = {-0.02, -0.2, -0.2, -0.2, -0.2, 0.04, 0.04};
  const Values start_ = {-0.01, -0.03, 0, -0.01, -0.1, 0.02, 0.01};
};

TEST_F(SevenVariables, FeasiblePoint) {
  const Result result = solve_qp(constraints(), {}, {start_});
  ASSERT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.objective, 0);
  for (int i = 0; i < 7; ++i) {
    double value = 0;
    for (int j = 0; j < 7; ++j) value += a_[i][j] * result.variables[j].value;
    EXPECT_NEAR(value, std::clamp(value, row_lower_[i], row_upper_[i]), 1e-9);
    EXPECT_EQ(result.variables[i].value, std::clamp(result.variables[i].value, lower_[i], upper_[i]));
  }
}

TEST_F(SevenVariables, Linear) {
  DenseQp qp = constraints();
  qp.cost = cost_;
  const Result result = solve_qp(qp, {}, {start_});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.objective.value(), 0.02359648, 1e-8);
  constexpr State off = State::free;
  expect(result, {-0.01, -0.1, 0.03, 0.02, -0.06748534, -0.00228013, -0.0002345277},
         {lower, lower, upper, upper, off, off, off, equal, off, off, off, off, lower, lower},
         {0.3301, 0.014384, -0.090997, -0.076612, 0, 0, 0, -1.431, 0, 0, 0, 0, 1.501, 1.517});
}

TEST_F(SevenVariables, IndefiniteMatrixAndProduct) {
  for (const RelaxationKind kind : {RelaxationKind::dense, RelaxationKind::sparse}) {
    DenseQp qp = constraints();
    qp.cost = cost_;
    qp.hessian = MatrixView::by_rows(h_[0], 7, 7);
    expect_quadratic_minimum(solve_qp(qp, {.relaxation = kind}, {start_}));

    int calls_left = 1000;
    qp.hessian = {};
    qp.hessian_product = [&](std::span<const double> x, std::span<double> hx) {
      for (int k = 0; k < 49; ++k) hx[k / 7] += h_[k / 7][k % 7] * x[k % 7];
      return --calls_left > 0;
    };
    expect_quadratic_minimum(solve_qp(qp, {.relaxation = kind}, {start_}));
    for (const int calls : {1, 6}) {
      calls_left = calls;
      EXPECT_EQ(solve_qp(qp, {.relaxation = kind}, {start_}).status, Status::interrupted);
      EXPECT_EQ(calls_left, 0);
    }
  }
}

TEST_F(SevenVariables, TheLogListsIterationsAndTheTable) {
  DenseQp qp = constraints();
  qp.cost = cost_;
  std::string log;
  const Result logged =
      solve_qp(qp, {.log_level = 5}, {start_}, {[&](std::string_view line) { log += line; }});
  for (const char* part :
       {"crash-tolerance", "sum/objective", "2.3596", "working set pivots", "Multiplier", "optimal after"})
    EXPECT_THAT(log, HasSubstr(part));
  EXPECT_EQ(logged.iterations, solve_qp(qp, {}, {start_}).iterations);
}

TEST_F(SevenVariables, EachPhaseHasItsLimit) {
  DenseQp qp = constraints();
  qp.cost = cost_;
  const Result unstarted = solve_qp(qp, {.feasibility_iteration_limit = 0}, {start_});
  EXPECT_EQ(unstarted.status, Status::iteration_limit);
  EXPECT_FALSE(unstarted.objective);
  const Result feasible = solve_qp(qp, {.optimality_iteration_limit = 0}, {start_});
  EXPECT_EQ(feasible.status, Status::iteration_limit);
  EXPECT_GT(feasible.objective.value(), 0.0236);
}

TEST(QpApi, LeadingBlockFactorAndEigenViewsAgree) {
  // ½(x₀ + 2x₁)² + ½x₁² − x₀ − 3x₁ + x₂ with x₀ + x₁ − x₂ ≤ ¼ and x₂ ≥ 0 has its minimum at (−1, 1, 0)
  // without the row, which therefore does not bind.
  const Eigen::Vector3d cost(-1, -3, 1);
  const Values lower = {-infinity, -infinity, 0};
  const Values row_upper = {0.25};
  const Eigen::Matrix2d block{{1, 2}, {0, 5}};
  const Eigen::Matrix3d factor{{1, 2, 0}, {0, 1, 0}, {7, 7, 7}};
  const Eigen::RowVector3d row(1, 1, -1);
  DenseQp dense{.variables = 3,
                .cost = entries(cost),
                .hessian = view(block),
                .lower = lower,
                .a = view(row),
                .row_upper = row_upper};
  const Result by_block = solve_qp(dense);
  dense.hessian = view(factor.topRows(2));
  dense.hessian_form = HessianForm::factor;

  const Eigen::SparseMatrix<double> sparse_block = Eigen::Matrix2d{{1, 2}, {2, 5}}.sparseView();
  const Eigen::SparseMatrix<double, Eigen::RowMajor> sparse_row = row.sparseView();
  const SparseQp sparse{.variables = 3,
                        .cost = entries(cost),
                        .hessian = view(sparse_block),
                        .lower = lower,
                        .a = view(sparse_row),
                        .row_upper = row_upper};
  for (const Result& result : {by_block, solve_qp(dense), solve_qp(sparse)}) {
    ASSERT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(result.objective.value(), -1, 1e-9);
    EXPECT_NEAR(result.variables[0].value, -1, 1e-9);
    EXPECT_NEAR(result.variables[1].value, 1, 1e-9);
    EXPECT_NEAR(result.variables[2].multiplier, 1, 1e-9);
  }
}

TEST(QpApi, WeakMinimumDeadPointAndUnboundedAreToldApart) {
  const auto solve = [](const Values& h, const Values& lower, const Values& upper) {
    return solve_qp(DenseQp{
        .variables = 2, .hessian = MatrixView::by_rows(h.data(), 2, 2), .lower = lower, .upper = upper});
  };
  const Result weak = solve({1, 1, 1, 1}, {}, {});
  EXPECT_EQ(weak.status, Status::optimal);
  EXPECT_THAT(weak.detail, HasSubstr("weak"));
  EXPECT_EQ(solve({0, 1, 1, 0}, {0, 0}, {}).status, Status::stationary);
  EXPECT_EQ(solve({0, 1, 1, 0}, {}, {}).status, Status::unbounded);
  const Result corner = solve({0, -1, -1, 0}, {0, 0}, {1, 1});
  EXPECT_EQ(corner.status, Status::locally_optimal);
  EXPECT_EQ(corner.objective, -1);
}

TEST(QpApi, LeastInfeasibilityAndElasticBounds) {
  // x ≥ 4 twice, against x ≤ 1.
  const Values ones = {1, 1};
  const Values fours = {4, 4};
  DenseQp qp{.variables = 1,
             .upper = std::span(ones).first(1),
             .a = MatrixView::by_rows(ones.data(), 2, 1),
             .row_lower = fours};
  for (const RelaxationKind kind : {RelaxationKind::dense, RelaxationKind::sparse}) {
    const Result least = solve_qp(qp, {.relaxation = kind, .minimum_infeasibility = true});
    EXPECT_EQ(least.status, Status::infeasible);
    EXPECT_NEAR(least.variables.at(0).value, 4, 1e-7);
    EXPECT_EQ(least.variables.at(0).state, above);
    EXPECT_THAT(least.detail, HasSubstr("is 3"));
  }
  const Values weights = {infinity, 0.25, 0.5};
  qp.hessian = MatrixView::by_rows(ones.data(), 1, 1);
  qp.elastic_weights = weights;
  for (const RelaxationKind kind : {RelaxationKind::dense, RelaxationKind::sparse}) {
    const Result elastic = solve_qp(qp, {.relaxation = kind});
    EXPECT_EQ(elastic.status, Status::optimal);
    EXPECT_NEAR(elastic.variables.at(0).value, 0.75, 1e-7);
    EXPECT_EQ(elastic.constraints.at(1).state, below);
    EXPECT_NEAR(elastic.constraints.at(1).multiplier, 0.5, 1e-7);
  }
}

TEST(QpApi, NoVariablesIsAnOrdinaryProblem) {
  EXPECT_EQ(solve_qp(DenseQp{}).objective, 0);
  EXPECT_EQ(solve_qp(SparseQp{}).objective, 0);
}

TEST(QpApi, HessianIsOneTriangleOrSymmetric) {
  const Values cost = {-4, -5};
  const auto solve = [&](const Values& h, HessianForm form = HessianForm::symmetric) {
    return solve_qp(DenseQp{2, cost, MatrixView::by_rows(h.data(), 2, 2), form});
  };
  for (const Values& h : {Values{2, 1, 0, 2}, {2, 0, 1, 2}, {2, 1, 1, 2}, {2, 1, 1 + 1e-14, 2}})
    EXPECT_NEAR(solve(h).objective.value(), -7, 1e-9);
  const auto rejects = [&](const Values& h, HessianForm form, const char* message) {
    EXPECT_THAT([&] { solve(h, form); }, ThrowsMessage<Error>(HasSubstr(message)));
  };
  rejects({2, 1, 1.5, 2}, HessianForm::symmetric, "hessian(1, 0) is 1.5 but hessian(0, 1) is 1");
  rejects({2, 1, std::nan(""), 2}, HessianForm::symmetric, "hessian(1, 0) is nan");
  rejects({2, 1, 1, 2}, HessianForm::factor, "factor(1, 0) is 1");
  const Values mixed = {2, 1, 0, 0, 2, 0, 0, 1, 2};
  EXPECT_THROW(solve_qp(DenseQp{3, {}, MatrixView::by_rows(mixed.data(), 3, 3)}), Error);
}

TEST(QpApi, BadInputNamesItsPlace) {
  const Values good = {1, 2};
  const Values zeros = {0, 0};
  const Values bad = {1, std::nan("")};
  const std::vector<int> start = {0, 1, 2};
  const std::vector<int> index = {0, 3};
  const auto rejects = [](const auto& qp, const char* message) {
    EXPECT_THAT([&] { solve_qp(qp); }, ThrowsMessage<Error>(HasSubstr(message)));
  };
  rejects(DenseQp{.variables = 2, .cost = bad}, "cost[1]");
  rejects(DenseQp{.variables = 3, .cost = good}, "2 entries, not 3");
  rejects(DenseQp{.variables = 2, .lower = good, .upper = zeros}, "variable 0");
  rejects(DenseQp{.variables = 2, .a = MatrixView::by_rows(bad.data(), 1, 2)}, "a(0, 1)");
  rejects(DenseQp{.variables = 2, .hessian = MatrixView::by_rows(good.data(), 1, 2)}, "square");
  rejects(SparseQp{.variables = 2, .a = {1, 2, start, index, good}}, "a.index[1]");
  const auto overflows = [](std::span<const double> /*x*/, std::span<double> hx) {
    hx[0] = infinity;
    return true;
  };
  rejects(SparseQp{.variables = 2, .hessian_product = overflows}, "product[0]");
}

TEST(QpSolver, FollowsItsBoundsAndStopsAtTheCutoff) {
  Values h = {2, 0, 0, 2};
  const DenseQp qp{.variables = 2, .hessian = MatrixView::by_rows(h.data(), 2, 2)};
  QpSolver resolver(qp);
  resolver.set_bounds(0, 3, infinity);
  EXPECT_EQ(resolver.solve(5), Status::cutoff);
  EXPECT_EQ(resolver.solve(), Status::optimal);
  EXPECT_NEAR(resolver.objective(), 9, 1e-12);
  EXPECT_NEAR(resolver.multipliers()[0], 6, 1e-12);
  EXPECT_EQ(resolver.states()[0], lower);
  resolver.set_bounds(0, -1, 1);
  EXPECT_EQ(resolver.solve(), Status::optimal);
  EXPECT_NEAR(resolver.values()[0], 0, 1e-12);
  EXPECT_THROW(resolver.set_bounds(2, 0, 1), Error);
  h[3] = -1;
  EXPECT_THROW(QpSolver{qp}, Error);
}

}  // namespace
}  // namespace bw
