// Replaces operator new for this test program, in order to count.
#include "qp/allocations.hpp"

#include <gtest/gtest.h>

#include <cstdlib>

#include "core/kernels/kernels.hpp"

namespace {

thread_local std::int64_t count = 0;

void* allocate(std::size_t size, std::size_t alignment) {
  ++count;
  void* memory = std::aligned_alloc(alignment, (size / alignment + 1) * alignment);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

}  // namespace

void* operator new(std::size_t size) { return allocate(size, alignof(std::max_align_t)); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++count;
  return std::malloc(size + 1);
}
void* operator new(std::size_t size, std::align_val_t alignment) {
  return allocate(size, static_cast<std::size_t>(alignment));
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}

namespace bw::qp {

std::int64_t allocations() { return count; }

TEST(Allocations, PlainAndAlignedOnesAreCounted) {
  const std::int64_t before = allocations();
  const std::vector<double> plain(3);
  const kernels::Vector aligned(3);
  EXPECT_EQ(allocations(), before + 2);
}

}  // namespace bw::qp
