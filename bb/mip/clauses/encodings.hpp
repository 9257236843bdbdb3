// Where exactly one of some binaries is 1, their terms in a row add up to one of their coefficients. A sum
// such as a start time Σ t·x_t, or "is running at time t", becomes an integer of its own. Its bounds are far
// tighter than those of the terms taken one by one, and clauses can speak of them. Both of those are simple
// functions of the chosen binary's place in its row, and are linked to that, so that what is learnt of one
// carries over to the others.
#pragma once

#include <map>
#include <optional>

#include "bb/mip/clauses/trail.hpp"

namespace bw::mip::clauses {

struct LinearTerm {
  int variable;
  double coefficient;

  auto operator<=>(const LinearTerm&) const = default;
};

class Encodings {
 public:
  explicit Encodings(const Structure& structure);

  struct Sum {
    int choice;                     // The row that says that exactly one binary is 1.
    std::vector<LinearTerm> terms;  // Over some of them, with whole coefficients.
    int place = -1;  // The variable that holds the chosen binary's place, if it is linked to that.
  };
  // Sum k is the variable numbered k after the problem's.
  const std::vector<Sum>& sums() const { return sums_; }

  // Replaces terms by sums, new or known, while the budget for those lasts.
  void rewrite(std::vector<LinearTerm>& row);
  // For each binary of the choice, the sum's value if that one is 1.
  std::vector<LinearTerm> values_of(const Sum& sum) const;

  std::int64_t work() const { return work_; }

 private:
  std::optional<LinearTerm> term_for(Sum sum);
  int place_in(int choice);
  int next_variable() const { return structure_.problem.variables() + static_cast<int>(sums_.size()); }

  const Structure& structure_;
  std::vector<std::vector<int>> choices_of_;  // By variable; empty without any choice.
  std::vector<Sum> sums_;
  std::map<std::vector<LinearTerm>, int> known_;
  std::map<int, int> places_;  // By choice.
  std::int64_t room_;          // For the clauses of further sums.
  std::int64_t work_ = 0;
};

}  // namespace bw::mip::clauses
