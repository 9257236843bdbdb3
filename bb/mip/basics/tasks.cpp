#include "bb/mip/basics/tasks.hpp"

#include "core/parallel/threads.hpp"

namespace bw::mip {

void run_tasks(int count, bool parallel, const std::function<void(int)>& task) {
  if (parallel && count > 1) {
    run_in_parallel(count, task);
  } else {
    for (int k = 0; k < count; ++k) task(k);
  }
}

}  // namespace bw::mip
