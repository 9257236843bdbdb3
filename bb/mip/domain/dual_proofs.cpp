#include "bb/mip/domain/dual_proofs.hpp"

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"

namespace bw::mip {
namespace {

// Every proof is read at every node, so there are few, and none stays for long without effect.
constexpr std::size_t capacity = 40;
constexpr int longest_idle = 60;
// A proof may have this many entries, and this share of the variables more.
constexpr double least_proof_length_limit = 15;
constexpr double most_density = 0.3;
constexpr Work work_of_a_proof{0, 4};

}  // namespace

void DualProofs::add(const Cut& proof, const Domain& domain, CutPointer last_local_row) {
  if (proof.size() > least_proof_length_limit + most_density * domain.structure().problem.variables()) return;
  Entry& entry = entries_.size() < capacity ? entries_.emplace_back()
                                            : *std::ranges::max_element(entries_, {}, &Entry::idle_passes);
  entry.proof = proof;
  entry.last_local_row = std::move(last_local_row);
  entry.idle_passes = 0;
}

bool DualProofs::propagate(Domain& domain, std::span<const CutPointer> local_rows) {
  std::erase_if(entries_, [](const Entry& entry) { return entry.idle_passes > longest_idle; });
  for (auto& [proof, last_local_row, idle_passes] : entries_) {
    ++idle_passes;
    if (last_local_row && std::ranges::find(local_rows, last_local_row) == local_rows.end()) continue;
    domain.charge(work_of_a_proof.of(proof.size()));
    double slack = proof.limit + proof_margin;
    double size = 0;
    double reach = 0;
    for (int k = 0; k < proof.size(); ++k) {
      const Side side = Side::least(proof.index[k], proof.value[k]);
      const double term = proof.value[k] * domain.bound(side);
      slack -= term;
      size += std::abs(term);
      reach = std::max(reach, proof.value[k] * domain.bound(side.opposite()) - term);
    }
    slack += rounding_margin * size;
    if (slack < 0) {
      idle_passes = 0;
      return false;
    }
    if (!(slack < reach)) continue;
    for (int k = 0; k < proof.size(); ++k) {
      if (!domain.structure().is_integer(proof.index[k])) continue;
      const Side side = Side::least(proof.index[k], proof.value[k]);
      const double steps = std::floor(slack / std::abs(proof.value[k]) + negligible);
      const BoundChange change{side.opposite(), domain.bound(side) + std::copysign(steps, proof.value[k])};
      if (steps > huge_bound || domain.holds(change)) continue;
      domain.tighten(change);
      idle_passes = 0;
    }
  }
  return true;
}

}  // namespace bw::mip
