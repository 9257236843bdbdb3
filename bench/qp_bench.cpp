// The dense QP solver: its factor updates, a cold and a warm solve, and nodes per second in a whole search.
#include <benchmark/benchmark.h>

#include <numeric>

#include "branchwork/solve.hpp"
#include "core/numerics.hpp"
#include "core/relaxation.hpp"
#include "qp/active_set/make_factorization.hpp"
#include "qp/solve_qp.hpp"

namespace {

// Least squares in n variables between 0 and 1, half of them binary, under random dense rows.
bw::Model least_squares(int n, int rows) {
  bw::Random random(n);
  bw::Model model;
  std::vector<bw::Variable> x(n);
  for (int j = 0; j < n; ++j) x[j] = j % 2 == 0 ? model.add_binary({}) : model.add_continuous({}, 0, 1);
  std::vector<std::vector<double>> columns(n, std::vector<double>(2 * static_cast<std::size_t>(n)));
  for (auto& column : columns) {
    for (double& entry : column) entry = random.uniform(-1, 1);
  }
  bw::Expression objective;
  std::vector<double> centre(n);
  for (double& entry : centre) entry = random.uniform(-0.2, 1.2);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      const double h = std::inner_product(columns[i].begin(), columns[i].end(), columns[j].begin(), 0.0);
      objective.quadratic.push_back({i, j, h});
      objective.linear.push_back({i, -2 * h * centre[j]});
    }
  }
  model.minimize(objective);
  for (int i = 0; i < rows; ++i) {
    bw::Expression row;
    for (int j = 0; j < n; ++j) row += random.uniform(-1, 1) * (x[j] - 0.5);
    model.add_constraint(row <= 1);
  }
  return model;
}

const bw::Options dense = {.threads = 1, .relaxation = bw::RelaxationKind::dense};

// One bound joins the working set and leaves it again, beside n / 4 working rows.
void factor_updates(benchmark::State& state) {
  const int n = static_cast<int>(state.range(0));
  const bw::qp::ScaledProblem problem(bw::to_problem(least_squares(n, n / 4)));
  const auto factors = bw::qp::make_factorization(problem, {});
  std::vector<bw::State> states(problem.size, bw::State::free);
  std::fill_n(states.begin() + problem.width, problem.m, bw::State::upper);
  factors->rebuild(states);
  int j = 0;
  for ([[maybe_unused]] auto step : state) {
    j = (j + 1) % n;
    if (factors->add(j)) factors->release(j);
  }
  state.SetItemsProcessed(2 * state.iterations());
}
BENCHMARK(factor_updates)->Arg(20)->Arg(70)->Arg(200);

void cold_qp(benchmark::State& state) {
  const int n = static_cast<int>(state.range(0));
  const bw::Problem problem = bw::to_problem(least_squares(n, n));
  for ([[maybe_unused]] auto step : state) benchmark::DoNotOptimize(bw::solve_continuous(problem, dense, {}));
}
BENCHMARK(cold_qp)->Arg(20)->Arg(70)->Arg(200)->Unit(benchmark::kMicrosecond);

// Each solve frees the variable that the last one fixed, and fixes the next.
void warm_qp(benchmark::State& state) {
  const int n = static_cast<int>(state.range(0));
  const auto relaxation =
      bw::make_relaxation(bw::to_problem(least_squares(n, static_cast<int>(state.range(1)))), dense);
  relaxation->solve({});
  int j = 0;
  for ([[maybe_unused]] auto step : state) {
    relaxation->set_bounds(j, 0, 1);
    j = (j + 2) % n;
    relaxation->set_bounds(j, 1, 1);
    if (relaxation->solve({}) != bw::Status::optimal) state.SkipWithError("a re-solve failed");
  }
  state.counters["steps"] = {static_cast<double>(relaxation->iterations()),
                             benchmark::Counter::kAvgIterations};
}
BENCHMARK(warm_qp)
    ->Args({20, 0})
    ->Args({70, 0})
    ->Args({70, 70})
    ->Args({200, 200})
    ->Unit(benchmark::kMicrosecond);

void miqp_nodes(benchmark::State& state) {
  const bw::Model model = least_squares(static_cast<int>(state.range(0)), static_cast<int>(state.range(1)));
  bw::Options options = dense;
  options.node_limit = 20000;
  double nodes = 0;
  for ([[maybe_unused]] auto step : state) nodes += static_cast<double>(bw::solve(model, options).nodes);
  state.counters["nodes"] = {nodes, benchmark::Counter::kIsRate};
}
BENCHMARK(miqp_nodes)->Args({80, 0})->Args({80, 40})->Unit(benchmark::kMillisecond);

}  // namespace
