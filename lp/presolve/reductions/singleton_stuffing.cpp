// Singleton-column stuffing (Gamrath and others). Continuous columns that have their one entry in the same
// inequality, and whose costs push them against it, form a continuous knapsack once the rest is chosen: some
// optimum fills them in the order of gain per unit of the row. One that fits even in the least room that the
// rest can leave is full, and one that is not reached even in the most is empty.
#include "lp/presolve/row_search.hpp"

namespace bw::presolving {
namespace {

class SingletonStuffing final : public RowSearch {
  // A huge value would swamp the sides.
  static constexpr double farthest_bound = 1e9;

  struct Item {
    double price;  // Negative.
    int column;
    double entry;  // With the row read as ≤.
    double empty;
    double full;

    double size() const { return entry * (full - empty); }
  };

  void visit(Workspace& w, int i) override {
    const Interval sides = w.sides(i);
    if (std::isinf(sides.lower) == std::isinf(sides.upper)) return;
    const double sign = std::isinf(sides.lower) ? 1 : -1;
    w.spend(std::ssize(w.row(i)));
    if (std::ranges::none_of(w.row(i), [&](const Entry& entry) { return is_item(w, entry, sign); })) return;

    // The room while all items are empty.
    CompensatedSum least_room(sign * sides.end(sign));
    CompensatedSum most_room = least_room;
    items_.clear();
    for (const Entry& entry : w.row(i)) {
      const int j = entry.index;
      const double a = sign * entry.value;
      const Interval bounds = w.bounds(j);
      const bool is_stuffed = is_item(w, entry, sign);
      if (is_stuffed) items_.push_back({-std::abs(w.cost(j) / a), j, a, bounds.end(-a), bounds.end(a)});
      least_room -= a * bounds.end(is_stuffed ? -a : a);
      most_room -= a * bounds.end(-a);
    }
    std::ranges::sort(items_, {}, [](const Item& item) { return std::pair(item.price, item.column); });
    if (w.has_point()) fill_point(w, sign * (sides.end(sign) - w.point_activity(i)));

    const double error = sum_error(w, i);
    for (const Item& item : items_) {
      // Where infinities meet, the room is not a number and neither test holds.
      least_room -= item.size();
      if (least_room.value() >= error && std::abs(item.full) < farthest_bound) {
        w.fix(item.column, item.full);
      } else if (most_room.value() <= -error) {
        w.fix(item.column, item.empty);
      }
      most_room -= item.size();
    }
  }

  static bool is_item(const Workspace& w, const Entry& entry, double sign) {
    const int j = entry.index;
    const double a = sign * entry.value;
    return w.column(j).size() == 1 && !w.is_integer(j) && w.may_move(j) && a * w.cost(j) < 0 &&
           std::abs(w.bounds(j).end(-a)) < farthest_bound;
  }

  void fill_point(Workspace& w, double room) const {
    for (const Item& item : items_) room += item.entry * (w.point[item.column] - item.empty);
    for (const Item& item : items_) {
      const double taken = std::min(std::max(room, 0.0), item.size());
      w.point[item.column] = item.empty + taken / item.entry;
      room -= taken;
    }
  }

  std::vector<Item> items_;
};

}  // namespace

std::unique_ptr<Reduction> singleton_stuffing() { return std::make_unique<SingletonStuffing>(); }

}  // namespace bw::presolving
