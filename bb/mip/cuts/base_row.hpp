// A weighted sum of rows, rewritten over nonnegative variables: Σ a_k y_k ≤ b with 0 ≤ y_k ≤ range_k.
// Each y is a variable's or slack's distance from one of its simple or variable bounds. Rounding and
// cover cuts are derived in this form and then carried back.
#pragma once

#include "bb/mip/basics/sparse_sum.hpp"
#include "bb/mip/cuts/separator.hpp"

namespace bw::mip {

// The equation Σ w_i (a_iᵀx − s_i) = 0 over variables and slacks.
class RowCombination : public SparseSum {
 public:
  explicit RowCombination(const SeparationInput& input) : SparseSum(input.n + input.rows()), input_(input) {}

  // Returns the work done.
  std::int64_t add_row(int i, double weight) {
    add(input_.row_indices(i), input_.row_values(i), weight);
    add(input_.n + i, -weight);
    return work_of_adding.of(std::ssize(input_.row_indices(i)));
  }

 private:
  static constexpr Work work_of_adding{0, 3};

  const SeparationInput& input_;
};

// Building a BaseRow, by the entries of its equation.
inline constexpr Work work_of_a_base_row{100, 25};

class BaseRow {
 public:
  struct Term {
    int index;
    double coefficient;
    double value;  // Of y at the point.
    double range;
    bool from_upper;
    const VariableBound* bound;  // Null for a simple bound.
  };

  explicit BaseRow(const SeparationInput& input) : input_(input), sum_(input.n + input.rows()) {}

  // Takes sign · equation ≤ 0. False if a variable has no bound to measure from.
  bool build(const SparseSum& equation, double sign);
  // Measures an integer with a finite range from its other bound.
  void complement(Term& term);
  // The cut in the problem's variables, once the caller has replaced the coefficients and the limit.
  Cut to_cut();

  std::vector<Term> integers;
  std::vector<Term> continuous;
  double limit = 0;

 private:
  bool add_continuous(int k, double coefficient);
  bool add_integer(int k, double coefficient);
  void substitute(const Term& term);

  const SeparationInput& input_;
  SparseSum sum_;
  double cut_limit_ = 0;
};

// Replaces the row by its most violated complemented mixed-integer rounding (Marchand and Wolsey):
// with f = frac(b/δ), Σ (⌊a/δ⌋ + (frac(a/δ) − f)⁺/(1 − f)) y + Σ_continuous min(a, 0) y/(δ(1 − f)) ≤ ⌊b/δ⌋.
// False if no divisor δ gives a violated cut.
bool round_mixed_integer(BaseRow& row, std::int64_t& work);

// Builds the row, rounds it and offers the cut.
bool offer_rounding(const SparseSum& equation, double sign, BaseRow& row, const SeparationInput& input,
                    SeparationOutput& output);

}  // namespace bw::mip
