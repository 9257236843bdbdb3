// What the file writers share.
#pragma once

#include <fmt/core.h>

#include <string>
#include <unordered_set>
#include <vector>

#include "core/io/limits.hpp"

namespace bw::io {

// fmt prints the shortest digits that read back as the same double. Its format_to is avoided: GCC and Clang
// mangle that name differently, so Clang could not link to a libfmt that GCC has built.
template <class... Arguments>
void append(std::string& text, fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  text += fmt::format(format, std::forward<Arguments>(arguments)...);
}

// Hands out names that a format allows, each once.
class UniqueNames {
 public:
  explicit UniqueNames(std::string (*legalise)(std::string)) : legalise_(legalise) {}

  std::string claim(const std::string& wanted) {
    constexpr std::size_t room_for_suffixes = 100;
    std::string name = legalise_(wanted);
    if (name.size() > longest_name - room_for_suffixes) name = "long";
    while (!taken_.insert(name).second) append(name, "_{}", taken_.size());
    return name;
  }

  template <class Items>
  std::vector<std::string> claim_all(const Items& items) {
    std::vector<std::string> names;
    names.reserve(items.size());
    for (const auto& item : items) names.push_back(claim(item.name));
    return names;
  }

 private:
  std::string (*legalise_)(std::string);
  std::unordered_set<std::string> taken_;
};

}  // namespace bw::io
