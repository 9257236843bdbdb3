#include "bb/mip/multiplier_proof.hpp"

#include "bb/mip/tolerances.hpp"

namespace bw::mip {

double MultiplierProof::add_rows(std::span<const Cut* const> cuts, std::span<const double> multipliers,
                                 double scale) {
  const Structure& structure = domain_.structure();
  const Problem& problem = structure.problem;
  double margin = 0;
  std::int64_t entries = 0;
  for (int i = 0; i < std::ssize(multipliers); ++i) {
    const double y = scale * multipliers[i];
    if (y == 0) continue;
    const Cut* cut = i < problem.rows() ? nullptr : cuts[i - problem.rows()];
    const double side = cut ? (y > 0 ? -infinity : cut->limit)
                            : (y > 0 ? problem.lower : problem.upper)[problem.variables() + i];
    if (std::isinf(side)) continue;
    const std::span<const int> indices = cut ? cut->index : structure.by_row.indices(i);
    sum_.add_row(indices, cut ? cut->value : structure.by_row.values(i), y, side);
    margin += std::abs(y) * lp::infeasibility_margin(std::max(1.0, std::abs(side)), feasibility_tolerance_);
    entries += std::ssize(indices);
  }
  domain_.charge(entries + std::ssize(multipliers) + 2 * problem.variables());
  return margin;
}

double MultiplierProof::prove(const Relaxation& solver, std::span<const Cut* const> cuts, Status status) {
  const Problem& problem = domain_.structure().problem;
  has_objective_ = status != Status::infeasible;
  if (has_objective_) {
    sum_.start(problem.cost, problem.offset);
    add_rows(cuts, solver.multipliers().subspan(problem.variables()), 1);
    return sum_.over(domain_.box(), solver.values());
  }
  double largest = 0;
  for (const double weight : solver.farkas_ray()) largest = std::max(largest, std::abs(weight));
  sum_.start_without_objective(problem.variables());
  const double margin = largest > 0 ? add_rows(cuts, solver.farkas_ray(), 1 / largest) : 0;
  return sum_.over(domain_.box(), solver.values()) > margin ? infinity : -infinity;
}

// constant + dᵀx ≤ cutoff, or ≤ 0 without an objective.
bool MultiplierProof::as_row(double cutoff, std::span<const double> x, Cut& row) {
  const Problem& problem = domain_.structure().problem;
  row.index.clear();
  row.value.clear();
  row.limit = (has_objective_ ? cutoff : 0) - sum_.constant();
  for (int j = 0; j < problem.variables(); ++j) {
    if (sum_.error(j) == 0) continue;
    const double d = sum_.reduced_cost(j);
    const int side = least_side(j, d);
    const double least = domain_.global_bound(side);
    const double most = domain_.global_bound(side ^ 1);
    const double magnitude = std::min(std::max(std::abs(least), std::abs(most)), lp::noise_reach(x[j]));
    row.limit += sum_.error(j) * magnitude;
    // Terms that cannot matter go into the limit at their least value.
    const bool is_idle = least == most || (!problem.integer[j] && domain_.bound(side) == least);
    if (sum_.is_noise(j)) {
      row.limit += std::abs(d) * magnitude;
    } else if (std::isfinite(least) && (is_idle || std::abs(d) <= negligible)) {
      row.limit -= d * least;
    } else {
      row.add(j, d);
    }
  }
  domain_.charge(3 * problem.variables());
  return std::isfinite(row.limit);
}

}  // namespace bw::mip
