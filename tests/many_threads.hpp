#pragma once

#include <tbb/global_control.h>

namespace bw {

// While it lives, a solve may have more threads than the machine has cores.
class ManyThreads {
  tbb::global_control control_{tbb::global_control::max_allowed_parallelism, 8};
};

}  // namespace bw
