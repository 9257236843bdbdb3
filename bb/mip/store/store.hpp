// Where the workers of a tree leave facts for one another. It holds batches that never change, so publishing
// and collecting only pass pointers, and a worker takes the facts in later, outside any lock. The oldest
// batches are dropped, which frees the cuts that no worker has taken up. One thread at a time may use it.
#pragma once

#include <deque>
#include <optional>

#include "bb/mip/store/facts.hpp"

namespace bw::mip {

class Store {
 public:
  // A worker's place in the store, and what it has collected but not yet taken in.
  struct Reader {
    std::optional<std::int64_t> next_batch;
    std::vector<std::shared_ptr<const Facts>> inbox;
    // Only after its first collection: the sums of all workers, which replace its own.
    std::optional<Pseudocosts> sums;
  };

  // `first` is what all workers start from.
  Store(int variables, const Facts& first);

  void publish(Facts facts, const Reader& author);
  void collect(Reader& reader) const;

 private:
  struct Batch {
    const Reader* author;
    std::shared_ptr<const Facts> facts;
  };

  std::deque<Batch> batches_;
  std::int64_t first_batch_ = 0;  // The number of the oldest.
  std::size_t facts_ = 0;
  Pseudocosts sums_;
};

}  // namespace bw::mip
