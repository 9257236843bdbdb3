#include "lp/interior/orthant.hpp"

#include <algorithm>

namespace bw::lp {
namespace {

constexpr double far_length = 1e3;

// Returns the entry that blocks, having lowered `length` to its step.
int blocking_entry(const std::vector<double>& point, const std::vector<double>& step, double& length) {
  int entry = -1;
  double longest = length;
  for (int b = 0; b < std::ssize(point); ++b) {
    if (point[b] + longest * step[b] >= 0) continue;
    longest = -point[b] / step[b];
    entry = b;
  }
  length = longest;
  return entry;
}

}  // namespace

Boundary find_boundary(const ConePair& point, const ConePair& step) {
  Boundary boundary{{far_length, far_length}};
  boundary.primal_entry = blocking_entry(point.slack, step.slack, boundary.length.primal);
  boundary.dual_entry = blocking_entry(point.dual, step.dual, boundary.length.dual);
  return boundary;
}

double complementarity_after(const ConePair& point, const ConePair& step, PrimalDual length) {
  double sum = 0;
  for (int b = 0; b < point.size(); ++b)
    sum += (point.slack[b] + length.primal * step.slack[b]) * (point.dual[b] + length.dual * step.dual[b]);
  return sum / std::max(1, point.size());
}

void aim_at_zero(const ConePair& point, std::vector<double>& targets) {
  for (int b = 0; b < point.size(); ++b) targets[b] = -point.slack[b] * point.dual[b];
}

void aim_at_centre(const ConePair& point, const ConePair& predictor, double goal,
                   std::vector<double>& targets) {
  for (int b = 0; b < point.size(); ++b)
    targets[b] = goal - point.slack[b] * point.dual[b] - predictor.slack[b] * predictor.dual[b];
}

void aim_at_outliers(const ConePair& point, const ConePair& step, PrimalDual length, double goal,
                     std::vector<double>& targets) {
  constexpr double spread = 10;  // Products within this factor of the goal are central enough.
  const double lowest = goal / spread;
  const double highest = goal * spread;
  for (int b = 0; b < point.size(); ++b) {
    const double product =
        (point.slack[b] + length.primal * step.slack[b]) * (point.dual[b] + length.dual * step.dual[b]);
    targets[b] += std::max(std::min(std::max(product, lowest), highest) - product, -highest);
  }
}

void make_room_for(const ConePair& step, PrimalDual least, ConePair& point) {
  PrimalDual shift = least;
  for (int b = 0; b < point.size(); ++b) {
    shift.primal = std::max(shift.primal, -(point.slack[b] + step.slack[b]));
    shift.dual = std::max(shift.dual, -(point.dual[b] + step.dual[b]));
  }
  for (int b = 0; b < point.size(); ++b) {
    point.slack[b] += shift.primal;
    point.dual[b] += shift.dual;
  }
}

PrimalDual safe_lengths(const ConePair& point, const ConePair& step, const Boundary& boundary) {
  constexpr double least_share = 0.9;  // Of the way to the boundary.
  constexpr double greatest_share = 1 - 1e-6;
  const PrimalDual full = {std::min(1.0, boundary.length.primal), std::min(1.0, boundary.length.dual)};
  constexpr double kept_share = 0.1;  // Of μ.
  const double kept_product = kept_share * complementarity_after(point, step, full);
  const auto shorten = [&](double length, double value, double partner) {
    const double share = partner > 0 ? 1 - kept_product / (partner * value) : least_share;
    return std::min(1.0, length * std::clamp(share, least_share, greatest_share));
  };
  PrimalDual length = full;
  if (const int b = boundary.primal_entry; b >= 0)
    length.primal = shorten(boundary.length.primal, point.slack[b], point.dual[b] + full.dual * step.dual[b]);
  if (const int b = boundary.dual_entry; b >= 0)
    length.dual = shorten(boundary.length.dual, point.dual[b], point.slack[b] + full.primal * step.slack[b]);
  return length;
}

}  // namespace bw::lp
