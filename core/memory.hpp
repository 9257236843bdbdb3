// The option memory_limit, which speaks of the whole process's resident memory.
#pragma once

#include <atomic>

#include "branchwork/basics.hpp"

namespace bw {

// In units of 2²⁰ bytes. It takes about 10 µs.
double resident_megabytes();

// Once the limit is reached it stays so, since the solver frees memory as it winds down. Any thread may ask.
class MemoryGauge {
 public:
  explicit MemoryGauge(double megabytes) : limit_(megabytes) {}

  // `now` is in seconds; the memory is read only every few milliseconds.
  bool is_full(double now);
  bool has_room_for(double bytes) const;
  void declare_full() { full_.store(true, std::memory_order_relaxed); }

 private:
  const double limit_;
  std::atomic<double> next_look_ = 0;
  std::atomic<bool> full_ = false;
};

}  // namespace bw
