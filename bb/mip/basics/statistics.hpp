#pragma once

#include <string_view>
#include <vector>

#include "branchwork/result.hpp"
#include "core/context.hpp"

namespace bw::mip {

// Calls, effect and time by technique, for one thread. A technique is its name, which must outlive this.
class Statistics {
  struct Entry {
    std::string_view name;
    std::int64_t calls = 0;
    std::int64_t effect = 0;
    double seconds = 0;
  };

 public:
  // Counts one call, and the time until it goes out of scope.
  class Call {
   public:
    Call(Statistics& statistics, std::string_view name)
        : statistics_(statistics), entry_(statistics.find(name)) {}
    Call(const Call&) = delete;
    Call& operator=(const Call&) = delete;
    ~Call() { statistics_.record(entry_, 0, clock_.seconds()); }
    void count(std::int64_t effect) const { statistics_.entries_[entry_].effect += effect; }

   private:
    Statistics& statistics_;
    std::size_t entry_;
    Stopwatch clock_;
  };

  Call call(std::string_view name) { return {*this, name}; }
  // For a step that is too short to time, or that ran on another thread.
  void count(std::string_view name, std::int64_t effect, double seconds = 0) {
    record(find(name), effect, seconds);
  }

  // Adds these figures to those of the same name in `total`.
  void add_to(std::vector<TechniqueStatistics>& total) const;

 private:
  std::size_t find(std::string_view name);
  void record(std::size_t entry, std::int64_t effect, double seconds) {
    ++entries_[entry].calls;
    entries_[entry].effect += effect;
    entries_[entry].seconds += seconds;
  }

  std::vector<Entry> entries_;
};

void merge_statistics(const TechniqueStatistics& entry, std::vector<TechniqueStatistics>& total);

}  // namespace bw::mip
