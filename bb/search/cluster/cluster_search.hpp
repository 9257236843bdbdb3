// One search over several ranks, each with its own team and scheduler.
//
// Nodes move by stealing, and solutions spread from their finder. All else rides on waves: rank 0 sends
// an order down a binary tree, and the ranks' reports merge on the way back. When a wave shows a limit,
// a wish for a checkpoint or no busy rank, the order becomes `hold`: workers rest, and waves repeat until
// two in a row count as many messages received as sent (Mattern's four counters). Then no node is in
// flight, and rank 0 decides on exact figures whether to save, to finish or to run on.
#pragma once

#include "bb/search/saving/checkpoint.hpp"

namespace bw::tree {

// Every rank calls it, and gets the same summary and `solutions`, or an exception if any rank had one.
// Only rank 0 calls `plant`, which adds the first nodes.
SearchSummary search_on_cluster(Cluster& cluster, Team& team, Ledger& ledger, Checkpoints& checkpoints,
                                int threads, const std::function<void()>& plant,
                                std::vector<AnySolution>& solutions);

}  // namespace bw::tree
