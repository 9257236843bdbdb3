// What a call costs when the problem is tiny: set-up is then all that counts.
#include <benchmark/benchmark.h>

#include <Eigen/Cholesky>
#include <array>

#include "branchwork/qp.hpp"
#include "branchwork/solve.hpp"
#include "core/numerics.hpp"

namespace {

bw::Model diet(bw::VariableType type) {
  constexpr std::array<double, 6> prices = {3, 24, 13, 9, 20, 19};
  constexpr std::array<double, 6> servings = {4, 3, 2, 8, 2, 2};
  constexpr std::array<std::array<double, 6>, 3> content = {
      {{110, 205, 160, 160, 420, 260}, {4, 32, 13, 8, 4, 14}, {2, 12, 54, 285, 22, 80}}};
  constexpr std::array<double, 3> needs = {2000, 55, 800};
  bw::Model model;
  bw::Expression cost;
  for (int j = 0; j < 6; ++j) cost += prices[j] * model.add_variable({.upper = servings[j], .type = type});
  for (int i = 0; i < 3; ++i) {
    bw::Expression intake;
    for (int j = 0; j < 6; ++j) intake += content[i][j] * bw::Variable{j};
    model.add_constraint(intake >= needs[i]);
  }
  model.minimize(cost);
  return model;
}

void diet_problem(benchmark::State& state, bw::VariableType type) {
  const bw::Model model = diet(type);
  for ([[maybe_unused]] auto step : state) {
    if (bw::solve(model).status != bw::Status::optimal) state.SkipWithError("the solve failed");
  }
}
BENCHMARK_CAPTURE(diet_problem, whole_servings, bw::VariableType::integer)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(diet_problem, any_servings, bw::VariableType::continuous)->Unit(benchmark::kMicrosecond);

constexpr int order = 20;

Eigen::MatrixXd random_matrix(int rows, int columns, bw::Random& random) {
  return Eigen::MatrixXd::NullaryExpr(rows, columns, [&] { return random.uniform(-1, 1); });
}

Eigen::MatrixXd definite_matrix(bw::Random& random) {
  const Eigen::MatrixXd root = random_matrix(2 * order, order, random);
  return root.transpose().lazyProduct(root);
}

void eigen_cholesky_20(benchmark::State& state) {
  bw::Random random(1);
  const Eigen::MatrixXd matrix = definite_matrix(random);
  Eigen::LLT<Eigen::MatrixXd> factors(order);
  for ([[maybe_unused]] auto step : state) benchmark::DoNotOptimize(factors.compute(matrix).info());
}
BENCHMARK(eigen_cholesky_20)->Unit(benchmark::kMicrosecond);

// Each solve frees the variable that the last one fixed, and fixes the next.
void warm_qp_solver_20(benchmark::State& state) {
  bw::Random random(1);
  const Eigen::MatrixXd hessian = definite_matrix(random);
  const Eigen::MatrixXd a = random_matrix(static_cast<int>(state.range(0)), order, random);
  const Eigen::VectorXd cost = 20 * random_matrix(order, 1, random);
  const std::vector<double> lower(order, -1);
  const std::vector<double> upper(order, 1);
  const std::vector<double> row_upper(a.rows(), 1);
  bw::QpSolver solver(bw::DenseQp{.variables = order,
                                  .cost = bw::entries(cost),
                                  .hessian = bw::view(hessian),
                                  .lower = lower,
                                  .upper = upper,
                                  .a = a.rows() > 0 ? bw::view(a) : bw::MatrixView{},
                                  .row_upper = row_upper});
  int j = 0;
  for ([[maybe_unused]] auto step : state) {
    solver.set_bounds(j, -1, 1);
    j = (j + 1) % order;
    solver.set_bounds(j, 0, 0);
    if (solver.solve() != bw::Status::optimal) state.SkipWithError("a re-solve failed");
  }
  state.counters["steps"] = {static_cast<double>(solver.iterations()), benchmark::Counter::kAvgIterations};
}
BENCHMARK(warm_qp_solver_20)->ArgName("rows")->Arg(0)->Arg(20)->Unit(benchmark::kMicrosecond);

}  // namespace
