#include "qp/active_set/iteration_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace bw::qp {
namespace {

std::string label(const ScaledProblem& problem, int k, State state) {
  if (k < 0) return "-";
  const char side = state == State::lower   ? 'L'
                    : state == State::upper ? 'U'
                    : state == State::equal ? 'E'
                                            : 'H';
  return fmt::format("{}{}", problem.outer_index(k) + 1, side);
}

double spread(const std::vector<double>& sizes) {
  return sizes.empty() ? 1 : std::ranges::max(sizes) / std::ranges::min(sizes);
}

}  // namespace

void IterationLog::print(const IterationRecord& record, const Iterate& iterate, const Vector& gradient) {
  const ScaledProblem& problem = iterate.problem;
  Vector multipliers = gradient;
  multipliers.resize(problem.size);
  Packing packing(problem.size);
  iterate.factors->row_multipliers(gradient.data(), multipliers.data());
  problem.subtract_rows(iterate.factors->working_rows(), multipliers.data(), packing);

  int bounds = 0;
  int held = 0;
  int wrong = 0;
  double squares = 0;
  const double tolerance = iterate.dual_tolerance();
  for (int outer = 0; outer < problem.n + problem.m; ++outer) {
    const int k = problem.index_of(outer);
    const double multiplier = multipliers[k];
    if (iterate.states[k] == State::free) {
      squares += std::pow(multiplier * problem.multiplier_scale[k], 2);
      continue;
    }
    held += iterate.states[k] == State::held;
    bounds += iterate.states[k] != State::held && !problem.is_row(k);
    wrong += multiplier < iterate.multiplier_floor[k] - tolerance ||
             multiplier > iterate.multiplier_ceiling[k] + tolerance;
  }
  std::vector<double> working_set;
  std::vector<double> reduced_hessian;
  iterate.factors->diagonals(working_set, reduced_hessian);

  if (lines_++ % 40 == 0) {
    log_.print(
        LogLevel::steps,
        "{:>6} {:>6} {:>6} {:>8} {:>6} {:>14} {:>6} {:>5} {:>5} {:>5} {:>8} {:>5} {:>8} {:>7} {:>7} {:>9}",
        "iter", "out", "in", "step", "infeas", "sum/objective", "bounds", "rows", "held", "free", "gradient",
        "wrong", "released", "cond W", "cond H", "curvature");
  }
  const double released =
      record.released < 0 ? 0 : record.released_multiplier * problem.multiplier_scale[record.released];
  log_.print(
      LogLevel::steps,
      "{:6} {:>6} {:>6} {:8.1e} {:6} {:14.7e} {:6} {:5} {:5} {:5} {:8.1e} {:5} {:8.1e} {:7.0e} {:7.0e}{}",
      record.iteration, label(problem, record.released, record.released_state),
      label(problem, record.added, iterate.states[std::max(record.added, 0)]), record.step,
      record.infeasibilities,
      record.infeasibilities > 0 ? record.infeasibility : iterate.objective() / problem.objective_scale,
      bounds, iterate.factors->working_rows().size(), held, iterate.factors->freedom(), std::sqrt(squares),
      wrong, released, spread(working_set), spread(reduced_hessian),
      record.flat_curvature ? fmt::format(" {:9.1e}", *record.flat_curvature) : "");

  if (!log_.shows(LogLevel::iterates)) return;
  for (int outer = 0; outer < problem.n + problem.m; ++outer) {
    const int k = problem.index_of(outer);
    log_.print(LogLevel::iterates, "{:>13} {:<6} value {:14.7e}  multiplier {:14.7e}", outer + 1,
               to_string(iterate.states[k]), iterate.values[k] * problem.scale[k],
               multipliers[k] * iterate.member[k] * problem.multiplier_scale[k]);
  }
  log_.print(LogLevel::factors, "       working set pivots: {:.2e}", fmt::join(working_set, " "));
  log_.print(LogLevel::factors, "       reduced Hessian pivots: {:.2e}", fmt::join(reduced_hessian, " "));
}

}  // namespace bw::qp
