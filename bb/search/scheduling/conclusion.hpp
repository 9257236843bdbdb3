#pragma once

#include "bb/search/scheduling/worker.hpp"

namespace bw::tree {

// The verdict on a search at rest, whose `open` nodes are all below the cutoff. Values minimise.
SearchSummary conclude(Ledger& ledger, const Census& census, const Unresolved& unresolved);

// The nodes are lost, but the solutions and the last reported bound still hold.
SearchSummary conclude_out_of_memory(Ledger& ledger, int threads);

}  // namespace bw::tree
