// Numbers by name. Looking names up is most of the work of reading a large model, and each look-up misses the
// cache. So a slot holds a short name itself, and a reader can have many fetched at once.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "core/prefetch.hpp"

namespace bw::io {

class NameIndex {
 public:
  // A name, whose text must outlive the index.
  class Key {
   public:
    Key(std::string_view name);  // NOLINT(google-explicit-constructor): a name is a key.
    std::string_view name() const { return name_; }

   private:
    friend NameIndex;
    using Digest = std::array<std::uint64_t, 2>;  // With its size, this identifies a short name.

    std::string_view name_;
    Digest digest_ = {};
  };

  std::optional<int> find(const Key& key) const {
    const Slot& slot = slots_[place_of(key)];
    return slot.text == nullptr ? std::nullopt : std::optional(slot.number);
  }
  bool contains(const Key& key) const { return find(key).has_value(); }
  void prefetch(const Key& key) const { prefetch_line(&slots_[home_of(key.digest_)]); }

  // The name's number; a new name gets the one given.
  int add(const Key& key, int number);
  std::size_t size() const { return size_; }

 private:
  static constexpr std::size_t longest_short_name = sizeof(Key::Digest);

  struct alignas(32) Slot {
    Key::Digest digest = {};
    const char* text = nullptr;
    std::uint32_t size = 0;
    int number = 0;
  };

  std::size_t home_of(const Key::Digest& digest) const {
    const std::uint64_t mixed =
        digest[0] * 0x9e3779b97f4a7c15 + std::rotl(digest[1] * 0xc2b2ae3d27d4eb4f, 29);
    return (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93 >> shift_;
  }

  // Of the name's slot, or of the empty one where it would go.
  std::size_t place_of(const Key& key) const {
    for (std::size_t place = home_of(key.digest_);; place = (place + 1) & (slots_.size() - 1)) {
      const Slot& slot = slots_[place];
      if (slot.text == nullptr) return place;
      if (slot.digest[0] == key.digest_[0] && slot.digest[1] == key.digest_[1] &&
          slot.size == key.name_.size() &&
          (slot.size <= longest_short_name || key.name_ == std::string_view(slot.text, slot.size))) {
        return place;
      }
    }
  }

  void grow();

  std::vector<Slot> slots_ = std::vector<Slot>(16);
  int shift_ = 60;  // The top bits of a hash choose the slot, so growing keeps the slots in order.
  std::size_t size_ = 0;
};

}  // namespace bw::io
