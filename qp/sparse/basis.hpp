// The partition of Murtagh and Saunders. In Ax − s = 0, the constraints outside the working set are m
// *basic* columns B, which are factorised, and the *superbasic* ones S; the working set is *nonbasic*.
// The directions that keep the working set are Z = [−B⁻¹S; I], which is applied but never formed.
#pragma once

#include "lp/lu/lu.hpp"
#include "qp/basics/scaled_problem.hpp"

namespace bw::qp {

class Basis {
 public:
  Basis(const ScaledProblem& problem, double pivot_threshold);

  // Pivots every member of the working set out of the present basis. Where that fails, it is dependent
  // and becomes free. There are no superbasics afterwards.
  void fit(std::span<State> states, const std::function<void()>& poll);

  bool is_basic(int k) const { return position_[k] >= 0; }
  const std::vector<int>& superbasics() const { return superbasics_; }
  int superbasic_position(int k) const;
  void add_superbasic(int k) { superbasics_.push_back(k); }
  void remove_superbasic(int q) { superbasics_.erase(superbasics_.begin() + q); }
  // Column `entering` takes the place of basic k.
  void exchange(int k, int entering);
  // Whether a singular basis was repaired since fit(), so that it no longer matches the working set.
  bool is_broken() const { return broken_; }

  // The step that moves the given nonbasic or superbasic constraints by the given amounts.
  void expand(std::span<const int> moved, std::span<const double> amounts, Direction& out);
  // The prices π = B⁻ᵀ(g + weight·e_k)_B; g may be null and k negative.
  void compute_prices(const double* g, int k = -1, double weight = 0);
  double price(int row) const { return prices_[row - problem_->width]; }
  // Zᵀ(g + weight·e_k), with the prices on the way.
  void reduce(const double* g, int k, double weight, std::vector<double>& out);

  std::int64_t take_work() { return lu_.take_work() + std::exchange(work_, 0); }
  std::int64_t factorization_work() const { return lu_.factorization_work(); }

 private:
  void factorize();
  void improve(int k);
  void load_column(int k, double factor);
  int best_entering(int k, std::span<const State> states);

  const ScaledProblem* problem_;
  double pivot_threshold_;
  lp::Lu lu_;
  std::vector<int> basic_;     // In the LU's numbering, which has no padding.
  std::vector<int> position_;  // In basic_, or −1.
  std::vector<int> superbasics_;
  lp::WorkVector column_;
  lp::WorkVector prices_;
  lp::WorkVector pivot_row_;
  bool broken_ = false;
  std::int64_t work_ = 0;
};

}  // namespace bw::qp
