// Constraints that the relaxation knows only through cuts: lazy rows and convex nonlinear ones.
// Points and cuts are over the variables of MipTask::problem.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/relaxation.hpp"

namespace bw::mip {

struct HiddenFindings {
  RowBatch cuts;                               // Valid everywhere, and on involved variables only.
  std::vector<std::vector<double>> solutions;  // Points to try; each is checked like any other.
  std::int64_t iterations = 0;
  std::int64_t work = 0;  // As Relaxation::work.
};

class HiddenConstraints {
 public:
  virtual ~HiddenConstraints() = default;
  // Each worker has its own copy. Many threads may copy one at once.
  virtual std::unique_ptr<HiddenConstraints> clone() const = 0;

  // Sets the flag of each variable that a cut may hold. Presolve leaves those in place.
  virtual void mark_involved(std::span<std::uint8_t> involved) const = 0;

  // Cuts that x violates. Only the involved entries of x are meaningful.
  virtual void separate(std::span<const double> x, HiddenFindings& findings) = 0;

  // x satisfies the linear rows and has whole integers, but `judge` refused it or valued it above the
  // relaxation. Cut it off; a solve with the integers fixed may also give a solution. If no cut
  // separates x, the tree branches on, and a node with nothing left to branch on stays unsolved.
  virtual void enforce(std::span<const double> x, HiddenFindings& findings) { separate(x, findings); }

  // The last resort at a node that has nothing left to branch on: a proved lower bound on the objective
  // over the points with these integers, or infinity if there is none. `integers` is NaN for the other
  // variables, and for integers that are not involved. The best point goes into `findings`.
  virtual double bound_with_integers_at(std::span<const double> /*integers*/, HiddenFindings& /*findings*/) {
    return -infinity;
  }

  // The true objective at x if it satisfies the hidden constraints. x satisfies everything else, and
  // `objective` is the Problem's value there.
  virtual std::optional<double> judge(std::span<const double> x, double objective) = 0;
};

}  // namespace bw::mip
