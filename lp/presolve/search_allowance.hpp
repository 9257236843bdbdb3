#pragma once

#include <algorithm>

#include "lp/presolve/workspace.hpp"

namespace bw::presolving {

// A substitution looks for an entry wherever a row that it changes crosses a column of its equation.
// Where both are long that is slow, and many such substitutions would take quadratic time.
class SearchAllowance {
 public:
  // Whether column j may be substituted through row i. Cheap ones always may.
  bool grants(Workspace& w, int i, int j) {
    std::int64_t steps = 0;
    for (const Entry& target : w.column(j)) {
      if (target.index == i) continue;
      for (const Entry& entry : w.row(i))
        steps += std::min(std::ssize(w.row(target.index)), std::ssize(w.column(entry.index)));
      if (steps > cheap && used_ + steps > most_steps(w)) return false;
    }
    used_ += steps;
    w.spend(steps);
    return true;
  }

  // Whether row i may be read for one more of its columns.
  bool grants_reading(const Workspace& w, int i) {
    if (std::ssize(w.row(i)) <= cheap) return true;
    read_ += std::ssize(w.row(i));
    return read_ <= most_steps(w);
  }

 private:
  static constexpr std::int64_t cheap = 500;
  static std::int64_t most_steps(const Workspace& w) { return 10'000'000 + 100 * w.nonzeros(); }

  std::int64_t read_ = 0;
  std::int64_t used_ = 0;
};

}  // namespace bw::presolving
