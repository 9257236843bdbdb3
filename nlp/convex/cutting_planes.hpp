// Kelley's cutting planes for a lifted program, within a box around a centre (the boxstep method of Marsten,
// Hogan and Blankenship).
//
// The LP sees each variable as its distance from the centre, in units of the box. So its tolerances shrink
// with the box, and it is never unbounded. The box proves nothing: each bound is recomputed from the LP's
// multipliers over the true bounds. A side of the box that spoils the bound moves out, and when the LP can
// see no more violations, the box closes in on its point.
#pragma once

#include "nlp/convex/dual_bound.hpp"
#include "nlp/convex/tangents.hpp"

namespace bw::nlp {

// With callbacks it may throw Stopped.
class CuttingPlanes {
 public:
  // `bounds` replace those of the lifting's problem. `inside` is a point within the functions' domains, or
  // empty. `radius` is that of the first box, relative to max(1, |xⱼ|).
  CuttingPlanes(const std::shared_ptr<const Lifting>& lifting, Bounds bounds, std::vector<double> centre,
                std::vector<double> inside, double radius, const Limits& limits);

  // `optimal` gives a point and a bound, and `infeasible` is proved. After `locally_infeasible` the box holds
  // no point. Anything else is a limit or a failure.
  Status solve(std::int64_t iteration_limit);
  // Adds cuts or changes the box, for the next solve. False if nothing is left to try.
  bool refine();
  // Adds the tangents at x, and makes it the centre.
  void move_to(std::vector<double> x);

  std::span<const double> point() const { return point_.x; }
  double objective() const { return point_.objective; }
  const DualBound& bound() const { return bound_; }
  std::int64_t iterations() const { return iterations_; }
  std::int64_t work() const { return work_ + tangents_.work(); }

 private:
  struct Scaled {
    Problem problem;
    std::vector<double> row_units;
    double cost_unit = 1;
  };

  int variables() const { return static_cast<int>(centre_.size()); }
  void choose_units();
  void add_cuts(const RowBatch& cuts);
  void drop_idle_cuts();
  void measure_point();
  Scaled scaled_problem() const;
  bool widen_where_held();
  void scale_radii(double factor);

  std::shared_ptr<const Lifting> lifting_;
  Limits limits_;
  Bounds bounds_;  // Of the variables, the rows and then the cuts.
  SparseMatrix by_row_;
  std::vector<State> states_;
  std::vector<int> idle_rounds_;  // For each cut.
  Tangents tangents_;

  std::vector<double> centre_;
  std::vector<double> radii_;  // Of x, relative.
  std::vector<double> units_;  // Of x and t.
  Point point_;
  DualBound bound_;
  Status status_ = Status::optimal;
  bool cuts_were_ignored_ = false;
  bool has_new_cuts_ = false;
  int rounds_in_this_box_ = 0;
  int failures_ = 0;
  std::int64_t iterations_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace bw::nlp
