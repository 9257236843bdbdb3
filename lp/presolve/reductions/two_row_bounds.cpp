// Bounds from two rows (Achterberg and others). The least of aᵀx over the bounds and one more row dᵀx ≤ e is
// a continuous knapsack, whose multiplier λ is one of the ratios −a_j/d_j. The row (a + λd)ᵀx ≤ b + λe then
// bounds integers as any other does. It holds for every λ ≥ 0, so only that last step needs care for
// rounding.
#include "lp/presolve/row_search.hpp"

namespace bw::presolving {
namespace {

class TwoRowBounds final : public RowSearch {
  // Longer lines would use up the budget on a few pairs.
  static constexpr std::size_t longest_row = 100;
  static constexpr std::size_t longest_column = 50;
  // Stands for a missing bound in the choice of λ, and is the largest bound worth deriving.
  static constexpr double far = 1e8;
  // Beyond this λ or its inverse, one row's tolerance hides the other row.
  static constexpr double largest_ratio = 1e4;

  // sign · row ≤ sign · side
  struct Half {
    int row;
    double sign;
  };
  struct Pair {
    int column;
    double first;
    double second;
  };

  void visit(Workspace& w, int i) override {
    if (w.row(i).size() > longest_row) return;
    w.spend(std::ssize(w.row(i)));
    // Probing finds what this would for binaries.
    const auto is_general = [&](const Entry& entry) {
      return w.is_integer(entry.index) && w.bounds(entry.index).width() > 1;
    };
    if (std::ranges::none_of(w.row(i), is_general)) return;
    for (const double sign : {1.0, -1.0}) {
      if (std::isinf(w.sides(i).end(sign))) continue;
      for (const Half other : partners(w, {i, sign})) {
        if (spend(w, std::ssize(w.row(i)) + std::ssize(w.row(other.row)))) return;
        combine(w, {i, sign}, other);
      }
    }
  }

  // Those with opposite entries in two columns or more. With one, the rows give as much one after the other.
  static std::vector<Half> partners(Workspace& w, Half half) {
    std::vector<std::pair<int, double>> met;
    for (const Entry& entry : w.row(half.row)) {
      if (w.column(entry.index).size() > longest_column) continue;
      w.spend(std::ssize(w.column(entry.index)));
      for (const auto [i, mirror, value] : w.column(entry.index)) {
        const double sign = half.sign * entry.value * value < 0 ? 1 : -1;
        if (i != half.row && std::isfinite(w.sides(i).end(sign)) && w.row(i).size() <= longest_row)
          met.emplace_back(i, sign);
      }
    }
    std::ranges::sort(met);
    std::vector<Half> found;
    for (std::size_t k = 1; k < met.size(); ++k) {
      const bool is_last = k + 1 == met.size() || met[k + 1] != met[k];
      if (met[k - 1] == met[k] && is_last) found.push_back({met[k].first, met[k].second});
    }
    return found;
  }

  static double limit(const Workspace& w, Half half) { return half.sign * w.sides(half.row).end(half.sign); }

  void combine(Workspace& w, Half first, Half second) {
    pairs_.clear();
    place_.resize(w.columns(), -1);
    for (const Entry& entry : w.row(first.row)) {
      place_[entry.index] = static_cast<int>(pairs_.size());
      pairs_.push_back({entry.index, first.sign * entry.value, 0});
    }
    for (const Entry& entry : w.row(second.row)) {
      if (place_[entry.index] < 0) {
        pairs_.push_back({entry.index, 0, second.sign * entry.value});
      } else {
        pairs_[place_[entry.index]].second = second.sign * entry.value;
      }
    }
    for (const Pair& pair : pairs_) place_[pair.column] = -1;

    const Pair* critical = critical_column(w, limit(w, second));
    if (critical == nullptr) return;
    const double ratio = -critical->first / critical->second;
    if (ratio > largest_ratio || ratio < 1 / largest_ratio) return;
    // Weighted crosswise, the critical column cancels exactly.
    tighten(w, first, std::abs(critical->second), second, std::abs(critical->first));
  }

  // From the point that is best for the first row, the cheapest columns move until the second holds.
  const Pair* critical_column(const Workspace& w, double second_limit) {
    double violation = -second_limit;
    movable_.clear();
    const auto boxed = [&](int j) {
      return Interval{std::max(w.bounds(j).lower, -far), std::min(w.bounds(j).upper, far)};
    };
    for (const Pair& pair : pairs_) {
      violation += pair.second * boxed(pair.column).end(pair.first != 0 ? -pair.first : -pair.second);
      if (pair.first * pair.second < 0) movable_.push_back(&pair);
    }
    if (violation <= 0) return nullptr;
    std::ranges::sort(movable_, {},
                      [](const Pair* pair) { return std::pair(-pair->first / pair->second, pair->column); });
    for (const Pair* pair : movable_) {
      violation -= std::abs(pair->second) * boxed(pair->column).width();
      if (violation <= 0) return pair;
    }
    return nullptr;
  }

  void tighten(Workspace& w, Half first, double first_weight, Half second, double second_weight) {
    const auto allowance = [&](Half half) { return 10 * w.tolerance + sum_error(w, half.row); };
    const double side = first_weight * (limit(w, first) + allowance(first)) +
                        second_weight * (limit(w, second) + allowance(second));
    double size = std::abs(first_weight * limit(w, first)) + std::abs(second_weight * limit(w, second));
    ActivityBound least;
    terms_.clear();
    for (const Pair& pair : pairs_) {
      const double own = first_weight * pair.first;
      const double value = (DoubleDouble::product(first_weight, pair.first) +
                            DoubleDouble::product(second_weight, pair.second))
                               .value();
      if (value == 0) continue;
      const double term = w.bounds(pair.column).times(value).lower;
      least.add(term, 1);
      if (std::isfinite(term)) size += std::abs(term);
      // What is left of a near cancellation may be the rounding of the data.
      if (w.is_integer(pair.column) && std::abs(value) * largest_ratio > std::abs(own))
        terms_.push_back({pair.column, value});
    }
    for (const auto [j, value] : terms_) {
      const Interval old = w.bounds(j);
      const double room = side + rounding * size - least.without(old.times(value).lower, -infinity);
      const double steps = room / std::abs(value);
      if (!(std::abs(steps) < far)) continue;
      const double most = std::floor(steps + epsilon + rounding * std::abs(steps));
      w.tighten(j, value > 0 ? Interval{old.lower, most} : Interval{-most, old.upper});
    }
  }

  std::vector<Pair> pairs_;
  std::vector<int> place_;  // By column: in pairs_, or −1.
  std::vector<const Pair*> movable_;
  std::vector<Term> terms_;
};

}  // namespace

std::unique_ptr<Reduction> two_row_bounds() { return std::make_unique<TwoRowBounds>(); }

}  // namespace bw::presolving
