#include "bb/mip/tasks.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace bw::mip {

void run_tasks(int count, bool parallel, const std::function<void(int)>& task) {
  if (parallel && count > 1) {
    // Isolated, so that a waiting thread does not take up one of the caller's own tasks.
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, count, task, tbb::simple_partitioner()); });
  } else {
    for (int k = 0; k < count; ++k) task(k);
  }
}

}  // namespace bw::mip
