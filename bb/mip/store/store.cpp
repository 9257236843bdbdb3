#include "bb/mip/store/store.hpp"

#include <algorithm>

namespace bw::mip {
namespace {

// Some seconds of what eight workers publish. A reader that falls farther behind misses some.
constexpr std::size_t most_facts = 100'000;
// The budget of one collection, so that its cost stops growing with the workers. The newest batches win.
constexpr std::int64_t most_batches_at_once = 256;

}  // namespace

Store::Store(int variables, const Facts& first) : sums_(variables) { sums_.add(first.history); }

void Store::publish(Facts facts, const Reader& author) {
  if (facts.size() == 0) return;
  sums_.add(facts.history);
  facts_ += facts.size();
  batches_.push_back({&author, std::make_shared<const Facts>(std::move(facts))});
  while (facts_ > most_facts && batches_.size() > 1) {
    facts_ -= batches_.front().facts->size();
    batches_.pop_front();
    ++first_batch_;
  }
}

void Store::collect(Reader& reader) const {
  // While sums are waiting they stand for the history of the whole inbox, so they must keep up with it.
  if (!reader.next_batch || reader.sums) reader.sums = sums_;
  const std::int64_t end = first_batch_ + std::ssize(batches_);
  for (std::int64_t k = std::max({reader.next_batch.value_or(0), first_batch_, end - most_batches_at_once});
       k < end; ++k) {
    const Batch& batch = batches_[k - first_batch_];
    if (batch.author != &reader) reader.inbox.push_back(batch.facts);
  }
  reader.next_batch = end;
  const std::ptrdiff_t surplus = std::ssize(reader.inbox) - most_batches_at_once;
  if (surplus > 0) reader.inbox.erase(reader.inbox.begin(), reader.inbox.begin() + surplus);
}

}  // namespace bw::mip
