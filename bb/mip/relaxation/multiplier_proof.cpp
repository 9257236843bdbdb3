#include "bb/mip/relaxation/multiplier_proof.hpp"

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"

namespace bw::mip {
namespace {

// By the variables. Each entry of a row with a multiplier costs one more.
constexpr Work work_of_a_bound{0, 2};
constexpr Work work_of_a_proof_row{0, 3};

}  // namespace

double MultiplierProof::add_rows(std::span<const CutPointer> cuts, std::span<const double> multipliers,
                                 double scale) {
  const Structure& structure = domain_.structure();
  const Problem& problem = structure.problem;
  double margin = 0;
  std::int64_t entries = 0;
  for (int i = 0; i < std::ssize(multipliers); ++i) {
    const double y = scale * multipliers[i];
    if (y == 0) continue;
    const Cut* cut = i < problem.rows() ? nullptr : cuts[i - problem.rows()].get();
    const double side = cut ? (y > 0 ? -infinity : cut->limit)
                            : (y > 0 ? problem.lower : problem.upper)[problem.variables() + i];
    if (std::isinf(side)) continue;
    const std::span<const int> indices = cut ? cut->index : structure.by_row.indices(i);
    sum_.add_row(indices, cut ? cut->value : structure.by_row.values(i), y, side);
    margin += std::abs(y) * lp::infeasibility_margin(std::max(1.0, std::abs(side)), feasibility_tolerance_);
    entries += std::ssize(indices);
    if (cut && cut->scope == Scope::node) scope_ = Scope::node;
  }
  domain_.charge(entries + std::ssize(multipliers) + work_of_a_bound.of(problem.variables()));
  return margin;
}

double MultiplierProof::prove(const Relaxation& solver, std::span<const CutPointer> cuts, Status status) {
  const Problem& problem = domain_.structure().problem;
  scope_ = Scope::improving;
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
  row.scope = scope_;
  row.limit = (has_objective_ ? cutoff : 0) - sum_.constant();
  for (int j = 0; j < problem.variables(); ++j) {
    if (sum_.error(j) == 0) continue;
    const double d = sum_.reduced_cost(j);
    const Side side = Side::least(j, d);
    const double least = domain_.global_bound(side);
    const double most = domain_.global_bound(side.opposite());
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
  domain_.charge(work_of_a_proof_row.of(problem.variables()));
  return std::isfinite(row.limit);
}

}  // namespace bw::mip
