#include "bb/search/cluster/stealing.hpp"

#include <utility>

#include "bb/search/saving/packing.hpp"

namespace bw::tree {
namespace {

constexpr double seconds_between_comparisons = 5e-3;
constexpr double seconds_per_refusal = 50e-6;
constexpr int most_refusals_counted = 40;

}  // namespace

Stealing::Stealing(Post& post, SharingScheduler& scheduler, Team& team, Ledger& ledger)
    : post_(post),
      scheduler_(scheduler),
      store_(team.store()),
      ledger_(ledger),
      random_(post.cluster().rank() + (static_cast<std::uint64_t>(ledger.options().seed) << 32)),
      bounds_heard_(post.cluster().size(), -infinity),
      has_had_work_(post.cluster().rank() == 0) {}

void Stealing::ask_if_due(bool idle) {
  const double pause =
      idle ? seconds_per_refusal * std::min(refusals_, most_refusals_counted) : seconds_between_comparisons;
  if (waiting_ || post_.cluster().size() == 1 || ledger_.seconds() < last_reply_ + pause) return;
  if (!idle && !scheduler_.ranks_nodes()) return;
  if (!idle) refusals_ = 0;
  post_.send(choose_victim(), Tag::request, idle, ledger_.here().bound);
  waiting_ = true;
}

int Stealing::choose_victim() {
  const Cluster& cluster = post_.cluster();
  if (!has_had_work_ && refusals_ % 4 != 3) return parent_of(cluster);
  const auto draw = [&] {
    return (cluster.rank() + random_.between(1, cluster.size() - 1)) % cluster.size();
  };
  const int first = draw();
  const int second = draw();
  return bounds_heard_[second] < bounds_heard_[first] ? second : first;
}

void Stealing::answer(int thief, ByteReader& request) {
  const auto idle = request.take<bool>();
  bounds_heard_[thief] = request.take<double>();
  const std::vector<OpenNode*> nodes = scheduler_.donate(idle, bounds_heard_[thief]);
  post_.send(thief, Tag::reply, ledger_.here().bound, pack_nodes(store_, nodes));
  for (OpenNode* node : nodes) {
    bounds_given_[0] = std::min(bounds_given_[0], node->bound);
    store_.release(node);
  }
}

void Stealing::accept(int victim, ByteReader& reply) {
  waiting_ = false;
  last_reply_ = ledger_.seconds();
  bounds_heard_[victim] = reply.take<double>();
  const std::vector<OpenNode*> nodes = unpack_nodes(store_, reply.take<std::string_view>());
  refusals_ = nodes.empty() ? refusals_ + 1 : 0;
  if (nodes.empty()) return;
  has_had_work_ = true;
  scheduler_.receive(nodes);
}

double Stealing::take_bound_in_flight() {
  const double lowest = std::min(bounds_given_[0], bounds_given_[1]);
  bounds_given_ = {infinity, bounds_given_[0]};
  return lowest;
}

}  // namespace bw::tree
