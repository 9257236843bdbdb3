#include "lp/simplex/entering_column.hpp"

namespace bw::lp {

void EnteringColumn::consider(const Tableau& t, int k) {
  if (listed_[k] || t.dual_violation(k) <= t.lp.dual_tolerance[k]) return;
  listed_[k] = 1;
  list_.push_back(k);
}

void EnteringColumn::update(Tableau& t, int leaving) {
  if (!valid_) return;
  for (int e = 0; e < t.row.count; ++e) consider(t, t.row.index[e]);
  consider(t, leaving);
  t.work += 4 * t.row.count + 4 * t.column.count;  // With the weights and the ratio test.
}

int EnteringColumn::choose(Tableau& t, std::span<const double> weights) {
  if (!std::exchange(valid_, true)) {
    list_.clear();
    list_.reserve(t.lp.size());
    listed_.assign(t.lp.size(), 0);
    for (int k = 0; k < t.lp.size(); ++k) consider(t, k);
    next_ = 0;
    t.work += 2 * t.lp.size();
  }
  // Pricing may cost about as much as the rest of the last iteration.
  constexpr std::size_t fewest_looks = 500;
  const std::size_t looks = fewest_looks + 2 * (t.row.count + t.column.count);
  int best = -1;
  double best_merit = 0;
  std::size_t seen = 0;
  while (seen < std::min(looks, list_.size())) {
    if (next_ >= list_.size()) next_ = 0;
    const int k = list_[next_];
    const double violation = t.dual_violation(k);
    if (violation <= t.lp.dual_tolerance[k]) {
      listed_[k] = 0;
      list_[next_] = list_.back();
      list_.pop_back();
      continue;
    }
    ++next_;
    ++seen;
    if (best >= 0 && violation * violation <= best_merit * weights[k]) continue;
    best_merit = violation * violation / weights[k];
    best = k;
  }
  if (list_.size() <= looks) next_ = 0;
  t.work += 3 * static_cast<std::int64_t>(seen);
  return best;
}

}  // namespace bw::lp
