// A column whose bounds follow from its rows is eliminated through one of them: an equation, or the
// only row that stops it from moving the way its cost prefers, which some optimum therefore meets.
#include <algorithm>
#include <optional>

#include "lp/presolve/reduction.hpp"
#include "lp/presolve/search_allowance.hpp"
#include "lp/presolve/side_marks.hpp"

namespace bw::presolving {
namespace {

class Aggregation final : public Reduction {
 public:
  void apply(Workspace& w) override {
    order_.clear();
    const SideMarks marks(w);
    for (int j = 0; j < w.columns(); ++j) {
      const int length = static_cast<int>(w.column(j).size());
      if (length == 0 || !w.may_eliminate(j)) continue;
      if (marks.may_imply_bound(j, -1) && marks.may_imply_bound(j, 1) && is_implied_free(w, j))
        order_.emplace_back(length, j);
    }
    std::ranges::sort(order_);
    w.spend(w.nonzeros());
    for (const auto& [length, j] : order_) {
      if (w.spend(length)) return;
      if (is_implied_free(w, j)) eliminate(w, j);
    }
  }

 private:
  static constexpr double smallest_pivot = 0.01;

  struct Candidate {
    int row;
    double entry;
    double side;
  };

  static bool is_implied_free(const Workspace& w, int j) {
    const Interval implied = w.implied_bounds(j);
    // Putting the column back inside its bounds afterwards moves its rows.
    const double slack = epsilon / std::max(1.0, w.largest_entry(j));
    return implied.lower >= w.bounds(j).lower - slack && implied.upper <= w.bounds(j).upper + slack;
  }

  static std::optional<Candidate> only_obstacle(const Workspace& w, int j, double way) {
    if (!w.may_move(j) || way * w.cost(j) > 0) return std::nullopt;
    std::optional<Candidate> found;
    for (const Entry& entry : w.column(j)) {
      const double side = w.sides(entry.index).end(way * entry.value);
      if (std::isinf(side)) continue;
      if (found) return std::nullopt;
      found = {entry.index, entry.value, side};
    }
    return found;
  }

  void eliminate(Workspace& w, int j) {
    candidates_.clear();
    double largest = 0;
    for (const Entry& entry : w.column(j)) {
      largest = std::max(largest, std::abs(entry.value));
      if (w.is_equation(entry.index))
        candidates_.push_back({entry.index, entry.value, w.sides(entry.index).upper});
    }
    for (const double way : {-1.0, 1.0}) {
      const auto obstacle = only_obstacle(w, j, way);
      if (obstacle && !w.is_equation(obstacle->row)) candidates_.push_back(*obstacle);
    }
    std::ranges::sort(candidates_, {},
                      [&](const Candidate& c) { return std::tuple(w.row(c.row).size(), c.row, c.side); });
    candidates_.resize(std::min<std::size_t>(candidates_.size(), 3));
    for (const auto& [i, entry, side] : candidates_) {
      if (!allowance_.grants_reading(w, i)) continue;
      if (!is_stable(w, i, j, entry, largest) || is_too_costly(w, i, j)) continue;
      if ((w.is_integer(j) && !w.makes_whole(i, j, entry)) || !w.may_substitute(j, i)) continue;
      if (w.has_point()) w.point[j] += (side - w.point_activity(i)) / entry;
      if (!w.is_equation(i)) w.set_sides(i, {side, side});
      w.substitute(j, i);
      return;
    }
  }

  static bool is_stable(Workspace& w, int i, int j, double entry, double column_largest) {
    double largest = 0;
    for (const Entry& other : w.row(i)) largest = std::max(largest, std::abs(other.value));
    w.spend(std::ssize(w.row(i)));
    const double size = std::abs(entry);
    if (size >= smallest_pivot * largest) return true;
    // With integers no clean-up solve follows postsolve, so errors must not be magnified.
    const bool harmless = w.column(j).size() == 1 || !w.settings.integers;
    return harmless && size >= smallest_pivot * column_largest && size >= 1e-4 * largest;
  }

  bool is_too_costly(Workspace& w, int i, int j) {
    const std::int64_t across = std::ssize(w.row(i)) - 1;
    const std::int64_t down = std::ssize(w.column(j)) - 1;
    std::int64_t allowed = across + down + 1 + (w.settings.integers ? 2 : 10);
    if (across * down > 20 * allowed || !allowance_.grants(w, i, j)) return true;
    if (across * down <= allowed) return false;
    for (const Entry& target : w.column(j)) {
      for (const Entry& entry : w.row(i)) {
        if (w.at(target.index, entry.index) == 0 && --allowed < 0) return true;
      }
    }
    return false;
  }

  std::vector<std::pair<int, int>> order_;
  std::vector<Candidate> candidates_;
  SearchAllowance allowance_;
};

}  // namespace

std::unique_ptr<Reduction> aggregation() { return std::make_unique<Aggregation>(); }

}  // namespace bw::presolving
