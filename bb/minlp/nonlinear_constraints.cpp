#include "bb/minlp/nonlinear_constraints.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/numerics.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::minlp {
namespace {

// A row with a small side, such as a limit on a variance, holds to a tolerance relative to that, down to
// this.
constexpr double smallest_counted_side = 1e-6;
// SQP does not know of that, and its points cannot be improved by cuts, so they get more.
constexpr double leeway_of_sqp = 100;
constexpr double edge_rounding = 1e-15;

}  // namespace

nlp::Bounds Relaxed::bounds() const {
  nlp::Bounds all{layout->program.linear.lower, layout->program.linear.upper};
  fix_edges(all);
  return all;
}

nlp::Bounds Relaxed::bounds_with_integers_at(std::span<const double> x) const {
  const Problem& linear = layout->program.linear;
  nlp::Bounds fixed{linear.lower, linear.upper};
  for (int j = 0; j < linear.variables(); ++j) {
    if (linear.integer[j] != 0 && !std::isnan(x[j])) fixed.lower[j] = fixed.upper[j] = std::round(x[j]);
  }
  for (const auto& [binary, off, variable] : switches) {
    if (std::round(x[binary]) == off) fixed.lower[variable] = fixed.upper[variable] = 0;
  }
  fix_edges(fixed);
  return fixed;
}

nlp::SqpSolution prove_node(nlp::Prover& prover, const nlp::Bounds& bounds, nlp::SqpSolution local,
                            const Context& context) {
  if (local.status == Status::infeasible) local.bound = infinity;
  if (local.status == Status::infeasible || is_outside_limit(local.status)) return local;
  return prover.confirm(bounds, local, context) ? local : prover.decide(bounds, std::move(local), context);
}

Options node_options(const Relaxed& relaxed, Options options) {
  if (options.convex) options = nlp::before_cutting_planes(relaxed.source, *relaxed.layout, options);
  options.convex = true;
  options.derivative_check = DerivativeCheck::none;
  options.iteration_limit = unlimited;
  options.major_iteration_limit = std::min<std::int64_t>(options.major_iteration_limit, 200);
  return options;
}

NonlinearConstraints::NonlinearConstraints(std::shared_ptr<const Relaxed> relaxed,
                                           std::optional<Epigraphs> epigraphs, std::vector<double> centre,
                                           const Options& options, const Limits& limits)
    : relaxed_(std::move(relaxed)),
      epigraphs_(std::move(epigraphs)),
      centre_(std::move(centre)),
      options_(options),
      context_{limits},
      has_nonlinear_continuous_(
          std::ranges::any_of(relaxed_->layout->nonlinear_variables,
                              [&](int j) { return relaxed_->layout->program.linear.integer[j] == 0; })),
      sqp_(relaxed_->layout, node_options(*relaxed_, options)),
      evaluator_(relaxed_->layout) {
  sqp_.skip_least_violation();
}

std::unique_ptr<mip::ConstraintHandler> NonlinearConstraints::clone() const {
  return std::make_unique<NonlinearConstraints>(*this);
}

void NonlinearConstraints::declare(mip::Declaration& declaration) const {
  if (epigraphs_) return epigraphs_->declare(declaration);
  for (int j = 0; j < declaration.variables(); ++j) declaration.involve(j);
}

void NonlinearConstraints::separate(std::span<const double> x, const mip::NodeBounds& /*bounds*/,
                                    mip::Findings& findings) {
  if (!epigraphs_) return;
  const std::int64_t earlier_work = epigraphs_->work();
  epigraphs_->separate(x, false, findings.cuts);
  findings.work += epigraphs_->work() - earlier_work;
}

bool NonlinearConstraints::is_new_assignment(std::span<const double> x) {
  const Problem& linear = relaxed_->layout->program.linear;
  std::uint64_t hash = 0;
  for (int j = 0; j < linear.variables(); ++j) {
    if (linear.integer[j] != 0)
      hash = Random(hash ^ std::bit_cast<std::uint64_t>(std::round(x[j]) + 0.0)).bits();
  }
  return assignments_.insert(hash).second;
}

nlp::SqpSolution NonlinearConstraints::solve_within(const nlp::Bounds& bounds,
                                                    std::span<const double> start) {
  const std::int64_t earlier_work = sqp_.work();
  nlp::SqpSolution solution =
      sqp_.solve(bounds, {{start.begin(), start.begin() + std::ssize(centre_)}}, context_);
  solution.work = sqp_.work() - earlier_work;
  return solution;
}

void NonlinearConstraints::report(nlp::SqpSolution solution, mip::Findings& findings) {
  findings.iterations += solution.iterations;
  findings.work += solution.work;
  if (solution.values.empty()) return;
  std::vector<double>& x = solution.values;
  x.resize(centre_.size());
  if (epigraphs_) {
    // At the optimum, or the point of least violation, these cuts settle the assignment for good.
    epigraphs_->complete(x);
    epigraphs_->linearise(x, findings.cuts);
  }
  if (solution.objective == infinity) return;
  own_point_.assign(x.begin(), x.begin() + std::ssize(centre_));
  findings.solutions.push_back(std::move(x));
}

void NonlinearConstraints::enforce(std::span<const double> x, const mip::NodeBounds& /*bounds*/,
                                   mip::Findings& findings) {
  if (epigraphs_) epigraphs_->separate(x, true, findings.cuts);
  // If only integers occur nonlinearly, the cuts at x are exact for this assignment.
  if ((epigraphs_ && !has_nonlinear_continuous_) || !is_new_assignment(x)) return;
  report(solve_within(relaxed_->bounds_with_integers_at(x), x), findings);
}

double NonlinearConstraints::bound_with_integers_at(std::span<const double> integers,
                                                    mip::Findings& findings) {
  if (!options_.convex) return -infinity;
  if (!prover_) prover_.emplace(relaxed_->source, relaxed_->layout, node_options(*relaxed_, options_));
  const nlp::Bounds bounds = relaxed_->bounds_with_integers_at(integers);
  nlp::SqpSolution solution = prove_node(*prover_, bounds, solve_within(bounds, centre_), context_);
  const double bound = solution.bound;
  report(std::move(solution), findings);
  return bound;
}

// Beside a switch that is off, x = 1e-8 is within the tolerance of the rows, but its root is far from zero.
bool NonlinearConstraints::keeps_to_edges(std::span<const double> x) const {
  if (relaxed_->edge_variables.empty()) return true;
  const nlp::Bounds bounds = relaxed_->bounds_with_integers_at(x);
  return std::ranges::all_of(relaxed_->edge_variables, [&](int j) {
    return bounds.lower[j] < bounds.upper[j] ||
           std::abs(x[j] - bounds.lower[j]) <= edge_rounding * std::abs(x[j]);
  });
}

// An LP finds any slack that it is given, and a big-M term makes a row's size large.
double NonlinearConstraints::allowed_violation(int row, bool is_own) const {
  const int k = static_cast<int>(centre_.size()) + row;
  const nlp::Interval sides{relaxed_->exact.lower[k], relaxed_->exact.upper[k]};
  const double relative = options_.convex ? nlp::trusted_violation(point_.sizes[row], sides, options_)
                                          : options_.major_feasibility_tolerance * point_.sizes[row];
  const double allowed = std::max(options_.feasibility_tolerance, relative);
  const double side = std::min(std::abs(sides.lower), std::abs(sides.upper));
  const bool is_small = side > 0 && point_.sizes[row] <= 1;
  return allowed *
         (is_small ? std::clamp(is_own ? leeway_of_sqp * side : side, smallest_counted_side, 1.0) : 1);
}

std::optional<double> NonlinearConstraints::check(std::span<const double> x, double /*objective*/) {
  const int n = relaxed_->layout->program.variables();
  if (!keeps_to_edges(x)) return std::nullopt;
  const bool is_own = !epigraphs_ || std::ranges::equal(x.first(n), own_point_);
  point_.x.resize(n);
  for (int j = 0; j < n; ++j)
    point_.x[j] = std::clamp(x[j], relaxed_->exact.lower[j], relaxed_->exact.upper[j]);
  try {
    if (!evaluator_.evaluate(point_, nlp::Derivatives::none, context_.limits)) return std::nullopt;
  } catch (const nlp::Stopped&) {
    return std::nullopt;
  }
  for (const int i : relaxed_->layout->nonlinear_rows) {
    const double violation =
        nlp::distance_outside(point_.rows[i], relaxed_->exact.lower[n + i], relaxed_->exact.upper[n + i]);
    if (violation > allowed_violation(i, is_own)) return std::nullopt;
  }
  return point_.objective;
}

}  // namespace bw::minlp
