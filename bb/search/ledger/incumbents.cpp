#include "bb/search/ledger/incumbents.hpp"

#include <algorithm>
#include <cmath>

namespace bw::tree {
namespace {

// Computed bounds carry rounding errors, so a bound just above a multiple must not be rounded past it.
double step_margin(double step, double value) {
  return std::min(step, std::max(1e-3 * step, 1e-7 * std::abs(value)));
}

}  // namespace

double CutoffRule::cutoff_after(double value) const {
  // Slightly inside the gaps, so that the reported gap does not exceed them by a rounding error.
  const double allowed = (1 - 1e-6) * std::max(absolute_gap, value == 0 ? 0 : gap * std::abs(value));
  return value - std::max(allowed, step - step_margin(step, value));
}

double CutoffRule::round_bound(double bound, double value) const {
  if (step == 0 || !std::isfinite(bound) || !std::isfinite(value)) return bound;
  const double margin = step_margin(step, value);
  if (bound >= value - (step - margin)) return value;
  return std::max(bound, value - step * std::floor((value - bound + margin) / step));
}

bool Incumbents::offer(const AnySolution& solution) {
  if (!(solution.value < threshold())) return false;
  if (rule_.keep > 1) {
    const auto twin = std::ranges::find_if(solutions_, [&](const AnySolution& kept) {
      return tree_.same(kept.solution.get(), solution.solution.get());
    });
    if (twin != solutions_.end()) {
      if (twin->value <= solution.value) return false;
      solutions_.erase(twin);
    }
  }
  solutions_.insert(std::ranges::upper_bound(solutions_, solution.value, {}, &AnySolution::value), solution);
  if (std::ssize(solutions_) > rule_.keep) solutions_.pop_back();
  if (std::ssize(solutions_) == rule_.keep) cutoff_ = std::min(cutoff_, rule_.cutoff_after(threshold()));
  return true;
}

double Incumbents::threshold() const {
  return std::ssize(solutions_) < rule_.keep ? rule_.user_cutoff : solutions_.back().value;
}

double Incumbents::proven_bound(double lowest_open) const {
  const double value = best().value;
  return std::min(value, rule_.round_bound(std::min(lowest_open, cutoff_), value));
}

}  // namespace bw::tree
