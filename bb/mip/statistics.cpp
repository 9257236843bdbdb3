#include "bb/mip/statistics.hpp"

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

std::string_view name_of(Technique technique) {
  constexpr std::array names = {"root probing",
                                "restarts",
                                "blocks",
                                "diagonal shift",
                                "lattice search",
                                "propagation",
                                "conflict analysis",
                                "dual proofs",
                                "reduced-cost fixing",
                                "strong branching",
                                "iterative refinement",
                                "Gomory cuts",
                                "MIR cuts",
                                "cover cuts",
                                "flow cover cuts",
                                "clique cuts",
                                "implied bound cuts",
                                "zero-half cuts",
                                "lazy and tangent cuts",
                                "start",
                                "feasibility jump",
                                "rounding",
                                "diving",
                                "RENS",
                                "RINS",
                                "one-opt"};
  static_assert(names.size() == technique_count, "each Technique needs its name here, in the same order");
  return names.at(static_cast<int>(technique));
}

void Statistics::add_to(std::vector<TechniqueStatistics>& total) const {
  for (std::size_t k = 0; k < entries_.size(); ++k) {
    if (entries_[k].calls == 0) continue;
    TechniqueStatistics entry = entries_[k];
    entry.name = name_of(static_cast<Technique>(k));
    merge_statistics(entry, total);
  }
}

}  // namespace bw::mip
