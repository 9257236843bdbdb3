#pragma once

#include <array>
#include <vector>

#include "branchwork/result.hpp"
#include "core/context.hpp"

namespace bw::mip {

enum class Technique : std::uint8_t {
  root_probing,
  restarts,
  blocks,
  diagonal_shift,
  lattice_search,
  propagation,
  conflict_analysis,
  dual_proofs,
  reduced_cost_fixing,
  strong_branching,
  refinement,
  gomory_cuts,
  mir_cuts,
  cover_cuts,
  flow_cover_cuts,
  clique_cuts,
  implied_bound_cuts,
  zero_half_cuts,
  hidden_cuts,
  start,
  feasibility_jump,
  rounding,
  diving,
  rens,
  rins,
  one_opt,
  end,  // No technique: it counts them, and stays last.
};
inline constexpr int technique_count = static_cast<int>(Technique::end);

std::string_view name_of(Technique technique);

// Calls, effect and time by technique. Each technique is counted by one thread at a time.
class Statistics {
 public:
  // Counts one call, and the time until it goes out of scope.
  class Call {
   public:
    explicit Call(TechniqueStatistics& entry) : entry_(entry) { ++entry.calls; }
    Call(const Call&) = delete;
    Call& operator=(const Call&) = delete;
    ~Call() { entry_.seconds += clock_.seconds(); }
    void count(std::int64_t effect) const { entry_.effect += effect; }

   private:
    TechniqueStatistics& entry_;
    Stopwatch clock_;
  };

  Call call(Technique technique) { return Call(entries_[static_cast<int>(technique)]); }
  // For a step that is too short to time.
  void count(Technique technique, std::int64_t effect) {
    ++entries_[static_cast<int>(technique)].calls;
    entries_[static_cast<int>(technique)].effect += effect;
  }
  // Adds these figures to those of the same name in `total`.
  void add_to(std::vector<TechniqueStatistics>& total) const;

 private:
  std::array<TechniqueStatistics, technique_count> entries_;
};

void merge_statistics(const TechniqueStatistics& entry, std::vector<TechniqueStatistics>& total);

}  // namespace bw::mip
