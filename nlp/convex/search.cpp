#include "nlp/convex/search.hpp"

#include <bit>
#include <cmath>

#include "nlp/domain/inside_domains.hpp"
#include "nlp/expressions/curvature.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {
namespace {

// The first box, relative to the point: SQP's optimum only needs its proof.
constexpr double radius_at_optimum = 1e-3;
constexpr double radius_elsewhere = 1;
// Cutting planes find only half as many digits of x as of the objective, so they aim beyond the gap.
constexpr double share_of_gap_without_sqp = 1e-3;
constexpr int first_round_with_sqp = 8;
constexpr int sqp_steps = 40;
constexpr int rounds_for_any_size = 300;
constexpr int rounds_per_variable = 20;
constexpr int rounds_without_progress = 40;
// Beyond this, doubles cannot tell one whole number from the next, nor a gentle slope from none.
constexpr double farthest_proof = 0x1p53;

}  // namespace

Prover::Search::Search(Prover& prover, const Bounds& bounds, SqpSolution local, const Context& context)
    : prover_(prover),
      options_(prover.options_),
      context_(context),
      bounds_(bounds),
      implied_(prover.implied_bounds(bounds)),
      n_(prover.layout_->program.variables()),
      best_(std::move(local)),
      has_converged_(is_clean_optimum(best_)),
      bound_(best_.bound),
      sqp_iterations_(best_.iterations),
      earlier_work_(best_.work) {}

SqpSolution Prover::Search::run() && {
  std::optional<Status> end;
  try {
    end = iterate();
  } catch (const Stopped& stopped) {
    end = stopped.status;
  }
  if (best_.objective == infinity && bound_ < infinity && doubtful_.objective < infinity) best_ = doubtful_;
  if (!has_converged_ && best_.objective < infinity && !multipliers_.empty()) take_multipliers(best_);
  best_.bound = std::min(bound_, best_.objective);
  best_.iterations = sqp_iterations_ + (planes_ ? planes_->iterations() : 0);
  best_.work = earlier_work_ + (planes_ ? planes_->work() : 0) + (sqp_ ? sqp_->work() : 0);
  if (end) {
    best_.status = *end;
    best_.detail = *end == Status::unbounded
                       ? "feasible points passed unbounded_step and unbounded_objective, "
                         "but no straight ray was found"
                       : "";
  } else {
    conclude();
  }
  return std::move(best_);
}

// Returns the status if it does not depend on the gap.
std::optional<Status> Prover::Search::iterate() {
  set_aside_doubtful_point();
  std::optional<Bounds> lifted = lifted_bounds();
  if (!lifted) {
    bound_ = infinity;
    return std::nullopt;
  }
  start(std::move(*lifted));
  const int nonlinear = static_cast<int>(prover_.layout_->nonlinear_variables.size());
  double last_gap = infinity;
  int last_progress = 0;
  for (int round = 1; round <= rounds_for_any_size + rounds_per_variable * nonlinear; ++round) {
    check_limits(context_.limits);
    const Status status = planes_->solve(options_.iteration_limit - sqp_iterations_ - planes_->iterations());
    if (status == Status::infeasible) bound_ = infinity;
    if (status == Status::iteration_limit) return status;
    if (status == Status::optimal) take_round();
    if (has_run_off()) return Status::unbounded;

    const double gap = merit(best_) - bound_;
    const bool is_milestone = std::has_single_bit(static_cast<unsigned>(round));
    context_.log.print(is_milestone ? LogLevel::progress : LogLevel::steps,
                       "Cutting planes, round {}: objective {:.10g}, bound {:.10g}", round,
                       prover_.layout_->program.sign * best_.objective,
                       prover_.layout_->program.sign * bound_);
    const double wanted =
        prover_.allowed_gap(best_.objective) * (has_converged_ ? 1 : share_of_gap_without_sqp);
    if (bound_ == infinity || (gap < infinity && gap <= wanted)) break;
    if (gap < last_gap / 2) {
      last_gap = gap;
      last_progress = round;
    }
    const bool is_enough = gap < infinity && gap <= prover_.tolerated_gap(best_.objective);
    if (is_enough &&
        round - last_progress > (has_converged_ ? rounds_without_progress / 8 : rounds_without_progress))
      break;

    const std::vector<double> x(planes_->point().begin(), planes_->point().end());
    if (!planes_->refine()) break;
    if (is_milestone && round >= first_round_with_sqp && status == Status::optimal && !has_converged_)
      try_sqp(x);
  }
  check_limits(context_.limits);
  if (!has_converged_ && best_.objective < infinity) try_sqp(std::vector(best_.values));
  return std::nullopt;
}

// SQP may have drifted far out along a flat direction, where neither the objective nor the rows can be told
// from their rounding. If the optimum really lies there, the box will soon reach it.
void Prover::Search::set_aside_doubtful_point() {
  if (best_.values.empty()) return;
  const bool is_far = largest_magnitude(std::span(best_.values).first(n_)) > farthest_start;
  if (!is_far) centre_.assign(best_.values.begin(), best_.values.begin() + n_);
  if (!is_far && prover_.is_trusted(best_, bounds_, context_.limits)) return;
  doubtful_ = best_;
  best_.objective = infinity;
  has_converged_ = false;
}

// Nothing if the box leaves a logarithm or a pole no point.
std::optional<Bounds> Prover::Search::lifted_bounds() const {
  const Lifting& lifting = *prover_.lifting_;
  const Layout& layout = *prover_.layout_;
  Bounds lifted{lifting.problem.lower, lifting.problem.upper};
  std::vector<Interval> box = lifting.box;
  for (int k = 0; k < std::ssize(implied_.lower); ++k) {
    if (k < n_) box[k] = {implied_.lower[k], implied_.upper[k]};
    if (k >= n_ && layout.is_nonlinear[k] != 0) continue;
    const int place = k < n_ ? k : k - n_ + lifting.problem.variables();
    lifted.lower[place] = implied_.lower[k];
    lifted.upper[place] = implied_.upper[k];
  }
  CurvatureAnalysis analysis(box);
  for (const DomainCondition& condition : prover_.source_.convexity.domain) {
    if (condition.strict && analysis.range(condition.argument).nonpositive()) return std::nullopt;
  }
  // A term that the box fixes may have no tangent.
  for (int term = 0; term < std::ssize(lifting.expressions); ++term) {
    const Interval range = analysis.range(lifting.expressions[term]);
    if (range.lower == range.upper && std::isfinite(range.lower))
      lifted.lower[n_ + term] = std::clamp(range.lower, lifted.lower[n_ + term], lifted.upper[n_ + term]);
  }
  return lifted;
}

void Prover::Search::start(Bounds lifted) {
  std::vector<double> centre = centre_;
  centre.resize(n_);
  const ConvexModel& source = prover_.source_;
  if (!source.has_callbacks)
    inside_ = point_inside_domains(source.model, source.convexity.domain, implied_, centre, context_);
  if (centre_.empty() && !inside_.empty()) centre = inside_;
  planes_.emplace(prover_.lifting_, std::move(lifted), std::move(centre), inside_,
                  has_converged_ ? radius_at_optimum : radius_elsewhere, context_.limits);
}

void Prover::Search::take_round() {
  const DualBound& found = planes_->bound();
  const auto is_too_far = [&](int j) { return std::abs(planes_->point()[j]) > farthest_proof; };
  const bool can_prove = std::ranges::none_of(prover_.layout_->nonlinear_variables, is_too_far);
  if (can_prove && (found.value >= bound_ || multipliers_.empty())) {
    bound_ = std::max(bound_, found.value);
    const int first_row = prover_.lifting_->problem.variables();
    const std::vector<double>& rates = prover_.lifting_->rates;
    multipliers_.assign(found.multipliers.begin(), found.multipliers.begin() + n_);
    for (int i = 0; i < std::ssize(rates); ++i)
      multipliers_.push_back(rates[i] * found.multipliers[first_row + i]);
  }
  // Far out along a flat direction, a point may owe its value to rounding.
  if (found.noise <= prover_.tolerated_gap(planes_->objective()) / 4) offer(solution_at(planes_->point()));
}

// Rounding may have put the LP's point just outside a domain, and then it steps back inside.
SqpSolution Prover::Search::solution_at(std::span<const double> x) {
  Point point{{x.begin(), x.begin() + n_}};
  bool defined = prover_.evaluator_.evaluate(point, Derivatives::none, context_.limits);
  for (const double share : {1e-16, 1e-15, 1e-14, 1e-12, 1e-10}) {
    if (defined || inside_.empty()) break;
    for (int j = 0; j < n_; ++j) point.x[j] = x[j] + share * (inside_[j] - x[j]);
    defined = prover_.evaluator_.evaluate(point, Derivatives::none, context_.limits);
  }
  SqpSolution solution;
  if (defined && worst_violation(point, bounds_) <= options_.major_feasibility_tolerance &&
      prover_.is_trusted(point, bounds_))
    solution.take_point(point);
  return solution;
}

// The objective, and what the point has gained from the tolerance on the rows.
double Prover::Search::merit(const SqpSolution& solution) const {
  if (solution.objective == infinity) return infinity;
  double total = solution.objective;
  for (int k = n_; k < std::ssize(multipliers_); ++k)
    total +=
        std::abs(multipliers_[k]) * distance_outside(solution.values[k], bounds_.lower[k], bounds_.upper[k]);
  return total;
}

// A point at which SQP has converged has better digits and multipliers, so it only yields to a clear gain.
bool Prover::Search::offer(SqpSolution candidate) {
  if (candidate.objective == infinity) return false;
  const bool converged = is_clean_optimum(candidate);
  const double margin = prover_.allowed_gap(candidate.objective) / 2;
  if (merit(candidate) - (converged ? margin : 0) >= merit(best_) - (has_converged_ ? margin : 0))
    return false;
  best_ = std::move(candidate);
  has_converged_ = converged;
  return true;
}

void Prover::Search::try_sqp(std::span<const double> x) {
  if (!sqp_) {
    Options brief = options_;
    brief.derivative_check = DerivativeCheck::none;
    brief.major_iteration_limit = sqp_steps;
    brief.unbounded_objective = infinity;
    sqp_.emplace(prover_.layout_, brief);
    sqp_->skip_least_violation();
  }
  SqpSolution found = sqp_->solve(bounds_, {{x.begin(), x.begin() + n_}, multipliers_}, context_.silent());
  sqp_iterations_ += found.iterations;
  if (is_outside_limit(found.status)) throw Stopped{found.status};
  if (!prover_.is_trusted(found, bounds_, context_.limits)) return;
  if (largest_magnitude(std::span(found.values).first(n_)) >
      farthest_start * (1 + largest_magnitude(x.first(n_))))
    return;
  bound_ = std::max(bound_, prover_.bound_at(found, bounds_, context_.limits));
  if (offer(std::move(found))) planes_->move_to({best_.values.begin(), best_.values.begin() + n_});
}

// The LP's multipliers stand for the program's. Those at bounds that are only implied are dropped.
void Prover::Search::take_multipliers(SqpSolution& solution) const {
  solution.multipliers = multipliers_;
  for (int k = 0; k < std::ssize(solution.values); ++k) {
    const double value = solution.values[k];
    const double near = std::sqrt(options_.major_feasibility_tolerance) * std::max(1.0, std::abs(value));
    State& state = solution.states[k] = State::free;
    if (solution.multipliers[k] > 0 && value <= bounds_.lower[k] + near) state = State::lower;
    if (solution.multipliers[k] < 0 && value >= bounds_.upper[k] - near) state = State::upper;
    if (bounds_.lower[k] == bounds_.upper[k]) state = State::equal;
    if (state == State::free) solution.multipliers[k] = 0;
  }
}

bool Prover::Search::has_run_off() const {
  return bound_ == -infinity && best_.objective < -options_.unbounded_objective &&
         largest_magnitude(std::span(best_.values).first(n_)) > options_.unbounded_step;
}

void Prover::Search::conclude() {
  const double sign = prover_.layout_->program.sign;
  const double objective = best_.objective;
  if (objective == infinity && bound_ == infinity) {
    best_.status = Status::infeasible;
    best_.detail = "tangents to the nonlinear rows, and the functions' domains, leave no point";
  } else if (objective == infinity) {
    if (best_.status == Status::evaluation_error) return;
    best_.status = Status::numerical_failure;
    best_.detail =
        "neither a feasible point nor a proof that there is none was found; try tighter bounds on the "
        "variables, a start, or rows scaled to values near 1";
  } else if (objective - bound_ <= prover_.tolerated_gap(objective)) {
    best_.status = Status::optimal;
    best_.detail.clear();
  } else {
    best_.status = has_converged_ ? Status::locally_optimal : Status::numerical_failure;
    best_.detail =
        bound_ == -infinity
            ? "no bound could be proved, so the model may be unbounded; try bounds on the variables"
            : fmt::format(
                  "the bound {:.10g} does not meet the objective; try tighter bounds on the "
                  "variables, or variables and rows scaled to values near 1",
                  sign * bound_);
  }
}

}  // namespace bw::nlp
