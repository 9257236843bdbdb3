// Brings cuts into a worker's relaxation: from the separators, from its pool and from the handlers.
#pragma once

#include "bb/mip/cuts/cut_pool.hpp"
#include "bb/mip/cuts/separator.hpp"
#include "bb/mip/node/subproblem.hpp"

namespace bw::mip {

class CutGenerator {
 public:
  explicit CutGenerator(Subproblem& node);

  bool has_separators() const { return !separators_.empty(); }
  // Runs every separator on the relaxation's optimum, and pools their cuts. They work from global bounds and
  // rows, so the relaxation must have no local rows.
  void generate(std::int64_t work_limit, bool parallel);

  // These add rows that x violates to the relaxation, and return whether they did.
  bool add_from_pool(std::span<const double> x, int most);
  bool separate_by_handlers(std::span<const double> x);
  struct Enforcement {
    bool added_cuts = false;
    std::vector<Disjunction> disjunctions = {};
  };
  // For a point with whole integers that was refused. Solutions that the handlers find are passed on.
  Enforcement enforce(std::span<const double> x, bool may_add_cuts = true);

  CutPool& pool() { return pool_; }
  // From now on, cuts that go into the relaxation are kept for take_news: only those have proved useful.
  void keep_news() { keeps_news_ = true; }
  std::vector<CutPointer> take_news() { return std::exchange(news_, {}); }

 private:
  struct Entry {
    const SeparatorKind* kind;
    std::unique_ptr<Separator> separator;
    int failures = 0;  // In a row.
    int rest = 0;      // Rounds to sit out.
  };

  void add_to_relaxation(std::span<const CutPointer> cuts);
  int take_from_handlers(HandlerSet::Answers& answers, std::span<const double> x);

  Subproblem& node_;
  std::vector<Entry> separators_;
  CutPool pool_;
  bool keeps_news_ = false;
  std::vector<CutPointer> news_;
};

}  // namespace bw::mip
