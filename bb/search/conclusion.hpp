#pragma once

#include "bb/search/worker.hpp"

namespace bw::tree {

// The verdict on a search at rest, whose `open` nodes are all below the cutoff. Values minimise.
SearchSummary conclude(Ledger& ledger, const Census& census, const Unresolved& unresolved);

}  // namespace bw::tree
