// A convex program as a linear one in more variables. Each convex term g gets a variable t, which takes its
// place in the rows and the objective, and t ≥ g(x) is left to tangents (tangents.hpp).
//
// A norm t ≥ ‖r‖ of three or more components also gets sᵢ ≥ rᵢ² / t and the row Σ sᵢ ≤ t, so that few
// tangents approximate it well (Vielma, Dunning, Huchette and Lubin).
#pragma once

#include "nlp/convex/term_functions.hpp"
#include "nlp/expressions/convexity.hpp"

namespace bw::nlp {

// It never changes once it is built.
struct Lifting {
  struct Term {
    // The row that t stands in. Terms in the objective, or only inside other terms, have these instead.
    static constexpr int in_objective = -1;
    static constexpr int in_term = -2;
    int row;
    int norm = -1;  // For an sᵢ, the term of its norm.
  };

  Problem problem;            // The given variables and rows come first.
  std::vector<Interval> box;  // For each variable of `problem`. The terms are convex on it.
  int first_epigraph = 0;     // The t of term k is the variable first_epigraph + k.
  std::vector<Term> terms;
  std::vector<double> rates;            // For each given row: its multiplier over that of the lifted row.
  std::vector<Expression> expressions;  // Of the terms, unless callbacks compute them.
  std::shared_ptr<const TermFunctions> functions;  // To be cloned.
};

struct LiftingSettings {
  bool split = true;  // Sums into their terms.
  // Adds nothing to the terms of the sums: no pieces of norms, and no rows for the functions' domains.
  bool terms_only = false;
};

// `linear` has the model's variables and rows first, without their nonlinear terms; more of each may follow.
Lifting lift(const Model& model, const Convexity& convexity, Problem linear, LiftingSettings settings);

// Each nonlinear row, and the objective, is one term. A row with two sides is taken to be affine.
Lifting lift(const Layout& layout);

}  // namespace bw::nlp
