// What binaries imply, gathered at the root from the rows and from probing: a conflict graph on the
// binaries, and variable bounds on everything else.
#pragma once

#include "bb/mip/domain/domain.hpp"
#include "core/context.hpp"

namespace bw::mip {

// A binary at one of its values, named by the bound that puts it there: the lower side is x = 1.
using Literal = Side;

// x ≤ or ≥ slope · x[binary] + constant
struct VariableBound {
  int binary;
  double slope;
  double constant;

  double at(std::span<const double> x) const { return slope * x[binary] + constant; }
};

struct Implications {
  // The conflict graph as a cover by cliques: in each column, at most one literal is true. Rows are their
  // indices.
  SparseMatrix cliques;
  SparseMatrix cliques_of;                                  // By literal.
  std::vector<std::vector<VariableBound>> variable_bounds;  // By side.
  int first_probed = 0;  // The cliques from here on are edges that no single row implies.
  std::int64_t fixings = 0;

  std::span<const int> cliques_with(Literal literal) const { return cliques_of.indices(literal.index()); }
};

// `domain` must be at its global bounds. With `probe`, it is tightened where a value of a binary fails
// or both values agree, and may end infeasible.
Implications find_implications(Domain& domain, bool probe, const Limits& limits);

}  // namespace bw::mip
