#include "bb/mip/curvature/closest_point.hpp"

#include <cmath>

namespace bw::mip {
namespace {

constexpr double most_steps_unsplit = 20'000;
constexpr int most_rejected_points = 1000;
constexpr int work_per_step = 15;

// Adding and removing 1.5 · 2⁵² rounds without a call, for which plain x86-64 has no instruction.
double nearest_whole(double value) { return (value + 0x1.8p52) - 0x1.8p52; }

// The whole numbers in the order of their distance from a centre.
struct Zigzag {
  Zigzag() = default;
  explicit Zigzag(double centre)
      : centre(centre), value(nearest_whole(centre)), jump(std::copysign(1.0, centre - value)) {}

  double squared_distance() const { return (value - centre) * (value - centre); }
  void advance() {
    value += jump;
    jump = -jump - std::copysign(1.0, jump);
  }

  double centre = 0;
  double value = 0;
  double jump = 0;
};

}  // namespace

void ClosestPoint::expand(Node& node, Expansion<ClosestPoint>& out) const {
  const double room = out.cutoff() - node.value;
  // A level with a tiny weight would have very many children.
  const bool splits = node.levels > 1 && room < 1e4 * lattice_.weights[node.levels - 1] &&
                      lattice_.expected_steps(node.levels, room) > most_steps_unsplit;
  splits ? split(node, out) : enumerate(node, out);
}

double ClosestPoint::fixed_part_of_centre(const Node& node, int i) const {
  double centre = lattice_.targets[i];
  for (int j = node.levels; j < lattice_.size(); ++j) centre -= lattice_.slopes(i)[j] * node.w[j];
  return centre;
}

void ClosestPoint::split(const Node& node, Expansion<ClosestPoint>& out) const {
  const int i = node.levels - 1;
  for (Zigzag entry(fixed_part_of_centre(node, i));; entry.advance()) {
    const double value = node.value + lattice_.weights[i] * entry.squared_distance();
    if (out.prunes(value)) return;
    Node child{node.w, i, value};
    child.w[i] = entry.value;
    out.child(std::move(child), value);
  }
}

bool ClosestPoint::offer(std::span<const double> w, double value, Expansion<ClosestPoint>& out) const {
  Solution step = lattice_.step_of(w);
  if ((step - lower_).minCoeff() < 0 || (upper_ - step).minCoeff() < 0) return false;
  out.solution(std::move(step), value);
  return true;
}

// The centres are kept as partial sums, and only the terms whose entries of w have changed are added again
// (Gama, Nguyen and Regev). Then a step costs a few operations, whatever the dimension.
void ClosestPoint::enumerate(Node& node, Expansion<ClosestPoint>& out) const {
  struct Level {
    Zigzag entry;
    double value_above = 0;
    int stale = 0;  // The last entry of w that has changed since the sums of the level below were made.
  };
  const int top = node.levels;
  std::vector<Level> levels(top, {{}, 0, top - 1});
  std::vector<double> sums(static_cast<std::size_t>(top) * (top + 1));
  const auto sums_of = [&](int i) { return &sums[static_cast<std::size_t>(i) * (top + 1)]; };
  for (int i = 0; i < top; ++i) sums_of(i)[top] = fixed_part_of_centre(node, i);
  double* const w = node.w.data();
  const double* const weights = lattice_.weights.data();
  double cutoff = out.cutoff();
  std::int64_t steps = 0;
  int rejected = 0;
  std::optional<Status> stop;

  int i = top - 1;
  levels[i] = {Zigzag(sums_of(i)[top]), node.value, i};
  for (;;) {
    Level& level = levels[i];
    const double value = level.value_above + weights[i] * level.entry.squared_distance();
    if (value >= cutoff) {
      if (++i == top) break;
      levels[i].entry.advance();
      continue;
    }
    w[i] = level.entry.value;
    if (++steps % (1 << 16) == 0) {
      stop = limits_.reached();
      if (stop) break;
    }
    if (i == 0) {
      if (offer(node.w, value, out)) {
        cutoff = std::min(value, out.cutoff());
      } else if (++rejected > most_rejected_points) {
        stop = Status::size_limit;
        break;
      }
      level.entry.advance();
      continue;
    }
    const int stale = std::exchange(level.stale, i);
    double* const sum = sums_of(--i);
    const double* const slopes = lattice_.slopes(i);
    double centre = sum[stale + 1];
    for (int j = stale; j > i; --j) sum[j] = centre -= slopes[j] * w[j];
    levels[i] = {Zigzag(centre), value, std::max(levels[i].stale, stale)};
  }
  out.count(0, work_per_step * steps + top * lattice_.size() + rejected * lattice_.size() * lattice_.size());
  if (stop) out.stop(*stop);
}

}  // namespace bw::mip
