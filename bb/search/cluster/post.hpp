// The messages of a search among ranks, and the binary trees along which they spread.
#pragma once

#include <vector>

#include "branchwork/bytes.hpp"
#include "branchwork/cluster.hpp"

namespace bw::tree {

enum class Tag : std::uint8_t {
  order,      // Down the tree: starts a wave.
  report,     // Up the tree: ends it.
  batch,      // To rank 0: nodes for a checkpoint.
  solutions,  // Down a tree whose root is the finder.
  request,    // To any rank: asks for nodes.
  reply,      // Nodes, or none.
};

// A rank's children in the binary tree of all ranks whose root is `origin`.
std::vector<int> children_of(const Cluster& cluster, int origin = 0);
inline int parent_of(const Cluster& cluster) { return (cluster.rank() - 1) / 2; }

// Labels messages, and counts those that can change the state of the search.
class Post {
 public:
  struct Letter {
    int from;
    Tag tag;
    bool same_problem;
    std::string body;
  };

  Post(Cluster& cluster, std::uint64_t fingerprint) : cluster_(cluster), fingerprint_(fingerprint) {}

  template <class... Values>
  void send(int to, Tag tag, const Values&... values) {
    ByteWriter out;
    out.write(tag, fingerprint_, values...);
    sent_ += tag >= Tag::solutions;
    cluster_.send(to, std::move(out).bytes());
  }
  std::optional<Letter> receive();

  Cluster& cluster() const { return cluster_; }
  std::int64_t sent() const { return sent_; }
  std::int64_t received() const { return received_; }

 private:
  Cluster& cluster_;
  std::uint64_t fingerprint_;
  std::int64_t sent_ = 0;
  std::int64_t received_ = 0;
};

}  // namespace bw::tree
