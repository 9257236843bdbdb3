// The outer approximation of a convex model as the tree sees it: the lifted problem (nlp/convex/lifting.hpp)
// and its tangents, with each row and its terms' variables in units that the LP's tolerances suit.
#pragma once

#include "bb/mip/constraints/handler.hpp"
#include "nlp/convex/tangents.hpp"

namespace bw::minlp {

// A checkpoint holds a tree over the lifted variables, so it must be resumed in the form that wrote it.
// Version 1 has no scales, derived bounds, pieces of norms or rewritten kinks.
enum class Formulation : std::uint8_t { version_1, current };

// One thread at a time uses an instance; a copy is independent.
class Epigraphs {
 public:
  struct Guide {
    std::vector<double> centre;  // Best the relaxation's optimum.
    std::vector<double> inside;  // A point within the functions' domains, or empty.
  };

  // Rewrites the task that make_task gave.
  Epigraphs(const Model& model, const nlp::Convexity& convexity, bool split, Formulation formulation,
            Guide guide, mip::MipTask& task);

  int terms() const { return tangents_.terms(); }
  void declare(mip::Declaration& declaration) const;
  // Appends each t = g(x) to a point of the task as it was before.
  void complete(std::vector<double>& x);

  // Cuts that x violates. Where its integers are whole, even a slight violation or a steep cut counts.
  void separate(std::span<const double> x, bool integral, RowBatch& cuts);
  void linearise(std::span<const double> y, RowBatch& cuts);  // A cut for each term at y.
  std::int64_t work() const { return tangents_.work(); }

 private:
  std::vector<double> choose_units(std::span<const double> centre, std::span<const double> slopes);
  void scale_problem(std::span<const double> row_units, Problem& problem) const;
  void add_first_cuts(std::span<const double> centre, RowBatch& cuts);
  void fit_to_rows(std::span<double> x) const;
  std::vector<double> unscaled(std::span<const double> x) const;
  void append_scaled(const RowBatch& tangents, RowBatch& cuts) const;

  std::shared_ptr<const nlp::Lifting> lifting_;
  bool keeps_integers_ = false;
  std::vector<nlp::Interval> box_;
  nlp::Tangents tangents_;
  std::vector<double> units_;  // Of each variable; the task's is the lifting's divided by it.
};

}  // namespace bw::minlp
