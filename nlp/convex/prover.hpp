// From what SQP makes of a convex program to a verdict with a proof. SQP's own multipliers usually give a
// bound that meets its objective, at once or after a few more Newton steps. If they do not, or if SQP has
// stalled or failed, cutting planes take over, and SQP only tries to finish from their points.
#pragma once

#include "nlp/convex/cutting_planes.hpp"
#include "nlp/domain/row_propagation.hpp"
#include "nlp/sqp/sqp.hpp"

namespace bw::nlp {

// What is known of the functions of a convex program. Both must outlive those who are given it.
struct ConvexModel {
  const Model& model;
  const Convexity& convexity;
  bool has_callbacks;  // If so, the model holds only the linear part.
};

// One thread at a time uses an instance; a copy is independent.
class Prover {
 public:
  // The layout has the model's variables and rows first, and the rows' sides as Convexity has them.
  Prover(ConvexModel source, std::shared_ptr<const Layout> layout, const Options& options);

  // Whether the multipliers of `local`, which SQP found within `bounds`, prove it optimal or infeasible. If
  // so, it gets that status and a bound.
  bool confirm(const Bounds& bounds, SqpSolution& local, const Context& context);
  // Goes on by cutting planes. Unless a limit ends it, the result is `optimal`, `infeasible`, `unbounded` on
  // evidence alone, or a failure whose detail says why.
  SqpSolution decide(const Bounds& bounds, SqpSolution local, const Context& context);

 private:
  class Search;

  Bounds implied_bounds(const Bounds& bounds);
  // What the multipliers prove at the solution's point: infinity for infeasibility.
  double bound_at(const SqpSolution& solution, const Bounds& bounds, const Limits& limits);
  bool is_trusted(const SqpSolution& solution, const Bounds& bounds, const Limits& limits);
  bool is_trusted(const Point& point, const Bounds& bounds) const;
  double allowed_gap(double objective) const;
  // The widest gap of an optimum, which is enough where rounding ends all progress.
  double tolerated_gap(double objective) const;
  bool is_closed(double objective, double bound) const { return objective - bound <= allowed_gap(objective); }
  SqpSolution polished(const SqpSolution& solution, const Bounds& bounds, const Context& context);

  ConvexModel source_;
  std::shared_ptr<const Layout> layout_;
  Options options_;
  Evaluator evaluator_;
  // Each is made when it is first needed.
  std::optional<Sqp> polisher_;
  std::shared_ptr<const std::vector<Interval>> implied_box_;
  std::shared_ptr<const RowPropagation> rows_;
  std::shared_ptr<const Lifting> lifting_;
};

bool has_kinks(const Model& model);  // The apex of a norm is one.

// The options for SQP's turn at a convex program, which is short if it may crawl along a kink.
Options before_cutting_planes(ConvexModel source, const Layout& layout, Options options);

// By how much a row may be violated. The tolerance is relative to its terms only while those are moderate, or
// the side is as large: far out along a flat direction, it would else forgive any violation.
double trusted_violation(double size, Interval sides, const Options& options);

// SQP may drift along a flat direction. A point beyond this is a poor place for tangents.
inline constexpr double farthest_start = 1e6;

// Whether SQP met its tolerances in full.
inline bool is_clean_optimum(const SqpSolution& solution) {
  return solution.status == Status::locally_optimal && solution.detail.empty();
}

// Whether the user, or a limit of theirs, ended the solve, or it needs no more proof.
bool is_final(const SqpSolution& solution, const Options& options);

}  // namespace bw::nlp
