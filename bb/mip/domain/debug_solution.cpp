#include "bb/mip/domain/debug_solution.hpp"

#include <fmt/core.h>

#include "bb/mip/basics/tolerances.hpp"

namespace bw::mip {
namespace {

// The point is itself only feasible to a tolerance.
constexpr double tolerance = 1e-5;
// However large its values are, an integer that is off by one must show.
constexpr double largest_tolerance = 0.1;
// A solution this near to it, relatively, is as good.
constexpr double equal_objectives = 1e-7;

}  // namespace

DebugSolution::DebugSolution(const TreeModel& model) : point_(model.debug_point) {
  if (*this) objective_ = model.problem.objective(point_);
}

bool DebugSolution::satisfies(const BoundChange& change) const {
  const double x = point_[change.variable()];
  return change.holds_at(x - change.side.outward() * std::min(relative(tolerance, x), largest_tolerance));
}

bool DebugSolution::lies_in(const Domain& domain) const {
  for (int j = 0; j < std::ssize(point_); ++j) {
    for (const Side side : Side::both(j)) {
      if (!satisfies({side, domain.bound(side)})) return false;
    }
  }
  return !domain.is_infeasible();
}

void DebugSolution::expect(bool kept, double cutoff, std::string_view step) const {
  if (kept || !*this || objective_ + relative(equal_objectives, objective_) >= cutoff) return;
  throw Error(fmt::format("the debug solution was lost by {}", step));
}

bool DebugSolution::satisfies(const Cut& cut) const {
  return cut.violation(point_) <= relative(tolerance, std::max(cut.norm(), std::abs(cut.limit)));
}

void DebugSolution::check_cut(const Cut& cut, double cutoff, std::string_view step) const {
  if (*this && cut.scope != Scope::node) expect(satisfies(cut), cutoff, step);
}

void DebugSolution::check_conflict(std::span<const BoundChange> conflict, double cutoff) const {
  if (!*this) return;
  expect(!std::ranges::all_of(conflict, [&](const BoundChange& bound) { return satisfies(bound); }), cutoff,
         "a learnt conflict");
}

void DebugSolution::check_bound(double bound, double cutoff, std::string_view step) const {
  expect(bound <= objective_ + relative(tolerance, objective_), cutoff, step);
}

}  // namespace bw::mip
