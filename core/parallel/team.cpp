#include "core/parallel/team.hpp"

#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <cassert>
#include <mutex>
#include <utility>
#include <vector>

#include "core/parallel/threads.hpp"

namespace bw {

// The mutex also states the order of fork, task and join where ThreadSanitizer can see it.
struct Forks::Group {
  void run(std::size_t k) {
    std::unique_lock lock(mutex);
    std::function<void()> task = std::move(tasks[k]);
    lock.unlock();
    std::exception_ptr thrown;
    try {
      task();
    } catch (...) {
      thrown = std::current_exception();
    }
    task = nullptr;
    lock.lock();
    if (!error) error = std::move(thrown);
  }

  std::exception_ptr wait() {
    group.wait();
    const std::lock_guard lock(mutex);
    tasks.clear();
    return std::exchange(error, nullptr);
  }

  // The tasks round as their forker does, and the cancellation of the caller's tasks skips none of them.
  tbb::task_group_context context{tbb::task_group_context::isolated, tbb::task_group_context::fp_settings};
  tbb::task_group group{context};
  std::mutex mutex;
  std::vector<std::function<void()>> tasks;
  std::exception_ptr error;
};

Forks::Forks([[maybe_unused]] const Team& team) : group_(std::make_unique<Group>()) {
  assert(team.size() > 1);
}

Forks::~Forks() { group_->wait(); }

void Forks::fork(std::function<void()> task) {
  std::unique_lock lock(group_->mutex);
  const std::size_t k = group_->tasks.size();
  group_->tasks.push_back(std::move(task));
  lock.unlock();
  group_->group.run([group = group_.get(), k] { group->run(k); });
}

void Forks::join() {
  if (const std::exception_ptr error = group_->wait()) std::rethrow_exception(error);
}

void Team::for_each(int count, const std::function<void(int)>& task) const {
  std::atomic<int> next = 0;
  const auto take_tasks = [&] {
    for (int k = next++; k < count; k = next++) task(k);
  };
  const int helpers = std::min(size_, count) - 1;
  if (helpers <= 0) return take_tasks();
  Forks forks(*this);
  for (int helper = 0; helper < helpers; ++helper) forks.fork(take_tasks);
  take_tasks();
  forks.join();
}

void with_team(int threads, const std::function<void(const Team&)>& body) {
  with_threads(threads, [&](int usable) {
    if (usable == 1) return body(Team());
    tbb::this_task_arena::isolate([&] { body(Team(usable)); });
  });
}

}  // namespace bw
