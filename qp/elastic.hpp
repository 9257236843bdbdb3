// Bounds that may be violated at a price, written as an ordinary problem: row l ≤ aᵀx ≤ u becomes
// l ≤ aᵀx + s − t ≤ u, with s, t ≥ 0 at that price. An elastic variable's bounds first become a row.
#pragma once

#include "qp/active_set/solve.hpp"

namespace bw::qp {

class ElasticProblem {
 public:
  // A weight for each variable and row; an infinite one keeps its bounds.
  ElasticProblem(const Problem& original, const HessianProduct& product, std::span<const double> weights,
                 const Start& start);

  const Problem& problem() const { return problem_; }
  const HessianProduct& product() const { return product_; }
  Start start() const { return {x_, states_}; }
  // A solution of the elastic problem in the original's terms.
  Solution restrict(const Solution& solution, double feasibility_tolerance) const;

 private:
  void add_slack(int row, double sign, double weight, double violation);

  const Problem& original_;
  Problem problem_;
  HessianProduct product_;
  std::vector<int> row_of_;  // The row that carries each original constraint's bounds, or −1.
  std::vector<double> x_;
  std::vector<State> states_;
};

}  // namespace bw::qp
