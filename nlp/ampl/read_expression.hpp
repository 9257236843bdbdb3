#pragma once

#include <optional>

#include "branchwork/expression.hpp"
#include "nlp/ampl/scanner.hpp"

namespace bw::nlp {

// What `v<i>` may name: the model's variables, then the defined ones, which are empty until they are read.
struct Symbols {
  int variables = 0;
  std::vector<std::optional<Expression>> defined;
  std::int64_t occurrences = 0;  // Of variables, so far.

  Expression read(Scanner& scanner);  // Takes the index from the scanner.
};

// Reads one expression in prefix order, without recursion. Products stay nodes: squares of residuals
// lose digits when they are multiplied out.
Expression read_expression(Scanner& scanner, Symbols& symbols);

// The same function as one term, unless it is short, so that it is cheap to use many times.
Expression shareable(Expression expression);

}  // namespace bw::nlp
