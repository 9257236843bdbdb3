#include "lp/simplex/dual_ratio_test.hpp"

namespace bw::lp {

void DualRatioTest::collect(const Tableau& tableau, double sign, double smallest_pivot) {
  const PackedRow& row = tableau.row;
  const Vertex& v = tableau.v;
  if (std::ssize(eligible_) <= row.count) {
    eligible_.resize(row.index.size());
    points_.resize(row.index.size());
  }
  int* const eligible = eligible_.data();
  int count = 0;
  for (int t = 0, end = row.count; t < end; ++t) {
    const State state = v.state[row.index[t]];
    const double alpha =
        state == State::held ? std::abs(row.value[t]) : sign * direction(state) * row.value[t];
    eligible[count] = t;
    count += alpha > smallest_pivot;
  }
  // No step passes an index that cannot flip, so what lies beyond the nearest such one is left out.
  double first = infinity;
  double wall = infinity;
  int kept = 0;
  for (int e = 0; e < count; ++e) {
    const int k = row.index[eligible[e]];
    const double alpha = sign * row.value[eligible[e]];
    const double size = std::abs(alpha);
    const double room = std::copysign(1.0, alpha) * v.d[k];
    if (room > wall * size) continue;
    const double inverse = 1 / size;
    const double relaxed = (room + 0.9 * tableau.lp.dual_tolerance[k]) * inverse;
    points_[kept++] = {k, size, room * inverse, relaxed};
    first = std::min(first, relaxed);
    if (relaxed < wall && v.upper[k] - v.lower[k] == infinity) wall = std::max(relaxed, 0.0);
  }
  count_ = kept;
  first_step_ = first;
}

// Moves the breakpoints within `step` to the front, and finds the longest step that the others allow.
int DualRatioTest::gather(int begin, int end, double step, double& next_step) {
  double next = infinity;
  for (int t = begin; t < end; ++t) {
    if (points_[t].ratio <= step) {
      std::swap(points_[t], points_[begin++]);
    } else {
      next = std::min(next, points_[t].relaxed);
      if (sorted_) break;
    }
  }
  next_step = next;
  return begin;
}

// Afterwards each group is a prefix, and each breakpoint holds the least relaxed step from it on.
void DualRatioTest::sort(int begin, int end) {
  const std::span<Breakpoint> rest(points_.begin() + begin, points_.begin() + end);
  if (std::ranges::any_of(rest, [](const Breakpoint& point) { return std::isnan(point.ratio); })) return;
  std::ranges::sort(rest, {}, [](const Breakpoint& point) { return std::pair(point.ratio, point.index); });
  for (int t = end - 2; t >= begin; --t)
    points_[t].relaxed = std::min(points_[t].relaxed, points_[t + 1].relaxed);
  sorted_ = true;
}

double DualRatioTest::drop(const Vertex& v, int begin, int end) const {
  double sum = 0;
  for (int t = begin; t < end; ++t)
    sum += points_[t].alpha * (v.upper[points_[t].index] - v.lower[points_[t].index]);
  return sum;
}

int DualRatioTest::largest_pivot(int begin, int end) const {
  int best = begin;
  for (int t = begin + 1; t < end; ++t) {
    if (points_[t].alpha > points_[best].alpha) best = t;
  }
  return best;
}

DualRatioTest::Choice DualRatioTest::choose(const Tableau& tableau, double excess, double tolerance,
                                            double smallest_pivot) {
  const Vertex& v = tableau.v;
  const double sign = excess > 0 ? 1 : -1;
  flips_.clear();
  sorted_ = false;
  collect(tableau, sign, smallest_pivot);
  if (count_ == 0) return {.unbounded = true};

  double slope = std::abs(excess);
  double step = std::max(first_step_, 0.0);
  int end = count_;
  group_ends_.assign(1, 0);
  while (slope > tolerance && group_ends_.back() < end) {
    const int begin = group_ends_.back();
    // After the first group, steps that grow fourfold discard most of a long list at little cost.
    if (group_ends_.size() == 2 && end - begin > 16) {
      int reached = begin;
      double left = slope;
      for (double coarse = step, next = 0; left > tolerance && reached < end;
           coarse = std::max(4 * coarse, next)) {
        const int from = std::exchange(reached, gather(reached, end, coarse, next));
        left -= drop(v, from, reached);
      }
      end = reached;
    }
    // A pass for each of many groups would take quadratic time.
    if (group_ends_.size() == most_passes && end - begin > 2 * most_passes) sort(begin, end);
    group_ends_.push_back(gather(begin, end, step, step));
    if (group_ends_.back() == begin) return {};  // Only NaN leaves a group empty.
    slope -= drop(v, begin, group_ends_.back());
  }
  if (group_ends_.size() == 1) group_ends_.push_back(gather(0, end, step, step));

  // A shorter step is better than a poor pivot.
  const double good = std::min(0.1 * points_[largest_pivot(0, group_ends_.back())].alpha, 1.0);
  std::size_t group = group_ends_.size() - 2;
  int best = largest_pivot(group_ends_[group], group_ends_[group + 1]);
  while (points_[best].alpha < good) {
    --group;
    best = largest_pivot(group_ends_[group], group_ends_[group + 1]);
  }
  if (points_[best].ratio > 0) {
    for (int t = 0; t < group_ends_[group]; ++t) flips_.push_back(points_[t].index);
  }
  return {points_[best].index, points_[best].alpha, slope > tolerance};
}

}  // namespace bw::lp
