// What the primal and dual methods ask of the linear algebra, dense or sparse.
//
// The working set W holds independent constraints, and the columns of Z span the directions that keep
// them unchanged. The reduced Hessian ZᵀHZ is kept positive definite, and P = Z (ZᵀHZ)⁻¹ Zᵀ. That is
// inertia control: a release that would spoil it leaves one *flat* direction v outside Z instead, with
// Wv = 0, ZᵀHv = 0 and vᵀHv not safely positive, and nothing else is released until v is gone.
#pragma once

#include <memory>

#include "core/context.hpp"
#include "qp/basics/scaled_problem.hpp"

namespace bw::qp {

struct LimitReached {
  Status status;
};

class Factorization {
 public:
  virtual ~Factorization() = default;
  // From another of the same kind and problem, without allocating once warm.
  virtual void copy_from(const Factorization& other) = 0;

  // Factorises afresh the constraints that are not `free`, and mends the set: a dependent row becomes
  // free, and a variable without curvature held.
  virtual void rebuild(std::span<State> states) = 0;
  // Takes constraint k out of the working set. There must be no flat direction.
  virtual void release(int k) = 0;
  // Puts it in; false, with nothing changed, if it depends on the others.
  virtual bool add(int k) = 0;
  // Takes the flat direction into Z, because its small positive curvature has turned out to matter.
  virtual void absorb_flat() = 0;

  virtual void flat_direction(Direction& out) = 0;
  // out = P·g. An iterative method may find a flat direction instead.
  virtual void project(const double* g, Direction& out) = 0;
  // The same in any metric that is cheap, for a linear objective.
  virtual void project_roughly(const double* g, Direction& out) { project(g, out); }
  // Some step that changes each working row k by change[k], and no fixed variable.
  virtual void reach_rows(const double* change, Direction& out) = 0;
  // out[k] for the working rows, such that g − Σ out[k]·a_k vanishes on the free variables if Zᵀg = 0.
  virtual void row_multipliers(const double* g, double* out) = 0;
  // How the minimiser and the working rows' multipliers move with a unit multiplier on constraint k:
  // out.x = P·a_k, out.hx, and rates. Returns a_kᵀP·a_k, which is zero if k depends on the working set.
  virtual double respond(int k, Direction& out, double* rates) = 0;

  virtual std::span<const int> working_rows() const = 0;
  virtual int freedom() const = 0;  // The columns of Z.
  // Whether free constraint k is outside the basis, for a factorisation that has one.
  virtual bool is_superbasic(int /*k*/) const { return false; }
  // Whether so many updates have piled up that it is time to rebuild.
  virtual bool is_worn() const = 0;
  // Whether the reduced Hessian is known to be positive definite, rather than not known to fail.
  virtual bool proves_curvature() const { return true; }
  // About how many updates cost as much as a rebuild.
  virtual std::size_t updates_per_rebuild() const = 0;
  // For the log: the sizes of the pivots of the working rows and of the reduced Hessian.
  virtual void diagonals(std::vector<double>& working_set, std::vector<double>& reduced_hessian) const = 0;

  bool has_flat() const { return has_flat_; }
  std::int64_t work() const { return work_; }

  const Limits* limits = nullptr;  // Long operations throw LimitReached.

 protected:
  void check_limits() const {
    if (const auto status = limits != nullptr ? limits->reached() : std::nullopt) throw LimitReached{*status};
  }

  bool has_flat_ = false;
  std::int64_t work_ = 0;
};

// The curvature vᵀHv beside the sizes against which it is judged.
struct Curvature {
  Curvature(const ScaledProblem& problem, const Direction& direction) {
    value = problem.simd.dot(direction.x.data(), direction.hx.data(), problem.width);
    for (const int j : direction.nonzeros()) {
      const double square = direction.x[j] * direction.x[j];
      terms += square * problem.curvature[j];
      ceiling += square;
    }
    ceiling *= problem.largest_curvature;
  }

  // Below this, the value may be rounding: in the sum, or in entries of v that should be zero.
  double noise(double rank_tolerance) const { return rank_tolerance * (terms + 1e-6 * ceiling); }
  // The same for a ray, where it must not depend on the units: errors in v enter only as their squares.
  bool is_none(double rank_tolerance) const { return value <= rank_tolerance * (terms + 1e-10 * ceiling); }
  // Whether dividing by it leaves enough digits.
  bool is_safe(double rank_tolerance) const { return value > rank_tolerance * (1e4 * terms + ceiling); }

  double value = 0;
  double terms = 0;    // Σ v_j² ‖H_j‖, the size without cancellation.
  double ceiling = 0;  // ‖v‖² ‖H‖
};

// A constraint depends on the working set if no allowed direction makes a larger cosine with it.
inline constexpr double dependence_cosine = 1e-10;

}  // namespace bw::qp
