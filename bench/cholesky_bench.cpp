// The sparse factorisation in floating-point operations a second; compare with kernel_peak. The argument is
// the number of threads.
#include <benchmark/benchmark.h>

#include <cstdlib>
#include <filesystem>

#include "core/io/formats.hpp"
#include "core/linalg/ldl.hpp"
#include "lp/interior/kkt_factors.hpp"

namespace {

void time_factorizations(benchmark::State& state, double operations,
                         const std::function<void(const bw::Team&)>& factorize) {
  bw::with_team(static_cast<int>(state.range(0)), [&](const bw::Team& team) {
    factorize(team);  // The first one also maps the memory.
    for ([[maybe_unused]] auto step : state) factorize(team);
  });
  state.counters["flops"] = {operations, benchmark::Counter::kIsIterationInvariantRate};
}

// The Laplacian on a cubic grid.
void cholesky_cube(benchmark::State& state) {
  constexpr int side = 40;
  constexpr int n = side * side * side;
  std::vector<bw::Triplet> entries;
  for (int j = 0; j < n; ++j) {
    for (const int step : {1, side, side * side}) {
      if (j / step % side > 0) entries.insert(entries.end(), {{j - step, j, -1}, {j, j - step, -1}});
    }
  }
  bw::linalg::Ldl ldl(bw::SparseMatrix::from_triplets(n, n, entries), {}, bw::lp::usual_interior_iterations);
  const std::vector<double> diagonal(n, 6);
  time_factorizations(state, ldl.operations(),
                      [&](const bw::Team& team) { ldl.factorize(diagonal, {}, team); });
}

// The normal equations of the interior method, with their assembly.
void cholesky_qap15(benchmark::State& state) {
  const char* models = std::getenv("BRANCHWORK_MODELS");
  const auto path = std::filesystem::path(models != nullptr ? models : ".") / "netlib/qap15.mps.gz";
  if (!std::filesystem::exists(path))
    return state.SkipWithError("BRANCHWORK_MODELS has no netlib/qap15.mps.gz");
  const bw::Problem problem = bw::to_problem(bw::io::read_mps_or_lp(path.string()));
  bw::lp::KktAnalysis analysis(problem);
  while (!analysis.is_finished()) analysis.advance({});
  const bw::lp::ReducedSystem& system = analysis.best().value();
  bw::lp::KktFactors factors(problem, system,
                             bw::linalg::Supernodes::of(system.pattern, system.ordering, {}).value());
  std::vector<double> diagonal(problem.variables(), 1);
  diagonal.resize(problem.lower.size(), -1e-6);
  time_factorizations(state, system.ordering.operations,
                      [&](const bw::Team& team) { factors.factorize(diagonal, team, {}); });
}

BENCHMARK(cholesky_cube)->Arg(1)->Arg(2)->UseRealTime()->Iterations(5)->Unit(benchmark::kMillisecond);
BENCHMARK(cholesky_qap15)->Arg(1)->Arg(2)->UseRealTime()->Iterations(5)->Unit(benchmark::kMillisecond);

}  // namespace
