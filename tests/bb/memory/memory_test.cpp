// Replaces operator new for this test program, so that memory runs out at a chosen allocation.
#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include <atomic>
#include <cstdlib>

#include "branchwork/solve.hpp"
#include "core/numerics.hpp"

namespace {

std::atomic<std::int64_t> made = 0;
std::atomic<std::int64_t> alive = 0;
std::atomic<std::int64_t> first_failure = bw::unlimited;
std::atomic<std::int64_t> last_failure = bw::unlimited;

void* allocate(std::size_t size, std::size_t alignment = alignof(std::max_align_t)) {
  const std::int64_t number = made++;
  if (number >= first_failure && number <= last_failure) return nullptr;
  ++alive;
  return std::aligned_alloc(alignment, (size / alignment + 1) * alignment);
}

void* or_throw(void* memory) { return memory != nullptr ? memory : throw std::bad_alloc(); }

void release(void* memory) {
  if (memory != nullptr) --alive;
  std::free(memory);
}

}  // namespace

void* operator new(std::size_t size) { return or_throw(allocate(size)); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept { return allocate(size); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return or_throw(allocate(size, static_cast<std::size_t>(alignment)));
}
void operator delete(void* memory) noexcept { release(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { release(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { release(memory); }
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  release(memory);
}

namespace bw {
namespace {

enum class Objective : std::uint8_t { linear, quadratic, nonlinear };

Model knapsacks(int size, Objective kind) {
  Random random(size);
  Model model;
  Expression objective;
  std::vector<Expression> rows(4);
  for (int j = 0; j < size; ++j) {
    const Variable x = j % 8 == 0 ? model.add_continuous("", 0, 1) : model.add_binary("");
    for (Expression& row : rows) row += random.between(10, 60) * x;
    objective -= random.between(40, 60) * x;
    if (kind == Objective::quadratic) objective += square(x - 2 * Variable{j / 2}) + square(x);
    if (kind == Objective::nonlinear) objective += exp(2 * x);
  }
  for (const Expression& row : rows) model.add_constraint(row <= 15 * size);
  model.minimize(objective);
  return model;
}

// Fails at `points` places across a solve, for one allocation or for all that follow. The solve must
// throw std::bad_alloc or give a true answer. Returns how often it kept a solution at the memory limit.
int expect_clean_ends(const Model& model, const Options& options, int points) {
  const std::int64_t before = made;
  const double optimum = solve(model, options).objective.value();
  const std::int64_t needed = made - before;
  int thrown = 0;
  int kept = 0;
  for (int point = 0; point < points; ++point) {
    SCOPED_TRACE(point);
    const std::int64_t alive_before = alive;
    first_failure = made + needed * point / points;
    last_failure = point % 3 == 0 ? unlimited : first_failure.load();
    try {
      const Result result = solve(model, options);
      first_failure = unlimited;
      EXPECT_TRUE(result.status == Status::optimal || result.status == Status::memory_limit);
      EXPECT_LE(result.bound.value_or(-infinity), optimum + 1e-3);
      EXPECT_GE(result.objective.value_or(infinity), optimum - 1e-3);
      EXPECT_TRUE(result.status != Status::optimal || result.objective.value() <= optimum + 1e-3);
      kept += result.status == Status::memory_limit && result.objective ? 1 : 0;
    } catch (const std::bad_alloc&) {
      first_failure = unlimited;
      ++thrown;
    }
    const std::int64_t leaked = alive - alive_before;
    EXPECT_TRUE(leaked == 0 || options.threads > 1) << leaked;  // TBB keeps some memory for its threads.
  }
  EXPECT_GT(thrown, 0);
  return kept;
}

TEST(OutOfMemory, ContinuousSolversThrowAndLeakNothing) {
  for (const Objective kind : {Objective::linear, Objective::quadratic, Objective::nonlinear}) {
    for (const RelaxationKind algebra : {RelaxationKind::dense, RelaxationKind::sparse})
      expect_clean_ends(knapsacks(12, kind), {.threads = 1, .relax = true, .relaxation = algebra}, 200);
  }
}

TEST(OutOfMemory, IntegerSolversEndCleanlyInEveryPhase) {
  for (const Objective kind : {Objective::linear, Objective::quadratic, Objective::nonlinear})
    expect_clean_ends(knapsacks(10, kind), {.threads = 1}, 150);
}

TEST(OutOfMemory, ATreeKeepsItsBestSolutionOnAnyThread) {
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 4);
  for (const int count : {1, 4}) {
    for (const bool deterministic : {false, true}) {
      const Options options{.threads = count, .deterministic = deterministic, .cut_effort = 0};
      EXPECT_GT(expect_clean_ends(knapsacks(28, Objective::linear), options, 20), 0);
    }
  }
}

}  // namespace
}  // namespace bw
