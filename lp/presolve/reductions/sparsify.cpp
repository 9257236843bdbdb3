// Nonzero cancellation (Achterberg and others): a multiple of an equation is added to a row in which most of
// its entries then cancel. Only exact arithmetic is accepted, so the feasible points stay just the same.
#include <optional>

#include "lp/presolve/row_search.hpp"

namespace bw::presolving {
namespace {

// value + factor · other, if all three are just what the user meant and nothing is rounded. Rows that are
// combined in this way describe the very same points as before.
std::optional<double> exact_update(double value, double factor, double other) {
  const DoubleDouble product = DoubleDouble::product(factor, other);
  const DoubleDouble sum = DoubleDouble::sum(value, product.value());
  const bool is_meant = is_exact(value) && is_exact(factor) && is_exact(other) && is_exact(sum.value());
  if (!is_meant || product.remainder() != 0 || sum.remainder() != 0) return std::nullopt;
  return sum.value();
}

class Sparsify final : public RowSearch {
  // The equation's violation, times the factor, becomes one of the original row.
  static constexpr double largest_factor = 100;
  // An entry that shrinks by more without cancelling would spoil its row's scaling.
  static constexpr double least_share_left = 1e-3;
  // Shorter equations are substituted, which removes a column too.
  static constexpr std::size_t shortest_equation = 3;

  void visit(Workspace& w, int i) override {
    if (!w.is_equation(i) || w.row(i).size() < shortest_equation || w.side_error(i) != 0) return;
    const std::span<const Term> terms = w.copy_row(i);
    equation_.assign(terms.begin(), terms.end());
    w.spend(std::ssize(equation_));
    // A row that lacks at most one of the columns has one of the two shortest.
    std::ranges::partial_sort(equation_, equation_.begin() + 2, {}, [&](const Term& term) {
      return std::pair(w.column(term.index).size(), term.index);
    });
    targets_.clear();
    for (const Term& term : std::span(equation_).first(2)) {
      w.spend(std::ssize(w.column(term.index)));
      for (const Entry& entry : w.column(term.index)) {
        if (entry.index != i && w.row(entry.index).size() + 1 >= equation_.size())
          targets_.emplace_back(entry.index, -entry.value / term.value);
      }
    }
    std::ranges::sort(targets_);
    targets_.erase(std::ranges::unique(targets_).begin(), targets_.end());
    for (const auto& [target, factor] : targets_) {
      if (std::abs(factor) <= largest_factor && pays(w, target, factor)) add(w, i, target, factor);
    }
  }

  // Also leaves the row's new entries in updated_.
  bool pays(Workspace& w, int target, double factor) {
    updated_.clear();
    int cancelled = 0;
    int filled = 0;
    bool brings_continuous = false;
    for (const auto [j, entry] : equation_) {
      if (spend(w, std::min(std::ssize(w.row(target)), std::ssize(w.column(j))))) return false;
      const double old = w.at(target, j);
      const std::optional<double> value = exact_update(old, factor, entry);
      if (!value || (*value != 0 && std::abs(*value) < least_share_left * std::abs(old))) return false;
      cancelled += *value == 0 ? 1 : 0;
      filled += old == 0 ? 1 : 0;
      if (filled > 1) return false;
      brings_continuous = brings_continuous || (old == 0 && !w.is_integer(j));
      updated_.push_back({j, *value});
    }
    if (2 * cancelled <= std::ssize(equation_)) return false;
    // Cuts and propagation make more of a row of integers.
    return !brings_continuous ||
           std::ranges::any_of(w.row(target), [&](const Entry& entry) { return !w.is_integer(entry.index); });
  }

  void add(Workspace& w, int i, int target, double factor) const {
    Interval sides = w.sides(target);
    for (double* side : {&sides.lower, &sides.upper}) {
      if (std::isinf(*side)) continue;
      const std::optional<double> shifted = exact_update(*side, factor, w.sides(i).upper);
      if (!shifted) return;
      *side = *shifted;
    }
    for (const auto [j, value] : updated_) w.set_entry(target, j, value);
    w.set_sides(target, sides);
  }

  std::vector<Term> equation_;
  std::vector<Term> updated_;
  std::vector<std::pair<int, double>> targets_;  // Rows, with factors that cancel an entry.
};

}  // namespace

std::unique_ptr<Reduction> sparsify() { return std::make_unique<Sparsify>(); }

}  // namespace bw::presolving
