#include "bb/search/threads.hpp"

#include <pthread.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>

namespace bw {
namespace {

// The library's only global state. A child has TBB's bookkeeping but none of its threads.
bool forked = false;
[[maybe_unused]] const int fork_handler = pthread_atfork(nullptr, nullptr, [] { forked = true; });

}  // namespace

void with_threads(int threads, const std::function<void(int)>& body) {
  if (threads == 1 || forked) return body(1);
  const int present = tbb::this_task_arena::max_concurrency();
  // TBB prints a warning when an arena asks for more than the process allows.
  const std::size_t allowed = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  const int usable = static_cast<int>(std::min<std::size_t>(threads > 0 ? threads : present, allowed));
  if (usable == 1 || usable == present || threads == 0) return body(usable);
  tbb::task_arena(usable).execute([&] { body(usable); });
}

}  // namespace bw
