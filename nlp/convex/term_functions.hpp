// The convex terms of a model, to be evaluated one point at a time. One may be undefined where others are
// not.
#pragma once

#include "nlp/functions/evaluator.hpp"

namespace bw::nlp {

// One thread at a time uses an instance.
class TermFunctions {
 public:
  virtual ~TermFunctions() = default;
  virtual std::unique_ptr<TermFunctions> clone() const = 0;

  virtual std::span<const int> support(int term) const = 0;  // Its variables, sorted.
  // It may throw Stopped. What is undefined at y is not finite.
  virtual void move_to(std::span<const double> y, bool with_gradients, const Limits& limits) = 0;
  virtual double value(int term) const = 0;
  virtual std::span<const double> gradient(int term) const = 0;  // On the support.
};

std::unique_ptr<TermFunctions> make_term_functions(int variables, std::span<const Expression> terms);

// sign times the nonlinear part of a program's row, or of its objective.
struct WholeFunction {
  static constexpr int objective = -1;
  int row;
  double sign;
};
std::unique_ptr<TermFunctions> make_term_functions(const Program& program,
                                                   std::span<const WholeFunction> terms);

}  // namespace bw::nlp
