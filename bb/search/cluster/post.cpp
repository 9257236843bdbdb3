#include "bb/search/cluster/post.hpp"

namespace bw::tree {

std::vector<int> children_of(const Cluster& cluster, int origin) {
  const int size = cluster.size();
  const int place = (cluster.rank() - origin + size) % size;
  std::vector<int> children;
  for (const int child : {2 * place + 1, 2 * place + 2}) {
    if (child < size) children.push_back((child + origin) % size);
  }
  return children;
}

std::optional<Post::Letter> Post::receive() {
  std::optional<Cluster::Message> message = cluster_.receive();
  if (!message) return std::nullopt;
  ByteReader in(message->bytes);
  const auto tag = in.take<Tag>();
  const bool same_problem = in.take<std::uint64_t>() == fingerprint_;
  received_ += tag >= Tag::solutions;
  message->bytes.erase(0, sizeof tag + sizeof fingerprint_);
  return Letter{message->from, tag, same_problem, std::move(message->bytes)};
}

}  // namespace bw::tree
