// The dense factorisation: a square matrix [Z Y] over the free variables alone, with
//
//   A_W Z = 0,   A_W Y = I,   ZᵀHZ = I,   ZᵀHY = 0,
//
// where A_W holds the working rows. These are the conjugate directions of Best and Ritter; Z is also
// the null-space part of Goldfarb and Idnani's J. Then P = ZZᵀ and the multipliers are Yᵀg, so every
// solve is a matrix-vector product and every update has rank one. Both vectorise at full width, which
// triangular solves and plane rotations of this size do not. With H = 0, Y is the inverse of the basis.
//
// A variable on a bound has no row or column here, so an operation costs O(f²) for f free variables.
// Rounding errors in the four identities only grow; callers watch their residuals and rebuild.
#pragma once

#include "qp/basics/factorization.hpp"

namespace bw::qp {

class ConjugateDirections final : public Factorization {
 public:
  ConjugateDirections(const ScaledProblem& problem, const Settings& settings);

  void copy_from(const Factorization& other) override;

  void rebuild(std::span<State> states) override;
  void release(int k) override;
  bool add(int k) override;
  void absorb_flat() override;

  void flat_direction(Direction& out) override;
  void project(const double* g, Direction& out) override;
  void reach_rows(const double* change, Direction& out) override;
  void row_multipliers(const double* g, double* out) override;
  double respond(int k, Direction& out, double* rates) override;

  std::span<const int> working_rows() const override { return rows_; }
  int freedom() const override { return static_cast<int>(z_slots_.size()); }
  bool is_worn() const override { return updates_ > 100 + 8 * free_count(); }
  std::size_t updates_per_rebuild() const override { return 6 + free_.size(); }
  void diagonals(std::vector<double>& working_set, std::vector<double>& reduced_hessian) const override;

 private:
  int free_count() const { return static_cast<int>(free_.size()); }
  int length() const { return kernels::padded(free_count()); }
  double* column(int slot) { return matrix_.data() + slot * stride_; }
  const double* column(int slot) const { return matrix_.data() + slot * stride_; }
  kernels::Rows z_columns() const { return {z_slots_, stride_, length()}; }
  kernels::Rows y_columns() const { return {y_slots_, stride_, length()}; }
  double norm(const Vector& packed) const;
  void gather(const double* full, Vector& packed) const;
  void scatter(const Vector& packed, Direction& out) const;
  int store(const Vector& packed, double factor);
  void count_work(int columns) { work_ += 10 + columns * (length() + 8) / 8; }

  void clear();
  int best_pivot(int row, std::span<const State> states);
  void open_variable(int j);
  void open_row(int k);
  void close_variable(int j);
  void settle();
  void express(int k);
  void form_projection();
  double cosine(int k) const;
  void reflect_out();
  void enter(int k, const Vector& direction, double pivot);
  bool add_across_flat(int k);

  const ScaledProblem& problem_;
  const kernels::Table& simd_;
  Settings settings_;
  int capacity_;  // The most free variables there can be.
  std::ptrdiff_t stride_;
  Vector matrix_;  // A column of Z or Y in each slot, zero from free_count() to length().

  std::vector<int> free_;      // The variable at each position of a column.
  std::vector<int> position_;  // Of a free variable in free_, of a working row in rows_, or −1.
  std::vector<int> rows_;
  std::vector<int> y_slots_;  // Beside rows_.
  std::vector<int> z_slots_;
  std::vector<int> spare_slots_;
  int fresh_slot_ = 0;  // This and all later ones are unused too.
  int updates_ = 0;

  Vector flat_;
  double flat_curvature_ = 0;
  bool flat_is_null_ = false;  // H·flat_ = 0, so that adding it to a column keeps all conjugacy.

  // The constraint a last expressed in these directions: Zᵀa, Yᵀa, ‖Zᵀa‖², and ZZᵀa once it is formed.
  int expressed_ = -1;
  bool projected_ = false;
  Vector along_z_;
  Vector along_y_;
  double reach_ = 0;
  Vector projection_;

  Vector packed_;
  Vector full_;
  Direction scratch_;
  Packing packing_;
};

}  // namespace bw::qp
