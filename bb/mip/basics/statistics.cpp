#include "bb/mip/basics/statistics.hpp"

#include <algorithm>

namespace bw::mip {

void merge_statistics(const TechniqueStatistics& entry, std::vector<TechniqueStatistics>& total) {
  if (entry.calls == 0) return;
  const auto known = std::ranges::find(total, entry.name, &TechniqueStatistics::name);
  if (known == total.end()) return total.push_back(entry);
  known->calls += entry.calls;
  known->effect += entry.effect;
  known->seconds += entry.seconds;
}

std::size_t Statistics::find(std::string_view name) {
  const auto known = std::ranges::find(entries_, name, &Entry::name);
  if (known != entries_.end()) return known - entries_.begin();
  entries_.push_back({name});
  return entries_.size() - 1;
}

void Statistics::add_to(std::vector<TechniqueStatistics>& total) const {
  for (const auto& [name, calls, effect, seconds] : entries_)
    merge_statistics({std::string(name), calls, effect, seconds}, total);
}

}  // namespace bw::mip
