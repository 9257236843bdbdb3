#include "bb/search/scheduling/conclusion.hpp"

namespace bw::tree {

SearchSummary conclude(Ledger& ledger, const Census& census, const Unresolved& unresolved) {
  SearchSummary summary;
  static_cast<SearchCounts&>(summary) = ledger.total();
  summary.objective = ledger.best_value();
  summary.bound = ledger.proven_bound(census.bound);
  summary.open = census.open;
  if (ledger.halted() == Status::unbounded) {
    summary.status = Status::unbounded;
    summary.bound = -infinity;
  } else if (census.open > 0) {
    summary.status = ledger.halted().value();
  } else if (unresolved.bound < ledger.cutoff()) {
    summary.status = unresolved.status;
  } else if (summary.objective < infinity) {
    summary.status = Status::optimal;
  } else {
    summary.status = ledger.rule().user_cutoff < infinity ? Status::cutoff : Status::infeasible;
  }
  ledger.print_last_row();
  return summary;
}

SearchSummary conclude_out_of_memory(Ledger& ledger, int threads) {
  Census last = ledger.here();
  last.open = std::max<std::int64_t>(last.open, 1);
  ledger.halt(Status::memory_limit);
  SearchSummary summary = conclude(ledger, last, {});
  summary.threads = threads;
  return summary;
}

}  // namespace bw::tree
