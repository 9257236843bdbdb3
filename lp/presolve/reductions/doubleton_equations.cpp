// An equation with two entries gives one column in terms of the other, which inherits its bounds.
#include <algorithm>

#include "lp/presolve/reduction.hpp"
#include "lp/presolve/search_allowance.hpp"

namespace bw::presolving {
namespace {

class DoubletonEquations final : public RowReduction {
  static constexpr double most_growth = 1e3;

  void visit(Workspace& w, int i) override {
    if (w.row(i).size() != 2 || !w.is_equation(i)) return;
    Entry gone = w.row(i)[0];
    Entry kept = w.row(i)[1];
    if (prefers_second(w, gone, kept)) std::swap(gone, kept);
    if (!can_go(w, i, gone, kept)) std::swap(gone, kept);
    if (!can_go(w, i, gone, kept) || !allowance_.grants(w, i, gone.index)) return;
    if (w.settings.integers && swamps_a_side(w, gone.index, w.sides(i).upper / gone.value)) return;

    if (!w.may_substitute(gone.index, i)) return;

    if (!w.is_integer(kept.index) && !w.may_transfer(i, kept.index, kept.value)) return;
    const Interval old = w.bounds(kept.index);
    Interval implied = w.implied_by(i, kept.index, kept.value);
    if (w.is_integer(kept.index)) {
      const double error =
          is_exact(gone.value) && is_exact(kept.value) ? w.side_error(i) : w.activity_error(i);
      const double slack =
          (std::min(w.tolerance, w.tolerance * std::abs(gone.value)) + error) / std::abs(kept.value);
      implied = {implied.lower - slack, implied.upper + slack};
    } else if (implied.lower > old.upper + epsilon || implied.upper < old.lower - epsilon) {
      return;  // The test of its activity decides whether that is infeasible.
    }
    if (w.restores_duals() && (implied.lower > old.lower || implied.upper < old.upper))
      w.postsolve.push({Tag::transferred_bounds,
                        kept.index,
                        i,
                        gone.index,
                        {kept.value, gone.value, old.lower, old.upper}});
    w.tighten(kept.index, implied);
    w.substitute(gone.index, i);
  }

  // The larger entry is the safer pivot; between similar ones, the shorter column is less work.
  static bool prefers_second(const Workspace& w, const Entry& first, const Entry& second) {
    const double ratio = std::abs(second.value / first.value);
    if (ratio > 2 || ratio < 0.5) return ratio > 1;
    return w.column(second.index).size() < w.column(first.index).size();
  }

  static bool can_go(const Workspace& w, int i, const Entry& gone, const Entry& kept) {
    if (!w.may_eliminate(gone.index) || std::abs(kept.value) > most_growth * std::abs(gone.value))
      return false;
    return !w.is_integer(gone.index) || w.makes_whole(i, gone.index, gone.value);
  }

  // Moving a constant into the side of a big-M row loses its last digits, and tightening that row later
  // would make the loss a violation.
  static bool swamps_a_side(const Workspace& w, int j, double constant) {
    const auto is_huge = [](double term) { return std::abs(term) > 1e7 && std::isfinite(term); };
    return constant != 0 && std::ranges::any_of(w.column(j), [&](const Entry& entry) {
             const Interval sides = w.sides(entry.index);
             return is_huge(entry.value * constant) || is_huge(sides.lower) || is_huge(sides.upper);
           });
  }

  SearchAllowance allowance_;
};

}  // namespace

std::unique_ptr<Reduction> doubleton_equations() { return std::make_unique<DoubletonEquations>(); }

}  // namespace bw::presolving
