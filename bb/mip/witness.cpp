#include "bb/mip/witness.hpp"

#include <fmt/core.h>

#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

// The witness is itself only feasible to a tolerance.
constexpr double tolerance = 1e-5;

}  // namespace

Witness::Witness(const TreeModel& model) : point_(model.witness) {
  if (*this) objective_ = model.problem.objective(point_);
}

bool Witness::satisfies(const BoundChange& change) const {
  const double x = point_[change.variable()];
  return change.holds_at(x + std::min(relative(tolerance, x), 0.1) * (change.is_upper() ? -1 : 1));
}

bool Witness::lies_in(const Domain& domain) const {
  for (int side = 0; side < 2 * std::ssize(point_); ++side) {
    if (!satisfies({side, domain.bound(side)})) return false;
  }
  return !domain.is_infeasible();
}

void Witness::expect(bool kept, double cutoff, std::string_view step) const {
  if (kept || !*this || objective_ + relative(1e-7, objective_) >= cutoff) return;
  throw Error(fmt::format("the debug solution was lost by {}", step));
}

void Witness::check_cut(const Cut& cut, double cutoff, std::string_view step) const {
  if (*this)
    expect(cut.violation(point_) <= relative(tolerance, std::max(cut.norm(), std::abs(cut.limit))), cutoff,
           step);
}

void Witness::check_conflict(std::span<const BoundChange> conflict, double cutoff) const {
  if (!*this) return;
  expect(!std::ranges::all_of(conflict, [&](const BoundChange& bound) { return satisfies(bound); }), cutoff,
         "a learnt conflict");
}

void Witness::check_bound(double bound, double cutoff, std::string_view step) const {
  expect(bound <= objective_ + relative(tolerance, objective_), cutoff, step);
}

}  // namespace bw::mip
