#include "core/io/name_index.hpp"

#include <cstring>
#include <functional>
#include <utility>

namespace bw::io {
namespace {

// The first and the last word, which overlap in a name of under two words.
template <class Word>
std::array<std::uint64_t, 2> both_ends(std::string_view name) {
  Word first = 0;
  Word last = 0;
  std::memcpy(&first, name.data(), sizeof first);
  std::memcpy(&last, name.data() + name.size() - sizeof last, sizeof last);
  return {first, last};
}

}  // namespace

NameIndex::Key::Key(std::string_view name) : name_(name.empty() ? "" : name) {
  if (name.size() > longest_short_name) {
    digest_[0] = std::hash<std::string_view>()(name);
  } else if (name.size() >= 8) {
    digest_ = both_ends<std::uint64_t>(name);
  } else if (name.size() >= 4) {
    digest_ = both_ends<std::uint32_t>(name);
  } else if (name.size() >= 2) {
    digest_ = both_ends<std::uint16_t>(name);
  } else if (!name.empty()) {
    digest_ = both_ends<std::uint8_t>(name);
  }
}

int NameIndex::add(const Key& key, int number) {
  Slot& slot = slots_[place_of(key)];
  if (slot.text != nullptr) return slot.number;
  slot = {key.digest_, key.name_.data(), static_cast<std::uint32_t>(key.name_.size()), number};
  if (3 * ++size_ > 2 * slots_.size()) grow();
  return number;
}

void NameIndex::grow() {
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
  --shift_;
  for (const Slot& slot : old) {
    if (slot.text == nullptr) continue;
    std::size_t place = home_of(slot.digest);
    while (slots_[place].text != nullptr) place = (place + 1) & (slots_.size() - 1);
    slots_[place] = slot;
  }
}

}  // namespace bw::io
