#include "bb/minlp/nonlinear_constraints.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/numerics.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::minlp {
namespace {

// At a fractional point, a cut that is barely violated is not worth its row.
constexpr double fractional_tolerance = 1e-5;
constexpr double integral_tolerance = 1e-9;

}  // namespace

nlp::Bounds Relaxed::bounds_with_integers_at(std::span<const double> x) const {
  nlp::Bounds fixed = bounds();
  const Problem& linear = layout->program.linear;
  for (int j = 0; j < linear.variables(); ++j) {
    if (linear.integer[j] != 0) fixed.lower[j] = fixed.upper[j] = std::round(x[j]);
  }
  for (const auto& [binary, off, variable] : switches) {
    if (std::round(x[binary]) == off) fixed.lower[variable] = fixed.upper[variable] = 0;
  }
  return fixed;
}

Options node_options(Options options) {
  options.convex = true;
  options.derivative_check = DerivativeCheck::none;
  options.iteration_limit = unlimited;
  options.major_iteration_limit = std::min<std::int64_t>(options.major_iteration_limit, 200);
  return options;
}

NonlinearConstraints::NonlinearConstraints(std::shared_ptr<const Relaxed> relaxed,
                                           std::shared_ptr<const Epigraphs> epigraphs, const Options& options,
                                           const Limits& limits)
    : relaxed_(std::move(relaxed)),
      epigraphs_(std::move(epigraphs)),
      context_{limits},
      absolute_tolerance_(5 * options.feasibility_tolerance),
      relative_tolerance_(options.major_feasibility_tolerance),
      has_nonlinear_continuous_(
          std::ranges::any_of(relaxed_->layout->nonlinear_variables,
                              [&](int j) { return relaxed_->layout->program.linear.integer[j] == 0; })),
      sqp_(relaxed_->layout, node_options(options)),
      evaluator_(relaxed_->layout) {
  sqp_.skip_least_violation();
}

std::unique_ptr<mip::HiddenConstraints> NonlinearConstraints::clone() const {
  return std::make_unique<NonlinearConstraints>(*this);
}

void NonlinearConstraints::mark_involved(std::span<std::uint8_t> involved) const {
  if (epigraphs_) return epigraphs_->mark_involved(involved);
  std::ranges::fill(involved, 1);
}

void NonlinearConstraints::separate(std::span<const double> x, mip::HiddenFindings& findings) {
  if (!epigraphs_) return;
  epigraphs_->separate(x, fractional_tolerance, work_, findings.cuts);
  findings.work += 50 * std::ssize(work_.values);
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

void NonlinearConstraints::enforce(std::span<const double> x, mip::HiddenFindings& findings) {
  if (epigraphs_) epigraphs_->separate(x, integral_tolerance, work_, findings.cuts);
  // If only integers occur nonlinearly, the cuts at x are exact for this assignment.
  if ((epigraphs_ && !has_nonlinear_continuous_) || !is_new_assignment(x)) return;

  const int n = relaxed_->layout->program.variables();
  const std::int64_t earlier_work = sqp_.work();
  nlp::SqpSolution fixed =
      sqp_.solve(relaxed_->bounds_with_integers_at(x), {{x.begin(), x.begin() + n}}, context_);
  findings.iterations += fixed.iterations;
  findings.work += sqp_.work() - earlier_work;
  if (fixed.values.empty()) return;
  fixed.values.resize(n);
  if (epigraphs_) {
    // At the optimum, or the point of least violation, these cuts settle the assignment for good.
    epigraphs_->complete(fixed.values, work_);
    epigraphs_->linearise(fixed.values, work_, findings.cuts);
  }
  if (fixed.objective < infinity) findings.solutions.push_back(std::move(fixed.values));
}

std::optional<double> NonlinearConstraints::judge(std::span<const double> x, double /*objective*/) {
  const int n = relaxed_->layout->program.variables();
  point_.x.resize(n);
  for (int j = 0; j < n; ++j)
    point_.x[j] = std::clamp(x[j], relaxed_->exact.lower[j], relaxed_->exact.upper[j]);
  try {
    if (!evaluator_.evaluate(point_, nlp::Derivatives::none, context_.limits)) return std::nullopt;
  } catch (const nlp::Stopped&) {
    return std::nullopt;
  }
  // The tree finds any slack that it is given, and a big-M term makes a row's size large.
  for (const int i : relaxed_->layout->nonlinear_rows) {
    const double violation =
        nlp::distance_outside(point_.rows[i], relaxed_->exact.lower[n + i], relaxed_->exact.upper[n + i]);
    if (violation > absolute_tolerance_ + relative_tolerance_ * point_.sizes[i]) return std::nullopt;
  }
  return point_.objective;
}

}  // namespace bw::minlp
