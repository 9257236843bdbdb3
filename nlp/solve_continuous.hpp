// A nonlinear model with its integrality, if any, dropped: SQP, and then the proof that its verdict needs.
#pragma once

#include "nlp/convex/prover.hpp"

namespace bw::nlp {

struct ContinuousTask {
  ConvexModel source;  // Convex only if `options.convex` says so.
  std::shared_ptr<const Layout> layout;
  Start start;
  int restarts = 0;  // Further starting points.
};

// Frees the conditional rows and opens the semi-continuous variables to zero. With `options.convex`, the
// rows' sides are those of `convexity`.
Program relaxed_program(const Model& model, const NonlinearFunctions& functions, const Convexity& convexity,
                        const Options& options);

// SQP alone, from a start within the functions' domains if the given one will not do.
SqpSolution solve_locally(const ContinuousTask& task, const Bounds& bounds, const Options& given,
                          const Context& context);

// Checked against the model. `optimal` has a bound that meets it, and `unbounded` a ray where one is found.
Result solve_continuous(const ContinuousTask& task, const Options& options, const Context& context);

// For a convex model that is known to be bounded.
Result solve_without_ray(const Model& model, const Context& context);

}  // namespace bw::nlp
