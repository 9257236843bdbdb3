// A continuous column is whole if an equation makes it so. It may be taken to be whole if its bounds
// are, and so is every limit that a row puts on it once the integers are chosen.
#include <algorithm>

#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class ImpliedIntegers final : public Reduction {
 public:
  void apply(Workspace& w) override {
    continuous_.assign(w.rows(), 0);
    std::vector<int> queue;
    for (int j = 0; j < w.columns(); ++j) {
      if (w.is_integer(j) || w.column(j).empty()) continue;
      queue.push_back(j);
      for (const Entry& entry : w.column(j)) ++continuous_[entry.index];
    }
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const int j = queue[next];
      if (w.spend(std::ssize(w.column(j)))) return;
      if (w.is_integer(j) || !is_implied(w, j)) continue;
      if (w.has_point()) w.point[j] = std::round(w.point[j]);
      w.mark_implied_integer(j);
      for (const Entry& entry : w.column(j)) {
        if (--continuous_[entry.index] != 1) continue;
        for (const Entry& other : w.row(entry.index)) {
          if (!w.is_integer(other.index)) queue.push_back(other.index);
        }
      }
    }
  }

 private:
  bool is_implied(const Workspace& w, int j) const {
    const auto whole = [&](const Entry& entry) {
      return continuous_[entry.index] == 1 && w.makes_whole(entry.index, j, entry.value);
    };
    if (std::ranges::any_of(w.column(j),
                            [&](const Entry& entry) { return w.is_equation(entry.index) && whole(entry); }))
      return true;
    return w.may_move(j) && is_whole(w.bounds(j).lower) && is_whole(w.bounds(j).upper) &&
           std::ranges::all_of(w.column(j), whole);
  }

  std::vector<int> continuous_;  // How many each row has.
};

}  // namespace

std::unique_ptr<Reduction> implied_integers() { return std::make_unique<ImpliedIntegers>(); }

}  // namespace bw::presolving
