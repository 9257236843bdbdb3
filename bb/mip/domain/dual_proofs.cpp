#include "bb/mip/domain/dual_proofs.hpp"

#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

constexpr std::size_t capacity = 40;
constexpr int longest_idle = 60;

}  // namespace

void DualProofs::add(const Cut& proof, const Domain& domain) {
  if (proof.size() > 15 + 0.3 * domain.structure().problem.variables()) return;
  Entry& entry = entries_.size() < capacity ? entries_.emplace_back()
                                            : *std::ranges::max_element(entries_, {}, &Entry::idle_passes);
  entry.proof = proof;
  entry.idle_passes = 0;
}

bool DualProofs::propagate(Domain& domain) {
  std::erase_if(entries_, [](const Entry& entry) { return entry.idle_passes > longest_idle; });
  for (auto& [proof, idle_passes] : entries_) {
    domain.charge(4 * proof.size());
    double slack = proof.limit + proof_margin;
    double size = 0;
    double reach = 0;
    for (int k = 0; k < proof.size(); ++k) {
      const int side = least_side(proof.index[k], proof.value[k]);
      const double term = proof.value[k] * domain.bound(side);
      slack -= term;
      size += std::abs(term);
      reach = std::max(reach, proof.value[k] * domain.bound(side ^ 1) - term);
    }
    slack += rounding_margin * size;
    ++idle_passes;
    if (slack < 0) {
      idle_passes = 0;
      return false;
    }
    if (!(slack < reach)) continue;
    for (int k = 0; k < proof.size(); ++k) {
      if (!domain.structure().is_integer(proof.index[k])) continue;
      const int side = least_side(proof.index[k], proof.value[k]);
      const double steps = std::floor(slack / std::abs(proof.value[k]) + negligible);
      const BoundChange change{side ^ 1, domain.bound(side) + std::copysign(steps, proof.value[k])};
      if (steps > huge_bound || domain.holds(change)) continue;
      domain.tighten(change);
      idle_passes = 0;
    }
  }
  return true;
}

}  // namespace bw::mip
