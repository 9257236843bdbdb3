// The SQP subproblem:  minimise gᵀp + ½ pᵀ(H + δD)p + Σ wᵢ · violationᵢ  subject to bounds on (p, Jp).
//
// D marks the nonlinear variables. δ is about the least shift that makes the Hessian positive definite on the
// working set, so it vanishes near a regular minimum. Most subproblems keep nearly the working set of the one
// before. So a few primal-dual active-set rounds come first, each with one sparse factorisation, and the
// inertia-controlling QP solver takes every subproblem that they do not settle.
#pragma once

#include "nlp/sqp/kkt_system.hpp"

namespace bw::nlp {

struct Subproblem {
  Problem problem;  // In p. Its Hessian holds the whole diagonal, and its matrices may hold zeros.
  LowRank low_rank;
  std::vector<double> weights;  // n + m, infinite for a hard bound; or empty if all are hard.
  std::vector<State> states;    // n + m, or empty for a cold start.
  bool convex = false;
  double reach = 1;  // A long step, to be taken where nothing else limits one.
};

struct Step {
  Status status = Status::numerical_failure;  // optimal if there is a step.
  std::vector<double> change = {};            // p, then Jp.
  std::vector<double> multipliers = {};
  std::vector<State> states = {};
  std::vector<double> ray = {};
  double shift = 0;      // δ
  double curvature = 0;  // pᵀ(H + δD)p
};

class StepSolver {
 public:
  StepSolver(const Layout& layout, const Options& options);

  Step solve(const Subproblem& subproblem, double least_shift, const Context& context);
  // Whether H is nearly semidefinite on the null space of this working set.
  bool is_semidefinite_on(const Subproblem& subproblem, std::span<const State> states);
  // The next δ to try after this one.
  double raised(const Subproblem& subproblem, double shift) const;

  void forget_shift() { last_shift_ = 0; }
  std::int64_t iterations() const { return iterations_; }
  std::int64_t work() const { return work_; }

 private:
  bool correct_inertia(const Subproblem& subproblem, KktSystem& system, double& shift, const Limits& limits);
  bool solve_on_working_set(const Subproblem& subproblem, Step& step, const Limits& limits);
  bool try_primal_dual(const Subproblem& subproblem, Step& step, const Context& context);
  void run_active_set(const Subproblem& subproblem, Step& step, const Context& context);
  bool is_linear_ray(std::span<const double> ray) const;
  void set_shift(double shift);
  std::vector<double> hessian_times(const Subproblem& subproblem, std::span<const double> p) const;

  std::vector<std::uint8_t> is_nonlinear_;
  Options options_;  // For the QP solver.
  std::vector<double> shifts_;
  bool shift_all_ = false;  // D = I, once a subproblem has proved unbounded without.
  double last_shift_ = 0;
  double first_round_shift_ = 0;
  std::int64_t iterations_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace bw::nlp
