#include "bb/mip/cuts/cut_pool.hpp"

#include <algorithm>
#include <bit>

#include "bb/mip/basics/work.hpp"
#include "core/numerics.hpp"

namespace bw::mip {
namespace {

constexpr double least_pool_efficacy = 1e-5;  // A cut that is nearer to the point counts as binding.
constexpr int oldest = 30;                    // Selections that a cut may sit out before it is freed.
// A cut adds little beside one at a smaller angle than this, or beside one that is fifty times as good.
constexpr double largest_cosine = 0.7;
constexpr double least_share_of_best = 0.02;
// The score falls with the root of the entries, and a row as such costs as much as this many.
constexpr double entries_of_an_empty_row = 20;
constexpr Work work_of_an_angle{2, 1};
constexpr Work work_of_a_violation_check{10, 1};

}  // namespace

// Single precision makes cuts that differ only by rounding the same.
std::uint64_t CutPool::hash(const Cut& cut) {
  const auto bits = [](double value) {
    return std::uint64_t{std::bit_cast<std::uint32_t>(static_cast<float>(value))};
  };
  std::uint64_t result = bits(cut.limit);
  for (int k = 0; k < cut.size(); ++k)
    result = Random(result ^ (bits(cut.value[k]) << 32 | cut.index[k])).bits();
  return result;
}

void CutPool::add(const CutPointer& cut) {
  const std::uint64_t key = hash(*cut);
  if (hashes_.contains(key)) return;
  hashes_.insert(key);
  entries_.push_back({cut, key, cut->norm(), 0});
}

bool CutPool::is_parallel_to_any(const Entry& entry, std::span<Entry* const> chosen) {
  const Cut& cut = *entry.cut;
  for (int k = 0; k < cut.size(); ++k) dense_[cut.index[k]] = cut.value[k];
  const bool parallel = std::ranges::any_of(chosen, [&](const Entry* other) {
    work_ += work_of_an_angle.of(other->cut->size());
    return other->cut->violation(dense_) + other->cut->limit > largest_cosine * entry.norm * other->norm;
  });
  for (const int j : cut.index) dense_[j] = 0;
  return parallel;
}

std::vector<CutPointer> CutPool::select(std::span<const double> x, int most) {
  const auto is_too_old = [](const Entry& entry) { return entry.age > oldest; };
  for (const Entry& entry : entries_) {
    if (is_too_old(entry)) hashes_.erase(entry.hash);
  }
  std::erase_if(entries_, is_too_old);
  std::vector<std::pair<double, Entry*>> violated;
  for (Entry& entry : entries_) {
    work_ += work_of_a_violation_check.of(entry.cut->size());
    const double efficacy = entry.cut->violation(x) / entry.norm;
    // A cut that binds is still of use, and dense cuts slow every later solve.
    entry.age = std::abs(efficacy) <= least_pool_efficacy ? 0 : entry.age + 1;
    if (efficacy > least_pool_efficacy)
      violated.emplace_back(efficacy / std::sqrt(entries_of_an_empty_row + entry.cut->size()), &entry);
  }
  std::ranges::stable_sort(violated, std::greater(), &std::pair<double, Entry*>::first);

  dense_.resize(x.size());
  std::vector<Entry*> chosen;
  std::vector<CutPointer> result;
  for (const auto& [score, entry] : violated) {
    if (std::ssize(chosen) >= most || score < least_share_of_best * violated.front().first) break;
    if (is_parallel_to_any(*entry, chosen)) continue;
    entry->age = 0;
    chosen.push_back(entry);
    result.push_back(entry->cut);
  }
  return result;
}

}  // namespace bw::mip
