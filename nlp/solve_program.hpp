// A continuous nonlinear program from start to finish: SQP, and what follows if its first run ends at a
// saddle point, fails, or may have missed a better local optimum.
#pragma once

#include "nlp/sqp/sqp.hpp"

namespace bw::nlp {

// The variables' start values, with zero where there is none.
Start start_of(const Model& model);
// The point, working set and multipliers of an earlier result. Throws Error unless it fits the model.
Start start_from(const Result& earlier, const Model& model);

// `restarts` is the number of further starting points to try. The verdict is only local.
SqpSolution solve_program(const std::shared_ptr<const Layout>& layout, const Bounds& bounds,
                          const Start& start, int restarts, const Options& options, const Context& context);

// Puts a solution into the model's sense, and checks it against the model, unless callbacks hold a part of
// that.
Result to_result(const Model& model, const SqpSolution& solution, bool has_callbacks, const Options& options);

// Sets the bound, which is given as for minimisation, and the gap to the objective.
void set_bound(double bound, const Options& options, Result& result);

// Takes the objective and the verdict from a result whose point fails its check.
void withdraw_unless_feasible(const PointCheck& checked, const Options& options, Result& result);

}  // namespace bw::nlp
