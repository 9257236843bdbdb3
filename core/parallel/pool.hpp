#pragma once

#include <memory>
#include <mutex>
#include <vector>

namespace bw {

// Work spaces that tasks borrow. It makes as many as are ever in use at once.
template <class T>
class Pool {
  struct GiveBack {
    Pool* pool;
    void operator()(T* item) const {
      const std::lock_guard lock(pool->mutex_);
      pool->idle_.push_back(item);
    }
  };

 public:
  using Lease = std::unique_ptr<T, GiveBack>;

  Lease borrow() {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) {
      idle_.reserve(all_.size() + 1);  // So that giving back cannot throw.
      all_.push_back(std::make_unique<T>());
      return Lease(all_.back().get(), {this});
    }
    Lease lease(idle_.back(), {this});
    idle_.pop_back();
    return lease;
  }

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<T>> all_;
  std::vector<T*> idle_;
};

}  // namespace bw
