// The hot vector kernels in floating-point operations a second, beside the most that one core can do.
#include <benchmark/benchmark.h>

#include <numeric>

#include "core/kernels/blocks.hpp"
#include "core/kernels/kernels.hpp"

namespace {

namespace kernels = bw::kernels;

void report_operations(benchmark::State& state, double each) {
  state.counters["flops"] = {each, benchmark::Counter::kIsIterationInvariantRate};
}

using Pack2 = double __attribute__((vector_size(16)));
using Pack4 = double __attribute__((vector_size(32)));
using Pack8 = double __attribute__((vector_size(64)));

// Twelve independent chains of multiply-adds in registers hide the latency of each.
template <class Pack>
[[gnu::always_inline]] inline void multiply_add_chains(benchmark::State& state) {
  constexpr int chains = 12;
  constexpr int rounds = 1000;
  double seed = 0.5;
  for ([[maybe_unused]] auto step : state) {
    benchmark::DoNotOptimize(seed);
    const Pack factor = Pack{} + seed;
    Pack sums[chains];
#pragma GCC unroll 12
    for (int k = 0; k < chains; ++k) sums[k] = factor + static_cast<double>(k);
    for (int round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
      for (Pack& sum : sums) sum = sum * factor + factor;
    }
    Pack total = {};
#pragma GCC unroll 12
    for (const Pack& sum : sums) total += sum;
    benchmark::DoNotOptimize(total);
  }
  report_operations(state, 2.0 * rounds * chains * sizeof(Pack) / sizeof(double));
}

#ifdef __x86_64__
[[gnu::target("avx512f")]] void chains_avx512(benchmark::State& state) { multiply_add_chains<Pack8>(state); }
[[gnu::target("avx2,fma")]] void chains_avx2(benchmark::State& state) { multiply_add_chains<Pack4>(state); }
#endif

void kernel_peak(benchmark::State& state) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) return chains_avx512(state);
  if (__builtin_cpu_supports("fma")) return chains_avx2(state);
#endif
  multiply_add_chains<Pack2>(state);
}
BENCHMARK(kernel_peak);

// A square matrix, and two vectors of its order.
struct Operands {
  explicit Operands(const benchmark::State& state)
      : order(static_cast<int>(state.range(0))),
        stride(order | kernels::lanes),
        matrix(order * stride, 0.5),
        x(order, 0.25),
        y(order),
        index(order) {
    std::iota(index.begin(), index.end(), 0);
  }
  kernels::Rows rows() const { return {index, stride, order}; }

  int order;
  std::ptrdiff_t stride;
  kernels::Vector matrix;
  kernels::Vector x;
  kernels::Vector y;
  std::vector<int> index;
};

void kernel_rank_one(benchmark::State& state) {
  Operands in(state);
  for ([[maybe_unused]] auto step : state)
    kernels::table().rank_one(in.matrix.data(), in.rows(), 1, in.x.data(), in.x.data());
  report_operations(state, 2.0 * in.order * in.order);
}

void kernel_combine(benchmark::State& state) {
  Operands in(state);
  for ([[maybe_unused]] auto step : state)
    kernels::table().combine(in.matrix.data(), in.rows(), in.x.data(), in.y.data());
  report_operations(state, 2.0 * in.order * in.order);
}

void kernel_dots(benchmark::State& state) {
  Operands in(state);
  for ([[maybe_unused]] auto step : state)
    kernels::table().dots(in.matrix.data(), in.rows(), in.x.data(), in.y.data());
  report_operations(state, 2.0 * in.order * in.order);
}

void kernel_product(benchmark::State& state) {
  const Operands in(state);
  kernels::Vector out(in.matrix.size());
  kernels::Vector scratch(kernels::product_scratch);
  const kernels::BlockProduct product{.rows = in.order,
                                      .columns = in.order,
                                      .depth = in.order,
                                      .a = in.matrix.data(),
                                      .a_stride = in.stride,
                                      .b = in.matrix.data(),
                                      .b_stride = in.stride,
                                      .c = out.data(),
                                      .c_stride = in.stride};
  for ([[maybe_unused]] auto step : state) kernels::block_table().subtract_product(product, scratch.data());
  report_operations(state, 2.0 * in.order * in.order * in.order);
}

BENCHMARK(kernel_rank_one)->Arg(48)->Arg(200);
BENCHMARK(kernel_combine)->Arg(48)->Arg(200);
BENCHMARK(kernel_dots)->Arg(48)->Arg(200);
BENCHMARK(kernel_product)->Arg(48)->Arg(kernels::widest_block);

}  // namespace
