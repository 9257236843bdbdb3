#include "nlp/sqp/line_search.hpp"

#include <algorithm>
#include <cmath>

namespace bw::nlp {
namespace {

constexpr double sufficient_decrease = 1e-4;  // μ
constexpr int most_samples = 40;
constexpr int most_refinements = 6;

// The minimiser between `from`, which has a slope, and `to`, kept away from both.
double interpolate(const Sample& from, const Sample& to) {
  const double width = to.length - from.length;
  const double first = *from.slope * width;
  const double rise = to.value - from.value;
  double share = -first / (2 * (rise - first));
  if (to.slope) {
    const double cubic = first + *to.slope * width - 2 * rise;
    const double quadratic = rise - first - cubic;
    const double discriminant = quadratic * quadratic - 3 * cubic * first;
    if (discriminant >= 0) share = -first / (quadratic + std::sqrt(discriminant));
  }
  return from.length + width * (std::isfinite(share) ? std::clamp(share, 0.1, 0.7) : 0.1);
}

}  // namespace

double LineSearch::run(const Sample& origin,
                       const std::function<std::optional<Sample>(double)>& sample) const {
  Sample best = origin;
  std::optional<Sample> beyond;  // A minimiser lies between it and `best`.
  double length = first;
  int refinements = 0;
  for (int count = 0; count < most_samples && length >= shortest && refinements < most_refinements; ++count) {
    std::optional<Sample> trial = sample(length);
    if (!trial || !std::isfinite(trial->value)) {
      if (best.length > 0) break;
      // Often only the end of the step is undefined, because it lies on a bound.
      length *= count == 0 ? 0.9 : 0.3;
      continue;
    }
    const double promised = -length * *origin.slope;
    if (count == 0 && promised <= noise && trial->value <= origin.value + noise) return length;
    if (trial->value > origin.value - sufficient_decrease * promised || trial->value >= best.value) {
      beyond = trial;
    } else {
      if (!trial->slope)
        trial->slope = 2 * (trial->value - best.value) / (length - best.length) - *best.slope;
      if (std::abs(*trial->slope) <= -tolerance * *origin.slope) return length;
      if (*trial->slope * (length - best.length) > 0) beyond = best;
      best = *trial;
      if (!beyond && (length >= longest || length < first)) break;
    }
    refinements += best.length > 0 && beyond ? 1 : 0;
    length = beyond ? interpolate(best, *beyond) : std::min(4 * length, longest);
  }
  return best.length;
}

}  // namespace bw::nlp
