// Whether a model, without its integrality, is a convex program.
#pragma once

#include "branchwork/model.hpp"
#include "nlp/expressions/domains.hpp"

namespace bw::nlp {

struct Convexity {
  bool proved = false;
  std::string obstacle;  // If not: the first part that could not be proved.
  // Holds every point that satisfies the bounds and the linear rows, and where the functions are defined.
  // The proof is for this box.
  std::vector<Interval> box;
  // The rows' bounds. An equality that only defines the objective variable has lost the side that no
  // optimum can press against.
  std::vector<Interval> rows;
  struct Definition {
    int row;
    LinearTerm defined;
  };
  std::vector<Definition> definitions;  // Those equalities.
  std::vector<DomainCondition> domain;  // The edges of the functions' domains that the box reaches.
};

Convexity analyse_convexity(const Model& model, double infinite_bound);

// Moves the defined variables so that their equalities hold on both sides again.
void restore_definitions(const Model& model, const Convexity& convexity, std::span<double> x);

}  // namespace bw::nlp
