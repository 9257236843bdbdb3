#include "lp/sensitivity.hpp"

namespace bw::lp {
namespace {

constexpr double smallest_rate = 1e-11;

// Narrows the range of δ so that lower ≤ value + rate · δ ≤ upper. It always holds zero.
void keep_within(Range& change, double value, double rate, double lower, double upper) {
  if (std::abs(rate) < smallest_rate) return;
  const double down = std::min(lower - value, 0.0) / rate;
  const double up = std::max(upper - value, 0.0) / rate;
  change = {std::max(change.lowest, std::min(down, up)), std::min(change.highest, std::max(down, up))};
}

void keep_sign(Range& change, const Vertex& v, int k, double rate) {
  if (v.state[k] == State::equal) return;
  keep_within(change, v.d[k], rate, v.state[k] == State::upper ? -infinity : 0,
              v.state[k] == State::lower ? infinity : 0);
}

Range around(double value, Range change, double unit) {
  return {(value + change.lowest) * unit, (value + change.highest) * unit};
}

Range cost_range(Tableau& t, int j) {
  Range change;
  if (t.v.position[j] < 0) {
    keep_sign(change, t.v, j, 1);
  } else {
    t.compute_rho(t.v.position[j]);
    t.compute_row();
    for (int e = 0; e < t.row.count; ++e) keep_sign(change, t.v, t.row.index[e], -t.row.value[e]);
  }
  return around(t.lp.cost[j], change, 1 / (t.lp.scale[j] * t.lp.cost_scale));
}

BoundRanges bound_ranges(Tableau& t, int k) {
  const Vertex& v = t.v;
  const double unit = t.lp.scale[k];
  const double value = std::clamp(t.value(k), std::min(v.lower[k], v.upper[k]), v.upper[k]);
  const bool together = v.lower[k] == v.upper[k];
  const BoundRanges inactive{{-infinity, value * unit}, {value * unit, infinity}};
  if (v.state[k] == State::held || (v.position[k] >= 0 && !together)) return inactive;

  Range change{0, 0};
  if (v.position[k] < 0) {
    change = {v.state[k] == State::upper ? v.lower[k] - value : -infinity,
              v.state[k] == State::lower ? v.upper[k] - value : infinity};
    t.compute_column(k);
    for (const int p : t.column.nonzeros())
      keep_within(change, v.rows[p].value, -t.column[p], v.lower[v.basic[p]], v.upper[v.basic[p]]);
  }
  const Range active = around(value, change, unit);
  return {together || v.state[k] == State::lower ? active : inactive.lower,
          together || v.state[k] == State::upper ? active : inactive.upper};
}

}  // namespace

Sensitivity sensitivity(Tableau& tableau) {
  Sensitivity result;
  for (int j = 0; j < tableau.lp.n; ++j) result.costs.push_back(cost_range(tableau, j));
  for (int k = 0; k < tableau.lp.size(); ++k)
    (k < tableau.lp.n ? result.variables : result.constraints).push_back(bound_ranges(tableau, k));
  return result;
}

}  // namespace bw::lp
