#include "bb/mip/cuts/separator.hpp"

#include "bb/mip/basics/tolerances.hpp"

namespace bw::mip {
namespace {

// A wider range of coefficients would let the relaxation's tolerances undo the cut.
constexpr double widest_range = 1e6;
// A cut that moves the point by less is not worth its row.
constexpr double least_efficacy = 1e-4;
// A row whose largest coefficient is below this holds only rounding errors, which scaling would blow up.
constexpr double least_largest_coefficient = 1e-6;
// Whole coefficients up to this size are left unscaled.
constexpr double largest_whole_coefficient = 1000;
// A denser cut slows every later solve too much: it may have this many entries, and one for each five
// variables.
constexpr int least_length_limit = 300;
constexpr int variables_per_entry = 5;
// Measured from a bound that is farther away, a variable would magnify the rounding error of its coefficient.
constexpr double farthest_bound = 1e8;
constexpr Work work_of_an_offer{200, 80};

// Moves fixed variables and tiny coefficients into the limit, at their least value.
bool drop_small_terms(Cut& cut, const SeparationInput& input) {
  double largest = 0;
  for (int k = 0; k < cut.size(); ++k) {
    if (input.lower[cut.index[k]] < input.upper[cut.index[k]])
      largest = std::max(largest, std::abs(cut.value[k]));
  }
  std::vector<std::pair<int, double>> kept;
  for (int k = 0; k < cut.size(); ++k) {
    const int j = cut.index[k];
    const double a = cut.value[k];
    if (std::abs(a) * widest_range > largest && input.lower[j] < input.upper[j]) {
      kept.emplace_back(j, a);
      continue;
    }
    const double least = a > 0 ? input.lower[j] : input.upper[j];
    if (std::isfinite(least)) {
      cut.limit -= a * least;
    } else if (std::abs(a) <= coefficient_noise * largest) {
      cut.limit += std::abs(a * input.x[j]);
    } else {
      return false;
    }
  }
  std::ranges::sort(kept);
  cut.index.clear();
  cut.value.clear();
  for (const auto& [j, a] : kept) cut.add(j, a);
  return largest > least_largest_coefficient;
}

// No integer needs a coefficient above the most by which the cut can be violated.
void tighten_coefficients(Cut& cut, const SeparationInput& input) {
  const auto most = [&](int k) {
    return cut.value[k] > 0 ? input.upper[cut.index[k]] : input.lower[cut.index[k]];
  };
  double excess = -cut.limit;
  for (int k = 0; k < cut.size(); ++k) excess += cut.value[k] * most(k);
  if (!(excess > least_violation && excess < huge_bound)) return;
  for (int k = 0; k < cut.size(); ++k) {
    if (!input.integer[cut.index[k]] || std::abs(cut.value[k]) <= excess + proof_margin) continue;
    const double tightened = std::copysign(excess, cut.value[k]);
    cut.limit -= (cut.value[k] - tightened) * most(k);
    cut.value[k] = tightened;
  }
}

bool has_whole_activity(std::span<const int> indices, std::span<const double> values,
                        std::span<const std::uint8_t> integer) {
  for (std::size_t k = 0; k < indices.size(); ++k) {
    if (!integer[indices[k]] || values[k] != std::floor(values[k])) return false;
    // Steps of 1 in so large a row are below what cuts resolve.
    if (std::abs(values[k]) > widest_range) return false;
  }
  return true;
}

// Whole coefficients stay whole, so that later cuts can use an integer slack. Others are scaled by a
// power of two, which is exact, and get room for their rounding errors.
void scale(Cut& cut, const SeparationInput& input) {
  double largest = 0;
  double size = std::abs(cut.limit);
  for (int k = 0; k < cut.size(); ++k) {
    largest = std::max(largest, std::abs(cut.value[k]));
    size = std::max(size, std::abs(cut.value[k] * input.x[cut.index[k]]));
  }
  cut.limit += relative(rounding_margin, size);
  if (largest <= largest_whole_coefficient && has_whole_activity(cut.index, cut.value, input.integer)) {
    cut.limit = std::floor(cut.limit + proof_margin);
    return;
  }
  const double factor = std::ldexp(1.0, -std::ilogb(largest));
  for (double& a : cut.value) a *= factor;
  cut.limit *= factor;
}

}  // namespace

SeparationInput::SeparationInput(const Domain& domain, const Implications& implications,
                                 std::span<const CutPointer> cuts, std::span<const double> point)
    : structure(domain.structure()),
      implications(implications),
      cuts(cuts),
      n(structure.problem.variables()),
      model_rows(structure.problem.rows()),
      x(point.begin(), point.end()),
      lower(structure.problem.lower),
      upper(structure.problem.upper),
      integer(structure.problem.integer),
      nearest_bounds(2 * static_cast<std::size_t>(n)) {
  for (int j = 0; j < n; ++j) {
    lower[j] = domain.global_bound(Side::lower(j));
    upper[j] = domain.global_bound(Side::upper(j));
    if (x[j] - lower[j] > farthest_bound) lower[j] = -infinity;
    if (upper[j] - x[j] > farthest_bound) upper[j] = infinity;
  }
  for (const CutPointer& cut : cuts) {
    lower.push_back(-infinity);
    upper.push_back(cut->limit);
  }
  for (int i = 0; i < rows(); ++i) {
    const bool whole = has_whole_activity(row_indices(i), row_values(i), integer);
    integer.push_back(whole);
    if (!whole) continue;
    lower[n + i] = std::ceil(lower[n + i] - proof_margin);
    upper[n + i] = std::floor(upper[n + i] + proof_margin);
  }
  for (int index = 0; index < 2 * n; ++index) {
    const Side side = Side::at(index);
    const double sign = side.outward();
    double nearest = sign * domain.global_bound(side) + negligible;
    double best_range = 0;
    for (const VariableBound& bound : implications.variable_bounds[index]) {
      if (!is_binary(bound.binary)) continue;
      const double value = sign * bound.at(x);
      const double range = std::abs(bound.slope) * (negligible + distance_to_whole(x[bound.binary]));
      if (value > nearest + negligible || (value > nearest - negligible && range <= best_range)) continue;
      nearest = value;
      best_range = range;
      nearest_bounds[index] = &bound;
    }
  }
}

bool SeparationOutput::offer(Cut cut, const SeparationInput& input) {
  work += work_of_an_offer.of(cut.size());
  if (!(cut.violation(input.x) > least_violation) || !drop_small_terms(cut, input)) return false;
  if (cut.size() > least_length_limit + input.n / variables_per_entry) return false;
  tighten_coefficients(cut, input);
  scale(cut, input);
  if (!(cut.violation(input.x) >= least_efficacy * cut.norm()) || std::abs(cut.limit) > huge_bound)
    return false;
  cuts.push_back(std::move(cut));
  return true;
}

}  // namespace bw::mip
