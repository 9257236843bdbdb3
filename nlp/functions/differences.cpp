#include "nlp/functions/differences.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/numerics.hpp"
#include "nlp/functions/colouring.hpp"

namespace bw::nlp {
namespace {

// A NaN that no arithmetic produces, which tells an entry left alone from one that came out undefined.
constexpr std::uint64_t untouched = 0x7ff8'0000'0bad'0123;

constexpr double check_tolerance = 1e-4;

}  // namespace

bool Differences::call_marking_missing(std::span<const double> x, std::span<double> values,
                                       std::span<double> jacobian, std::vector<std::uint8_t>& missing) const {
  std::ranges::fill(jacobian, std::bit_cast<double>(untouched));
  if (!function_.call(x, values, jacobian)) return false;
  missing.resize(jacobian.size());
  for (std::size_t k = 0; k < jacobian.size(); ++k)
    missing[k] = std::bit_cast<std::uint64_t>(jacobian[k]) == untouched;
  return true;
}

bool Differences::evaluate(std::span<const double> x, Derivatives wanted, const Limits& limits,
                           std::span<double> values, std::span<double> jacobian) {
  if (wanted == Derivatives::none) return function_.call(x, values, {});
  std::vector<std::uint8_t> missing;
  if (!call_marking_missing(x, values, jacobian, missing)) return false;
  if (missing != missing_) {
    groups_ = group_entries(function_.pattern, missing);
    missing_ = std::move(missing);
  }
  const bool central = wanted == Derivatives::central;
  const double interval = central ? settings_.central_interval : settings_.forward_interval;
  return std::ranges::all_of(groups_, [&](const std::vector<int>& group) {
    return estimate(group, x, values, interval, central, limits, jacobian) ||
           (central && estimate(group, x, values, settings_.forward_interval, false, limits, jacobian));
  });
}

Differences::Steps Differences::steps(int j, double x, double interval, bool second_order,
                                      bool other_way) const {
  const double h = interval * (1 + std::abs(x));
  const double above = settings_.upper[j] - x;
  const double below = x - settings_.lower[j];
  if (std::min(above, below) >= h) return {other_way ? -h : h, second_order ? (other_way ? h : -h) : 0};
  const double s = std::min(h, std::max(above, below) / (second_order ? 2 : 1)) * (above > below ? 1 : -1);
  return {s, second_order ? 2 * s : 0};
}

bool Differences::estimate(std::span<const int> group, std::span<const double> x,
                           std::span<const double> values, double interval, bool second_order,
                           const Limits& limits, std::span<double> jacobian) const {
  check_limits(limits);
  std::vector<double> first(x.begin(), x.end());
  std::vector<double> second = first;
  std::vector<double> at_first(function_.rows);
  std::vector<double> at_second(function_.rows);
  const auto sample = [&](bool other_way) {
    for (const int k : group) {
      const int j = function_.pattern[k].column;
      const auto [s, t] = steps(j, x[j], interval, second_order, other_way);
      first[j] = std::clamp(x[j] + s, settings_.lower[j], settings_.upper[j]);
      second[j] = std::clamp(x[j] + t, settings_.lower[j], settings_.upper[j]);
    }
    return function_.call(first, at_first, {}) && (!second_order || function_.call(second, at_second, {}));
  };
  if (!sample(false) && (second_order || !sample(true))) return false;
  for (const int k : group) {
    const auto [i, j] = function_.pattern[k];
    const double s = first[j] - x[j];
    const double t = second[j] - x[j];
    const double rise = at_first[i] - values[i];
    if (s == 0) {
      jacobian[k] = 0;
    } else if (t == 0 || t == s) {
      jacobian[k] = rise / s;
    } else {
      jacobian[k] = (t * t * rise - s * s * (at_second[i] - values[i])) / (s * t * (t - s));
    }
  }
  return true;
}

bool Differences::passes_cheap_check(std::span<const double> x, const Limits& limits) {
  check_limits(limits);
  const std::vector<MatrixEntry>& pattern = function_.pattern;
  std::vector<double> values(function_.rows);
  std::vector<double> jacobian(pattern.size());
  std::vector<std::uint8_t> missing;
  if (!call_marking_missing(x, values, jacobian, missing)) return true;

  // Only the columns that are wholly given take part. Unequal steps keep errors from cancelling.
  Random random(1);
  std::vector<double> moved(x.begin(), x.end());
  for (int j = 0; j < std::ssize(x); ++j) {
    moved[j] += random.uniform(0.5, 1) * steps(j, x[j], settings_.forward_interval, false, false).s;
  }
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    if (missing[k] != 0) moved[pattern[k].column] = x[pattern[k].column];
  }
  std::vector<double> error(function_.rows);
  if (!function_.call(moved, error, {})) return true;
  std::vector<double> size(function_.rows, settings_.forward_interval);
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    const auto [i, j] = pattern[k];
    const double change = missing[k] != 0 ? 0 : jacobian[k] * (moved[j] - x[j]);
    error[i] -= change;
    size[i] = std::max(size[i], std::abs(change));
  }
  return std::ranges::none_of(pattern, [&](const MatrixEntry& entry) {
    return std::abs(error[entry.row] - values[entry.row]) > check_tolerance * size[entry.row];
  });
}

std::vector<WrongEntry> Differences::wrong_entries(std::span<const double> x, int first, int last,
                                                   const Limits& limits) {
  const std::vector<MatrixEntry>& pattern = function_.pattern;
  std::vector<double> values(function_.rows);
  std::vector<double> given(pattern.size());
  std::vector<std::uint8_t> checked;
  if (!call_marking_missing(x, values, given, checked)) return {};
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    const int j = pattern[k].column;
    checked[k] = checked[k] == 0 && j >= first && j <= last && settings_.lower[j] < settings_.upper[j];
  }

  // Two intervals show how far the estimate itself can be trusted.
  std::vector<double> coarse(pattern.size());
  std::vector<double> fine(pattern.size());
  const double interval = settings_.central_interval;
  std::vector<WrongEntry> wrong;
  for (const std::vector<int>& group : group_entries(pattern, checked)) {
    if (!estimate(group, x, values, interval, true, limits, coarse) ||
        !estimate(group, x, values, interval / 4, true, limits, fine)) {
      continue;
    }
    for (const int k : group) {
      const auto [i, j] = pattern[k];
      const double step = std::abs(steps(j, x[j], interval / 4, true, false).s);
      const double doubt =
          10 * std::abs(coarse[k] - fine[k]) + 4 * settings_.precision * (1 + std::abs(values[i])) / step;
      if (std::abs(given[k] - fine[k]) > doubt + check_tolerance * (1 + std::abs(fine[k]))) {
        wrong.push_back({pattern[k], given[k], fine[k]});
      }
    }
  }
  return wrong;
}

}  // namespace bw::nlp
