// Sequential quadratic programming with a line search, after Gill, Murray and Saunders.
//
// The first point is the nearest one that satisfies the bounds and the linear rows, and every later one
// satisfies them too. Each major iteration solves a subproblem (step_solver.hpp) and searches along its
// solution on an augmented Lagrangian (merit.hpp). If a subproblem is infeasible or its multipliers are huge,
// the nonlinear rows become elastic: their violation joins the objective with a weight, which rises whenever
// the elastic problem is solved at an infeasible point. Only residuals.hpp decides that a point is optimal.
#pragma once

#include "nlp/sqp/residuals.hpp"

namespace bw::nlp {

struct LineSearch;

// Where a solve starts. Multipliers and states have n + m entries, or none for a cold start.
struct Start {
  std::vector<double> x;
  std::vector<double> multipliers = {};
  std::vector<State> states = {};
  std::optional<QuasiNewton> quasi_newton = {};
};

struct SqpSolution : Solution {
  double objective = infinity;  // Finite if the point is feasible.
  bool may_be_saddle = false;   // The exact Hessian has negative curvature on the strongly active set.
  double bound = -infinity;     // Proved for a convex program, but never by SQP itself.

  // A feasible point, without multipliers or a working set.
  void take_point(const Point& point);
};

// What a returned point may violate a nonlinear model by, relative to the terms of a row. SQP aims at
// `major_feasibility_tolerance`, and settles for this only if it stalls.
inline double point_tolerance(const Options& options) {
  return std::max(options.feasibility_tolerance, options.major_feasibility_tolerance);
}

// Full or limited-memory BFGS, whichever suits the size.
HessianKind quasi_newton_for(const Layout& layout);

// One thread at a time uses an instance; a copy is independent.
class Sqp {
 public:
  Sqp(std::shared_ptr<const Layout> layout, const Options& options);

  // The status is locally_optimal at best. `infeasible` means that the linear rows are.
  SqpSolution solve(const Bounds& bounds, Start start, const Context& context);
  // Full Newton steps from a start near a solution, which need the exact Hessian. They reach rounding level,
  // where a line search would see only noise. Nothing says that the point is better.
  SqpSolution polish(const Bounds& bounds, Start start, int steps, const Context& context);
  Start last_iterate() const { return {point_.x, multipliers_, states_, quasi_newton_}; }
  std::int64_t work() const;
  // Saves work in a tree, where an infeasible problem's point is of no use.
  void skip_least_violation() { finds_least_violation_ = false; }

 private:
  struct Outcome {
    Status status;
    std::string detail = {};
  };
  struct Iterate {
    Point point;
    std::vector<double> multipliers;
    std::vector<State> states;
  };
  // What a solve learns as it goes.
  struct Progress {
    std::int64_t major = 0;
    std::int64_t earlier_minors = 0;
    Derivatives derivatives = Derivatives::forward;
    double elastic_weight = 0;  // Zero outside elastic mode.
    int weight_increases = 0;
    double radius = infinity;  // Steps longer than this have lately failed.
    double least_shift = 0;
    int failures = 0;                      // Line searches in a row.
    int idle = 0;                          // Iterations in a row that gained nothing.
    int nearly_solved = 0;                 // Iterations in a row that met the tolerances of reduced accuracy.
    std::optional<Iterate> fallback = {};  // The last of those.
    double best_error = infinity;
    double last_length = 0;
    double largest_multiplier = 0;  // Since the quasi-Newton Hessian was last reset.
    bool evaluated = false;
  };

  // sqp.cpp
  void begin(const Bounds& bounds, Start start);
  Outcome iterate(const Context& context);
  void adopt_working_set(const Step& step, Residuals& residuals);
  void record_progress(const Residuals& residuals);
  bool is_idle() const;
  std::optional<Outcome> recover(const Residuals& residuals, const Context& context);
  bool switch_to_central(const Limits& limits);
  bool raise_elastic_weight();
  void log_iteration(const Residuals& residuals, const Step& step, bool last, const Log& log) const;

  // termination.cpp
  Residuals residuals_with(const std::vector<double>& multipliers) const;
  bool meets_tolerances(const Residuals& residuals, double allowed_violation, double optimality_factor) const;
  bool is_solution(const Residuals& residuals) const;
  bool is_near_solution(const Residuals& residuals) const;  // To reduced accuracy.
  double tolerated_violation() const;                       // At reduced accuracy.
  static Outcome inaccurate_optimum();
  bool is_stuck_near_feasibility(const Residuals& residuals) const;
  bool is_elastic_solution(const Step& step) const;
  std::optional<Outcome> test_limits() const;

  // last_point.cpp
  SqpSolution conclude(const Outcome& outcome);
  State final_state(int k, double value) const;
  bool has_negative_curvature();

  // first_point.cpp
  std::optional<Outcome> find_first_point(const Context& context);
  Step project(std::vector<double>& x, bool elastic, const Context& context);
  Outcome explain_linear_infeasibility(const Context& context);
  void choose_scales();

  // step.cpp
  void linearise();
  void set_row_bounds(double forgiven);
  double total_violation(std::span<const double> change) const;
  Step solve_subproblem(double least_shift, const Context& context);
  Step find_step(const Context& context);
  double longest_step(const Step& step) const;
  LineSearch plan_search(const Step& step, double noise) const;
  bool exceeds_violation_limit(const Point& trial) const;
  bool search(const Step& step, const Limits& limits);
  void update_quasi_newton(const Point& next, const Step& step, double length);
  void accept(Point next, const Step& step, double length);

  std::shared_ptr<const Layout> layout_;
  Options options_;
  int n_;
  int m_;
  Evaluator evaluator_;
  StepSolver step_solver_;
  Merit merit_;
  std::optional<QuasiNewton> quasi_newton_;
  Subproblem subproblem_;
  Bounds bounds_;
  Point point_;
  std::vector<double> multipliers_;
  std::vector<State> states_;
  std::vector<double> scales_;            // m
  std::vector<double> first_violations_;  // m
  Progress progress_;
  bool finds_least_violation_ = true;
};

}  // namespace bw::nlp
