// Work stealing between ranks. An idle rank asks another for nodes: of two drawn at random, the one whose
// bound was better when last heard. When nodes are ranked, a busy one also asks now and then, for nodes
// better than its own. At the start a rank asks its parent, so that work fans out down the tree.
#pragma once

#include "bb/search/cluster/post.hpp"
#include "bb/search/scheduling/sharing_scheduler.hpp"
#include "core/numerics.hpp"

namespace bw::tree {

class Stealing {
 public:
  Stealing(Post& post, SharingScheduler& scheduler, Team& team, Ledger& ledger);

  void ask_if_due(bool idle);
  void answer(int thief, ByteReader& request);
  void accept(int victim, ByteReader& reply);

  // The lowest bound given away in this wave or the last, which no rank may be counting yet.
  double take_bound_in_flight();

 private:
  int choose_victim();

  Post& post_;
  SharingScheduler& scheduler_;
  NodeStore& store_;
  Ledger& ledger_;
  Random random_;
  std::vector<double> bounds_heard_;
  bool waiting_ = false;
  bool has_had_work_;
  int refusals_ = 0;
  double last_reply_ = 0;
  std::array<double, 2> bounds_given_ = {infinity, infinity};
};

}  // namespace bw::tree
