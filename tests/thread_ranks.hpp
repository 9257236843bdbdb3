// Threads for ranks, and a post that delays messages at random.
#pragma once

#include <gmock/gmock.h>

#include <deque>
#include <future>
#include <mutex>

#include "branchwork/cluster.hpp"
#include "core/numerics.hpp"

namespace bw::testing {

struct Network {
  explicit Network(int ranks) : size(ranks), queues(ranks * ranks) {}
  int size;
  std::mutex mutex;
  std::vector<std::deque<std::string>> queues;
  Random random;
};

class Member : public Cluster {
 public:
  Member(Network& network, int rank) : network_(network), rank_(rank) {}
  int rank() const override { return rank_; }
  int size() const override { return network_.size; }
  void flush() override {}
  void send(int to, std::string bytes) override {
    const std::scoped_lock lock(network_.mutex);
    network_.queues[to * size() + rank_].push_back(std::move(bytes));
  }
  std::optional<Message> receive() override {
    const std::scoped_lock lock(network_.mutex);
    for (int from = 0; from < size(); ++from) {
      std::deque<std::string>& queue = network_.queues[rank_ * size() + from];
      if (queue.empty() || network_.random.below(2) == 0) continue;
      Message message{from, std::move(queue.front())};
      queue.pop_front();
      return message;
    }
    return std::nullopt;
  }

 private:
  Network& network_;
  int rank_;
};

// What `body` returns on each rank. No message may be left over.
template <class Body>
auto on_thread_ranks(int ranks, Body body) {
  using Value = decltype(body(std::declval<Cluster&>()));
  Network network(ranks);
  std::vector<std::future<Value>> futures(ranks);
  for (int rank = 0; rank < ranks; ++rank) {
    futures[rank] = std::async(std::launch::async, [&, rank] {
      Member member(network, rank);
      return body(member);
    });
  }
  std::vector<Value> values(ranks);
  for (int rank = 0; rank < ranks; ++rank) values[rank] = futures[rank].get();
  EXPECT_THAT(network.queues, ::testing::Each(::testing::IsEmpty()));
  return values;
}

}  // namespace bw::testing
