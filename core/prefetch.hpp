#pragma once

namespace bw {

// Starts to fetch a cache line. GCC takes a function that only prefetches to have no effect, and drops the
// calls to it; the empty statement prevents that.
inline void prefetch_line(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

}  // namespace bw
