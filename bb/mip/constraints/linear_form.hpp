#pragma once

#include <span>

#include "bb/mip/basics/bound_change.hpp"
#include "bb/mip/problem/tree_model.hpp"

namespace bw::mip {

// A presolved problem, to which a constraint may add rows that replace it.
class LinearForm {
 public:
  LinearForm(const Problem& problem, const VariableMap& map) : problem_(problem), map_(map) {}

  double bound(Side side) const {
    return (side.is_upper() ? problem_.upper : problem_.lower)[index(side.variable())];
  }
  double lower(int j) const { return bound(Side::lower(j)); }
  double upper(int j) const { return bound(Side::upper(j)); }
  bool is_integer(int j) const { return problem_.integer[index(j)] != 0; }
  // Whether some row says that these variables, and no others, add up to 1.
  bool add_up_to_one(std::span<const int> variables);

  // Σ coefficients · x ≤ limit
  void add_row(std::span<const int> variables, std::span<const double> coefficients, double limit);
  void make_integer(int j) { new_integers_.push_back(index(j)); }
  void apply_to(Problem& problem) const;

 private:
  int index(int j) const { return map_.in_problem[j]; }

  const Problem& problem_;
  const VariableMap& map_;
  std::vector<int> row_lengths_;  // Counted when first needed.
  std::vector<Triplet> entries_;
  std::vector<double> limits_;
  std::vector<int> new_integers_;
};

}  // namespace bw::mip
