// Open nodes name the cuts of their working sets by ids, so that they keep none alive. Each worker files the
// cuts that its nodes name here, and forgets those that none has named for longest. An id may then miss,
// which only costs its node some iterations.
#pragma once

#include <deque>
#include <mutex>
#include <span>

#include "bb/mip/basics/cut.hpp"

namespace bw::mip {

class CutArchive {
 public:
  using Id = std::uintptr_t;
  static constexpr Id no_id = 0;

  explicit CutArchive(std::int64_t most_entries) : most_entries_(most_entries) {}

  // Only the owner calls these two. `known` is the cut's last id here, which serves while it is recent.
  Id name(const CutPointer& cut, Id known);
  // In a deterministic search, call it only while no other worker runs.
  void forget_oldest();

  // Any thread: appends those of the cuts that are still here.
  void find(std::span<const Id> ids, std::vector<CutPointer>& cuts) const;

 private:
  mutable std::mutex mutex_;
  std::deque<CutPointer> cuts_;
  Id first_ = 1;
  std::int64_t entries_ = 0;
  std::int64_t most_entries_;
};

}  // namespace bw::mip
