// Column j dominates k if moving value from k to j neither raises the cost nor harms any row (Gamrath
// and others). Then k goes to its lower bound if the rows imply j's upper one, and j to its upper bound
// if they imply k's lower one.
#include <algorithm>

#include "lp/presolve/reduction.hpp"
#include "lp/presolve/side_marks.hpp"

namespace bw::presolving {
namespace {

class DominatedColumns final : public Reduction {
 public:
  void apply(Workspace& w) override {
    if (!w.settings.dual_reductions) return;
    const SideMarks marks(w);
    summarise(w, marks);
    dense_.assign(w.rows(), 0);
    const std::int64_t enough = w.work() + 100'000 + 40 * w.search_size();
    for (int j = 0; j < w.columns() && w.work() < enough; ++j) {
      if (w.column(j).empty() || !w.may_move(j)) continue;
      if (!marks.may_imply_bound(j, 1) && !marks.may_imply_bound(j, -1)) continue;
      Interval implied = w.implied_bounds(j);
      for (const double way : {1.0, -1.0}) {
        if (w.spend(std::ssize(w.column(j)))) return;
        if (way * implied.end(way) > way * w.bounds(j).end(way)) continue;
        const std::int64_t before = w.changes();
        take_over(w, j, way);
        if (w.changes() != before) implied = w.implied_bounds(j);
      }
    }
  }

 private:
  // Hashed sets of the rows that object to a column's rise, and to its fall.
  struct Locks {
    std::uint64_t up = 0;
    std::uint64_t down = 0;
  };

  void summarise(const Workspace& w, const SideMarks& marks) {
    locks_.assign(w.columns(), {});
    for (int j = 0; j < w.columns(); ++j) {
      for (const Entry& entry : w.column(j)) {
        const std::uint64_t bit = std::uint64_t{1} << (Random(entry.index).bits() >> 58);
        if (marks.locks(entry, 1)) locks_[j].up |= bit;
        if (marks.locks(entry, -1)) locks_[j].down |= bit;
      }
    }
  }

  // Column j can move freely in direction `way`. Whatever it dominates shares each row that objects.
  void take_over(Workspace& w, int j, double way) {
    int shortest = -1;
    for (const Entry& entry : w.column(j)) {
      if (std::isinf(w.sides(entry.index).end(way * entry.value))) continue;
      if (shortest < 0 || w.row(entry.index).size() < w.row(shortest).size()) shortest = entry.index;
    }
    if (shortest < 0) return;
    const Locks own = way > 0 ? locks_[j] : Locks{locks_[j].down, locks_[j].up};
    for (const Entry& entry : w.column(j)) dense_[entry.index] = way * entry.value;
    w.spend(std::ssize(w.row(shortest)));
    for (const auto [k, value] : w.copy_row(shortest)) {
      const double other_way = (value > 0) == (dense_[shortest] > 0) ? 1 : -1;
      const Locks other = other_way > 0 ? locks_[k] : Locks{locks_[k].down, locks_[k].up};
      if ((own.up & ~other.up) != 0 || (other.down & ~own.down) != 0) continue;
      if (k == j || way * w.cost(j) > other_way * w.cost(k) || !w.may_move(k)) continue;
      const double bound = w.bounds(k).end(-other_way);
      if (std::abs(bound) > 1e9 || (w.is_integer(j) && !w.is_integer(k)) ||
          !dominates(w, j, way, k, other_way))
        continue;
      if (w.has_point()) w.point[j] += way * other_way * (w.point[k] - bound);
      w.fix(k, bound);
    }
    for (const Entry& entry : w.column(j)) dense_[entry.index] = 0;
  }

  bool dominates(Workspace& w, int j, double way, int k, double other_way) const {
    w.spend(std::ssize(w.column(k)) + std::ssize(w.column(j)));
    const auto harms = [&](int i, double change) {
      return change != 0 && std::isfinite(w.sides(i).end(change));
    };
    for (const Entry& entry : w.column(k)) {
      if (harms(entry.index, dense_[entry.index] - other_way * entry.value)) return false;
    }
    return std::ranges::none_of(w.column(j), [&](const Entry& entry) {
      return harms(entry.index, way * entry.value) && w.at(entry.index, k) == 0;
    });
  }

  std::vector<Locks> locks_;
  std::vector<double> dense_;
};

}  // namespace

std::unique_ptr<Reduction> dominated_columns() { return std::make_unique<DominatedColumns>(); }

}  // namespace bw::presolving
