// Dual substitution (Achterberg and others). Only one row keeps a column from the bound that its cost
// prefers. If one value of a binary makes that row hold whatever the rest does, the column may then go to
// that bound. If the other value forces it to its other bound, it is a linear function of the binary in some
// optimum.
#include <array>

#include "lp/presolve/row_search.hpp"

namespace bw::presolving {
namespace {

class DualSubstitution final : public RowSearch {
  // The column's range becomes a factor of the binary, and magnifies its integrality tolerance.
  static constexpr double widest_range = 1e3;
  // A larger bound would swamp the sides that it moves into.
  static constexpr double farthest_bound = 1e6;

  void visit(Workspace& w, int i) override {
    const Interval sides = w.sides(i);
    if (!w.settings.dual_reductions || std::isinf(sides.lower) == std::isinf(sides.upper)) return;
    const double sign = std::isinf(sides.lower) ? 1 : -1;
    const double excess = sign * (w.activity(i).end(sign) - sides.end(sign));
    const double room = sign * (sides.end(sign) - w.activity(i).end(-sign));
    if (!(excess > 0 && room > 0 && excess + room < infinity)) return;

    // Both conditions favour the largest entry.
    w.spend(std::ssize(w.row(i)));
    Term binary{-1, 0};
    for (const Entry& entry : w.row(i)) {
      if (w.is_binary(entry.index) && std::abs(entry.value) > std::abs(binary.value))
        binary = {entry.index, entry.value};
    }
    if (std::abs(binary.value) < excess) return;
    const double error = sum_error(w, i);
    if (std::abs(binary.value) < excess + error) return;

    const double room_left = room - std::abs(binary.value) + error;
    for (const auto [j, mirror, value] : w.row(i)) {
      const bool is_forced =
          w.is_integer(j) ? room_left + 10 * w.tolerance < std::abs(value) : room_left <= 0;
      const double way = sign * value > 0 ? 1 : -1;
      if (j == binary.index || !is_forced || !has_one_obstacle(w, j, way)) continue;
      if (substitute(w, j, way, binary.index, sign * binary.value > 0)) return;
    }
  }

  static bool has_one_obstacle(Workspace& w, int j, double way) {
    if (!w.may_move(j) || way * w.cost(j) > 0) return false;
    w.spend(std::ssize(w.column(j)));
    const auto objects = [&](const Entry& entry) {
      return std::isfinite(w.sides(entry.index).end(way * entry.value));
    };
    return std::ranges::count_if(w.column(j), objects) == 1;
  }

  static bool substitute(Workspace& w, int j, double way, int binary, bool is_forced_at_one) {
    const Interval bounds = w.bounds(j);
    const double at_zero = bounds.end(is_forced_at_one ? way : -way);
    const double at_one = bounds.end(is_forced_at_one ? -way : way);
    if (bounds.width() == 0 || bounds.width() > widest_range || std::abs(at_zero) > farthest_bound ||
        !is_exact(at_zero) || !is_exact(at_one))
      return false;
    const std::array<Term, 2> terms = {{{j, 1}, {binary, at_zero - at_one}}};
    if (!w.may_substitute(j, terms)) return false;
    if (w.has_point()) w.point[j] = at_zero + (at_one - at_zero) * w.point[binary];
    w.substitute(j, terms, at_zero, -1);
    return true;
  }
};

}  // namespace

std::unique_ptr<Reduction> dual_substitution() { return std::make_unique<DualSubstitution>(); }

}  // namespace bw::presolving
