#include "lp/refinement/refined_basis.hpp"

#include <algorithm>
#include <utility>

#include "branchwork/basics.hpp"

namespace bw::lp {
namespace {

constexpr double careful_pivot_threshold = 0.5;
// Each round gains as many digits as the condition leaves of sixteen, so this allows one of about 10¹⁴.
constexpr int most_corrections = 14;
// Corrections relative to the solution: one that leaves nothing more to gain, and the largest to stall at.
constexpr double converged_correction = 1e-29;
constexpr double acceptable_correction = 1e-18;
constexpr int work_of_precise_product = 8;

}  // namespace

double largest_magnitude(const PreciseVector& vector) {
  double largest = 0;
  for (const DoubleDouble& entry : vector) largest = std::max(largest, std::abs(entry.value()));
  return largest;
}

std::span<const int> RefinedBasis::factorize() { return lu_.factorize(a_, basic, careful_pivot_threshold); }

void RefinedBasis::add_column(int k, DoubleDouble factor, PreciseVector& target) {
  if (factor.value() == 0) return;
  if (k >= a_.columns()) {
    target[k - a_.columns()] -= factor;
    return;
  }
  for (int e = a_.start[k]; e < a_.start[k + 1]; ++e) target[a_.index[e]] += factor * a_.value[e];
  work_ += work_of_precise_product * a_.length(k);
}

DoubleDouble RefinedBasis::dot_column(int k, const PreciseVector& y) {
  if (k >= a_.columns()) return -y[k - a_.columns()];
  DoubleDouble sum;
  for (int e = a_.start[k]; e < a_.start[k + 1]; ++e) {
    if (y[a_.index[e]].value() != 0) sum += y[a_.index[e]] * a_.value[e];
  }
  work_ += work_of_precise_product * a_.length(k);
  return sum;
}

bool RefinedBasis::refine(PreciseVector& vector, bool transposed) {
  const int m = a_.rows;
  const PreciseVector given = std::exchange(vector, PreciseVector(m));
  PreciseVector residual = given;
  double last_change = infinity;
  for (int round = 0; round < most_corrections; ++round) {
    // The factors drop tiny entries, so each residual is scaled to about a million, by a power of two.
    const double largest = largest_magnitude(residual);
    if (largest == 0) return true;
    if (!std::isfinite(largest)) return false;
    const double scale = std::ldexp(1.0, std::ilogb(largest) - 20);
    correction_.clear();
    for (int i = 0; i < m; ++i) correction_.value[i] = residual[i].value() / scale;
    correction_.reindex();
    if (transposed) {
      lu_.solve_transposed(correction_);
    } else {
      lu_.solve(correction_);
    }
    double change = 0;
    for (const int p : correction_.nonzeros()) {
      if (correction_[p] == WorkVector::cancelled) continue;
      vector[p] += scale * correction_[p];
      change = std::max(change, std::abs(scale * correction_[p]));
    }
    work_ += lu_.take_work() + 10 * m;
    const double size = largest_magnitude(vector);
    if (change <= converged_correction * size) return true;
    if (change > 0.5 * last_change) return change <= acceptable_correction * size;
    last_change = change;

    residual = given;
    for (int p = 0; p < m; ++p) {
      if (transposed) {
        residual[p] -= dot_column(basic[p], vector);
      } else {
        add_column(basic[p], -vector[p], residual);
      }
    }
  }
  return last_change <= acceptable_correction * largest_magnitude(vector);
}

}  // namespace bw::lp
