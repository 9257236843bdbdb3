// Brings cuts into a worker's relaxation: from the separators, its pool and the hidden constraints.
// It owns the cuts that it finds, and must outlive every node that may name them.
#pragma once

#include <deque>

#include "bb/mip/cuts/cut_pool.hpp"
#include "bb/mip/cuts/separator.hpp"
#include "bb/mip/subproblem.hpp"

namespace bw::mip {

class Cutter {
 public:
  explicit Cutter(const Environment& environment);

  bool has_separators() const { return !separators_.empty(); }
  // Runs every separator on the relaxation's optimum, and pools their cuts.
  void generate(Subproblem& node, std::int64_t work_limit, bool parallel);
  // These add rows that x violates to the relaxation, and return whether they did.
  bool add_from_pool(Subproblem& node, std::span<const double> x, int most);
  bool add_from_hidden(Subproblem& node, std::span<const double> x, bool integral);

  const Cut* keep(Cut cut);
  CutPool& pool() { return pool_; }
  std::vector<const Cut*> unshared;  // Cuts that went into the relaxation since the last exchange.

 private:
  struct Entry {
    std::unique_ptr<Separator> separator;
    Technique technique;
    int failures = 0;  // In a row.
    int rest = 0;      // Rounds to sit out.
  };

  std::vector<Entry> separators_;
  std::deque<Cut> store_;
  CutPool pool_;
};

}  // namespace bw::mip
