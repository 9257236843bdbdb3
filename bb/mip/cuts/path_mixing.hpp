// Mixing (Günlük and Pochet) of the rows along one path of aggregations. With its positive terms dropped,
// row k says that one of its integers Y_k is at least 1, or else its continuous part covers a demand D_k.
// With s the termwise largest continuous part, and D increasing,
//
//   s ≥ Σ_k (D_k − D_{k−1}) (1 − Σ Y_k).
//
// In lot sizing these are the (l, S) inequalities, which no single rounding gives.
#pragma once

#include "bb/mip/cuts/base_row.hpp"

namespace bw::mip {

class PathMixing {
 public:
  void clear();
  // Takes the row if it raises the demand and the violation.
  void add(const BaseRow& row);
  // Offers the cut if it mixes several rows. It uses `row` as room to work.
  void offer(BaseRow& row, const SeparationInput& input, SeparationOutput& output) const;

 private:
  std::vector<BaseRow::Term> integers_;
  std::vector<BaseRow::Term> continuous_;
  double demand_ = 0;
  int rows_ = 0;
};

}  // namespace bw::mip
