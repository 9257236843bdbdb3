#include "core/parallel/threads.hpp"

#include <pthread.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <atomic>

#include "core/floating_point.hpp"

namespace bw {
namespace {

// The child of a fork has TBB's bookkeeping but none of its threads.
bool forked = false;
[[maybe_unused]] const int fork_handler = pthread_atfork(nullptr, nullptr, [] { forked = true; });

// TBB orders a fork before its tasks, and the tasks before the join, but inside a library into which
// ThreadSanitizer cannot see. These two atomics state the same order again, and none among the tasks.
class Fork {
 public:
  explicit Fork(const std::function<void(int)>& task) : task_(task) {}

  void open() { open_.store(true, std::memory_order_release); }

  void run(int k) {
    static_cast<void>(open_.load(std::memory_order_acquire));
    try {
      tbb::this_task_arena::isolate([&] { task_(k); });
    } catch (...) {
      if (!failed_.exchange(true)) error_ = std::current_exception();
    }
    ended_.fetch_add(1, std::memory_order_release);
  }

  void close() const {
    static_cast<void>(ended_.load(std::memory_order_acquire));
    if (error_) std::rethrow_exception(error_);
  }

 private:
  const std::function<void(int)>& task_;
  std::atomic<bool> open_;
  std::atomic<int> ended_;
  std::atomic<bool> failed_;
  std::exception_ptr error_;
};

}  // namespace

void with_threads(int threads, const std::function<void(int)>& body) {
  if (threads == 1 || forked) return body(1);
  // TBB gives all of a thread's tasks the floating-point settings that it had when it first used TBB. Those
  // must be the program's own.
  NoTraps::if_suspended([] { tbb::this_task_arena::isolate([] {}); });
  const int present = tbb::this_task_arena::max_concurrency();
  // TBB prints a warning when an arena asks for more than the process allows.
  const std::size_t allowed = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  const int usable = static_cast<int>(std::min<std::size_t>(threads > 0 ? threads : present, allowed));
  if (usable == 1 || usable == present || threads == 0) return body(usable);
  tbb::task_arena(usable).execute([&] { body(usable); });
}

void run_isolated(int threads, const std::function<void()>& action) {
  if (threads == 1) return action();
  tbb::this_task_arena::isolate(action);
}

void run_in_parallel(int count, const std::function<void(int)>& task) {
  Fork fork(task);
  tbb::task_group_context context(tbb::task_group_context::isolated, tbb::task_group_context::fp_settings);
  tbb::task_group group(context);
  fork.open();
  tbb::this_task_arena::isolate([&] {
    for (int k = 1; k < count; ++k) group.run([&fork, k] { fork.run(k); });
    if (count > 0) fork.run(0);
    group.wait();
  });
  fork.close();
}

}  // namespace bw
