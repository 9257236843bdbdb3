// Whether a model, without its integrality, is a convex program.
#pragma once

#include "branchwork/model.hpp"
#include "nlp/expressions/interval.hpp"

namespace bw::nlp {

struct Convexity {
  bool proved = false;
  std::string obstacle;  // If not: the first part that could not be proved.
  // Holds every point that satisfies the bounds and the linear rows. The proof is for this box.
  std::vector<Interval> box;
  // The rows' bounds. An equality that only defines the objective variable has lost the side that no
  // optimum can press against.
  std::vector<Interval> rows;
};

Convexity analyse_convexity(const Model& model, double infinite_bound);

}  // namespace bw::nlp
