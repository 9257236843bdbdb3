#include "bb/search/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

namespace bw::tree {

double resident_megabytes() {
  long total_pages = 0;
  long resident_pages = 0;
  if (std::ifstream("/proc/self/statm") >> total_pages >> resident_pages) {
    return static_cast<double>(resident_pages * sysconf(_SC_PAGESIZE)) / (1 << 20);
  }
  rusage usage = {};  // Without /proc, the peak will do.
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

}  // namespace bw::tree
