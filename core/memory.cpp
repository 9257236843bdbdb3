#include "core/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace bw {
namespace {

constexpr double bytes_per_megabyte = 1 << 20;
constexpr double seconds_between_readings = 2e-3;  // A thread can touch a few megabytes in that time.

}  // namespace

double resident_megabytes() {
  long total_pages = 0;
  long resident_pages = 0;
  if (std::ifstream("/proc/self/statm") >> total_pages >> resident_pages) {
    return static_cast<double>(resident_pages * sysconf(_SC_PAGESIZE)) / bytes_per_megabyte;
  }
  rusage usage = {};  // Without /proc, the peak will do.
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

bool MemoryGauge::is_full(double now) {
  if (now >= next_look_.load(std::memory_order_relaxed)) {
    next_look_.store(now + seconds_between_readings, std::memory_order_relaxed);
    if (resident_megabytes() >= limit_) declare_full();
  }
  return full_.load(std::memory_order_relaxed);
}

bool MemoryGauge::has_room_for(double bytes) const {
  const auto fits = [&] { return resident_megabytes() + bytes / bytes_per_megabyte < limit_; };
  if (fits()) return true;
#ifdef __GLIBC__
  malloc_trim(0);  // Freed blocks stay resident, although they are room.
#endif
  return fits();
}

}  // namespace bw
