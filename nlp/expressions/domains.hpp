// Where a model's functions are defined.
#pragma once

#include "branchwork/model.hpp"
#include "nlp/expressions/interval.hpp"

namespace bw::nlp {

// One side of the domain of one function: argument ≥ 0.
struct DomainCondition {
  Expression argument;
  bool steep = true;     // The function's slope is infinite where the argument is zero.
  bool strict = false;   // So is its value, and no factor can make up for that, as one does in x log x.
  bool is_pole = false;  // The function is defined on the other side too.
  int depth = 0;         // Conditions that the argument itself depends on have a smaller one.
};

// All that every point of the model satisfies; the branches of an `if` have none, and nor have norms.
std::vector<DomainCondition> domain_conditions(const Model& model);

// Those whose argument can reach zero within the box. A pole stays only if the box lies to one side of it.
std::vector<DomainCondition> reachable_within(std::span<const Interval> box,
                                              std::vector<DomainCondition> conditions);

// The variables of the steep conditions, sorted.
std::vector<int> edge_variables(std::span<const DomainCondition> conditions);

// The objective and the rows' bodies that are not linear.
std::vector<const Expression*> nonlinear_expressions(const Model& model);

}  // namespace bw::nlp
