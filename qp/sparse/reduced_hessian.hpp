// The sparse factorisation: a Basis gives Z, and the reduced Hessian ZᵀHZ has a dense Cholesky factor
// with a column for each superbasic. A flat direction belongs to the last superbasic, which has no
// column yet.
//
// With more superbasics than `reduced_hessian_limit` there is no factor, and conjugate gradients solve
// with ZᵀHZ through products. Curvature is then tested only along the directions that they take.
#pragma once

#include "qp/basics/factorization.hpp"
#include "qp/sparse/basis.hpp"
#include "qp/sparse/triangle.hpp"

namespace bw::qp {

class ReducedHessian final : public Factorization {
 public:
  ReducedHessian(const ScaledProblem& problem, const Settings& settings);

  void copy_from(const Factorization& other) override;

  void rebuild(std::span<State> states) override;
  void release(int k) override;
  bool add(int k) override;
  void absorb_flat() override;

  void flat_direction(Direction& out) override;
  void project(const double* g, Direction& out) override;
  void project_roughly(const double* g, Direction& out) override;
  void reach_rows(const double* change, Direction& out) override;
  void row_multipliers(const double* g, double* out) override;
  double respond(int k, Direction& out, double* rates) override;

  std::span<const int> working_rows() const override { return rows_; }
  int freedom() const override { return superbasic_count() - (has_flat_ && !iterative_ ? 1 : 0); }
  bool is_superbasic(int k) const override { return !basis_.is_basic(k); }
  bool is_worn() const override;
  bool proves_curvature() const override { return !iterative_; }
  std::size_t updates_per_rebuild() const override { return 20 + basis_.superbasics().size(); }
  void diagonals(std::vector<double>& working_set, std::vector<double>& reduced_hessian) const override;

 private:
  int superbasic_count() const { return static_cast<int>(basis_.superbasics().size()); }
  void note_working_row(int k, bool working);
  void count_work(int triangle_passes);
  void settle();
  int choose_exchange();
  void solve_reduced(std::vector<double>& vector);
  void conjugate_gradients(std::vector<double>& vector);

  const ScaledProblem& problem_;
  Settings settings_;
  Basis basis_;
  Triangle factor_;
  std::vector<int> rows_;
  std::vector<int> row_position_;
  bool iterative_ = false;
  bool stale_ = false;  // An update could not keep the factor exact.
  int updates_ = 0;

  std::vector<double> flat_;         // Over the superbasics.
  std::vector<double> flat_column_;  // What the factor would have above its last diagonal entry.
  double flat_curvature_ = 0;
  bool flat_is_negative_ = false;

  std::vector<double> reduced_;
  std::vector<double> right_side_;
  std::vector<double> residual_;
  std::vector<double> search_;
  std::vector<double> image_;
  Direction scratch_;
  Packing packing_;
};

}  // namespace bw::qp
