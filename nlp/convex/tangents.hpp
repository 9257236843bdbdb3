// The cuts  t ≥ g(y) + ∇g(y)ᵀ(x − y)  for the terms of a lifted program. Points are over all its variables.
//
// Where g is undefined at the point to be cut off, or too steep for an LP, y moves from there towards a
// reference point, for as long as the cut still separates.
#pragma once

#include "core/relaxation.hpp"
#include "nlp/convex/lifting.hpp"

namespace bw::nlp {

// One thread at a time uses an instance; a copy is independent. With callbacks it may throw Stopped.
class Tangents {
 public:
  // What the LP that takes the cuts can resolve of a term.
  struct Resolution {
    double unit = 1;             // Of t.
    double steepest = infinity;  // A steeper cut is only made if no other separates.
    double negligible = 0;       // A smaller slope leaves the cut through its variable's bound.
    double rough_unit = 1;
  };
  struct Separation {
    double tolerance;         // Violations count from this many units on,
    double share = 0;         // and from this share of t.
    double excess_slope = 1;  // How many times `steepest` a cut may be at the most.
    bool rough = false;       // The tolerance is in rough units.
  };

  // The cuts are valid within `box`, which lies in that of the lifting.
  Tangents(std::shared_ptr<const Lifting> lifting, std::vector<Interval> box, Limits limits = {});
  Tangents(const Tangents& other);
  Tangents& operator=(const Tangents&) = delete;

  int terms() const { return static_cast<int>(resolutions.size()); }
  std::span<const int> support(int term) const { return functions_->support(term); }

  // Moves x into the box, and appends or sets each t = g(x); NaN where that is undefined.
  void complete(std::vector<double>& x);
  // For each term at y, the largest slope times `lengths` of its variable; not finite where undefined.
  std::vector<double> slopes_at(std::span<const double> y, std::span<const double> lengths = {});

  // Appends cuts that x violates, and returns the largest violation in units.
  double separate(std::span<const double> x, Separation separation, RowBatch& cuts);
  // A cut for each term at y that is not too steep, unless `only` is given and is zero for it.
  void linearise(std::span<const double> y, RowBatch& cuts, std::span<const std::uint8_t> only = {});

  std::int64_t work() const { return work_; }

  std::vector<Resolution> resolutions;
  std::vector<std::vector<double>> references;  // Tried in turn.

 private:
  struct Cut {
    std::vector<int> variables;
    std::vector<double> coefficients;
    double upper = 0;
    double slope = 0;

    double excess(std::span<const double> x) const;
  };

  int epigraph(int term) const { return lifting_->first_epigraph + term; }
  void evaluate(bool with_gradients);
  // To the point that lies `share` of the way from x to `reference`, moved into the box.
  void move_to(std::span<const double> x, std::span<const double> reference = {}, double share = 0);
  std::optional<Cut> tangent(int term) const;
  static void append(const Cut& cut, RowBatch& cuts);

  std::shared_ptr<const Lifting> lifting_;
  std::vector<Interval> box_;
  Limits limits_;
  std::unique_ptr<TermFunctions> functions_;
  bool has_norms_;
  std::vector<double> y_;
  std::int64_t work_ = 0;
};

}  // namespace bw::nlp
