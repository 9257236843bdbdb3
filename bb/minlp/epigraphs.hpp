// The outer approximation of a convex model. Each convex term g gets a variable t, which takes its place
// in the linear problem, and t ≥ g(x) is left to the cuts  t ≥ g(y) + ∇g(y)ᵀ(x − y)  at points y.
#pragma once

#include "bb/mip/task.hpp"
#include "nlp/expressions/convexity.hpp"
#include "nlp/expressions/tape.hpp"

namespace bw::minlp {

// It never changes, so any number of threads may use it, each with a workspace of its own.
class Epigraphs {
 public:
  using Workspace = nlp::Tape::Workspace;

  // Rewrites the task that make_task gave. `centre` is a point where the functions are smooth, best the
  // relaxation's optimum.
  Epigraphs(const Model& model, const nlp::Convexity& convexity, bool split, std::vector<double> centre,
            mip::MipTask& task);

  int terms() const { return static_cast<int>(convex_terms_.size()); }
  void mark_involved(std::span<std::uint8_t> involved) const;
  // Appends each t = g(x) to a point of the task as it was before.
  void complete(std::vector<double>& x, Workspace& work) const;

  // Cuts that x violates by more than `tolerance`, relative to the size of the term.
  void separate(std::span<const double> x, double tolerance, Workspace& work, RowBatch& cuts) const;
  // A cut for each term at y, unless `only` is given and is zero for it.
  void linearise(std::span<const double> y, Workspace& work, RowBatch& cuts,
                 std::span<const std::uint8_t> only = {}) const;

 private:
  struct Cut {
    std::vector<int> variables;
    std::vector<double> coefficients;
    double upper = 0;
  };

  static std::vector<Expression> reformulate(const Model& model, const nlp::Convexity& convexity, bool split,
                                             mip::MipTask& task, std::vector<nlp::Interval>& box);
  // Evaluates at the point that lies `share` of the way from x, moved into the box, to the centre.
  void move_to(std::span<const double> x, double share, Workspace& work) const;
  std::optional<Cut> tangent(int term, const Workspace& work) const;
  void add_first_cuts(RowBatch& cuts) const;

  std::vector<nlp::Interval> box_;
  std::vector<double> centre_;
  int first_epigraph_;
  std::vector<Expression> convex_terms_;
  nlp::Tape tape_;
  std::vector<double> steepest_;
};

}  // namespace bw::minlp
