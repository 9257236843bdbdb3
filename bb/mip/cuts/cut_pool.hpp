// The cuts that one worker may put into its relaxation.
#pragma once

#include <unordered_set>

#include "bb/mip/basics/cut.hpp"

namespace bw::mip {

class CutPool {
 public:
  // Whether the pool has a cut with the same row and limit.
  bool contains(const Cut& cut) const { return hashes_.contains(hash(cut)); }
  void add(const CutPointer& cut);

  // Up to `most` violated cuts, best efficacy first, of which no two are nearly parallel. Cuts that are
  // not chosen grow older, and leave the pool in the end.
  std::vector<CutPointer> select(std::span<const double> x, int most);

  std::int64_t work() const { return work_; }

 private:
  struct Entry {
    CutPointer cut;
    std::uint64_t hash;
    double norm;
    int age;
  };

  static std::uint64_t hash(const Cut& cut);
  bool is_parallel_to_any(const Entry& entry, std::span<Entry* const> chosen);

  std::vector<Entry> entries_;
  std::unordered_set<std::uint64_t> hashes_;
  std::vector<double> dense_;
  std::int64_t work_ = 0;
};

}  // namespace bw::mip
