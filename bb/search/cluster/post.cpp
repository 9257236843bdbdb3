#include "bb/search/cluster/post.hpp"

#include <algorithm>
#include <thread>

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

std::string broadcast(Cluster& cluster, std::string bytes) {
  using std::chrono::microseconds;
  for (microseconds pause(50); cluster.rank() != 0; pause = std::min(2 * pause, microseconds(2000))) {
    if (std::optional<Cluster::Message> message = cluster.receive()) {
      bytes = std::move(message->bytes);
      break;
    }
    std::this_thread::sleep_for(pause);
  }
  for (const int child : children_of(cluster)) cluster.send(child, bytes);
  cluster.flush();
  return bytes;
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
