#include "nlp/solve_program.hpp"

#include "core/numerics.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {
namespace {

constexpr int most_escapes = 10;

bool is_local_optimum(const SqpSolution& solution) { return solution.status == Status::locally_optimal; }

bool was_stopped(const SqpSolution& solution) { return is_outside_limit(solution.status); }

class Runs {
 public:
  Runs(const std::shared_ptr<const Layout>& layout, const Bounds& bounds, const Options& options,
       const Context& context)
      : layout_(layout), options_(options), context_(context), bounds_(bounds), random_(options.seed) {}

  SqpSolution solve(const Start& start, int restarts) {
    best_ = run(start, options_, context_);
    options_.derivative_check = DerivativeCheck::none;
    if (best_.status == Status::locally_infeasible && !options_.convex) {
      // The violation may be merely stationary there, as it is where all the rows' gradients vanish.
      consider(run(scattered(best_point(), 0.1), options_, context_.silent()));
    }
    leave_saddle_points();
    if (best_.status == Status::numerical_failure ||
        (best_.status == Status::locally_infeasible && !options_.convex)) {
      try_other_curvature(start);
    }
    if (may_go_on()) try_other_starts(start.x, restarts);
    if (options_.feasible_exit && best_.objective == infinity && !best_.values.empty()) find_feasible_point();
    best_.iterations = iterations_;
    best_.work = work_;
    if (is_local_optimum(best_) && best_.may_be_saddle) {
      best_.status = Status::stationary;
      best_.detail = "the curvature is negative in some direction";
    }
    return std::move(best_);
  }

 private:
  SqpSolution run(const Start& start, Options options, const Context& context) {
    options.iteration_limit = std::max<std::int64_t>(options.iteration_limit - iterations_, 0);
    Sqp sqp(layout_, options);
    SqpSolution solution = sqp.solve(bounds_, start, context);
    iterations_ += solution.iterations;
    work_ += sqp.work();
    stopped_ = was_stopped(solution);
    return solution;
  }

  bool may_go_on() const {
    const Status status = best_.status;
    const bool users_limit =
        status == Status::iteration_limit && options_.major_iteration_limit < Options{}.major_iteration_limit;
    return !stopped_ && !users_limit && iterations_ < options_.iteration_limit &&
           status != Status::infeasible && status != Status::unbounded &&
           status != Status::derivative_error && status != Status::size_limit;
  }

  // A local optimum beats any other outcome but a lower feasible point that was still moving. Returns whether
  // the candidate is now the best.
  bool consider(SqpSolution candidate) {
    const double margin = best_.objective < infinity ? 1e-7 * (1 + std::abs(best_.objective)) : 0;
    const bool lower = candidate.objective < best_.objective - margin;
    const bool higher =
        best_.status == Status::iteration_limit && candidate.objective > best_.objective + 100 * margin;
    const bool better = is_local_optimum(candidate) ? (!is_local_optimum(best_) && !higher) || lower
                                                    : !is_local_optimum(best_) && lower;
    if (!better || candidate.status == Status::unbounded) return false;
    best_ = std::move(candidate);
    return true;
  }

  std::vector<double> best_point() const {
    return {best_.values.begin(), best_.values.begin() + layout_->program.variables()};
  }

  // Moves each nonlinear variable by up to `spread` times its size, or by that share of its range if smaller.
  Start scattered(std::vector<double> x, double spread) {
    for (const int j : layout_->nonlinear_variables) {
      const double lower = bounds_.lower[j];
      const double upper = bounds_.upper[j];
      x[j] = std::clamp(x[j], lower, upper);
      const double reach = spread * std::min(1 + std::abs(x[j]), upper - lower);
      x[j] = random_.uniform(std::max(lower, x[j] - reach), std::min(upper, x[j] + reach));
    }
    return {std::move(x)};
  }

  // Newton's method with a shift is repelled by a saddle point, but cannot leave a line of symmetry through
  // it. If a small push leads to nothing lower, the curvature was that of an infeasible direction.
  void leave_saddle_points() {
    for (int escape = 0; escape < most_escapes && is_local_optimum(best_) && best_.may_be_saddle && !stopped_;
         ++escape) {
      context_.log.print(LogLevel::progress,
                         "The curvature is negative in some direction; trying a nearby point");
      SqpSolution nearby = run(scattered(best_point(), 0.02), options_, context_.silent());
      if (nearby.status == Status::unbounded) {
        best_ = std::move(nearby);
      } else if (!consider(std::move(nearby)) && !stopped_) {
        best_.may_be_saddle = false;
      }
    }
  }

  // A definite approximation takes another path than the exact Hessian, and often a safer one.
  void try_other_curvature(const Start& start) {
    if (stopped_ || options_.hessian != HessianKind::automatic || !layout_->program.has_hessian) return;
    context_.log.print(LogLevel::progress, "Starting again with a quasi-Newton Hessian");
    Options other = options_;
    other.hessian = quasi_newton_for(*layout_);
    other.major_iteration_limit = std::min<std::int64_t>(other.major_iteration_limit, 1000);
    const SqpSolution rough = run(start, other, context_);
    if (stopped_ || rough.values.empty() || rough.status == Status::unbounded) return;
    consider(rough);
    const auto end_of_x = rough.values.begin() + layout_->program.variables();
    consider(run({{rough.values.begin(), end_of_x}, rough.multipliers, rough.states}, options_, context_));
    leave_saddle_points();
  }

  // Alternately around the user's start and around the best point, ever more widely.
  void try_other_starts(const std::vector<double>& origin, int restarts) {
    const std::int64_t budget = options_.multistart < 0 ? work_ + 200'000'000 : unlimited;
    Options brief = options_;
    brief.major_iteration_limit = std::min<std::int64_t>(brief.major_iteration_limit, 300);
    for (int k = 0; k < restarts && work_ < budget && !stopped_ && iterations_ < options_.iteration_limit;
         ++k) {
      if (!layout_->has_objective && is_local_optimum(best_)) return;
      const bool around_best = k % 2 == 1 && best_.objective < infinity;
      const double spread = std::ldexp(0.5, k / 2 % 4);
      if (!consider(run(scattered(around_best ? best_point() : origin, spread), brief, context_.silent())))
        continue;
      context_.log.print(LogLevel::progress, "Start {} of {} leads to the objective {:.10g}", k + 2,
                         restarts + 1, layout_->program.sign * best_.objective);
      if (!stopped_) leave_saddle_points();
    }
  }

  // The status stays: only the point changes.
  void find_feasible_point() {
    if (stopped_ || best_.status == Status::infeasible || best_.status == Status::derivative_error) return;
    Program without_objective = layout_->program;
    without_objective.sign = 0;
    without_objective.objective_variables.clear();
    std::ranges::fill(without_objective.linear.cost, 0);
    Options fresh = options_;
    fresh.major_iteration_limit = Options{}.major_iteration_limit;
    fresh.iteration_limit = unlimited;
    Sqp sqp(std::make_shared<Layout>(without_objective), fresh);
    const SqpSolution feasible = sqp.solve(bounds_, {best_point()}, context_.silent());
    iterations_ += feasible.iterations;
    work_ += sqp.work();
    if (feasible.objective == infinity) return;
    fresh.major_iteration_limit = 0;
    const Status status =
        best_.status == Status::locally_infeasible ? Status::numerical_failure : best_.status;
    best_.values = feasible.values;
    best_ = Sqp(layout_, fresh).solve(bounds_, {best_point()}, context_.silent());
    best_.status = status;
    best_.detail = "a feasible point was found afterwards";
  }

  std::shared_ptr<const Layout> layout_;
  Options options_;
  const Context& context_;
  const Bounds& bounds_;
  Random random_;
  SqpSolution best_;
  std::int64_t iterations_ = 0;
  std::int64_t work_ = 0;
  bool stopped_ = false;
};

}  // namespace

SqpSolution solve_program(const std::shared_ptr<const Layout>& layout, const Bounds& bounds,
                          const Start& start, int restarts, const Options& options, const Context& context) {
  return Runs(layout, bounds, options, context).solve(start, restarts);
}

}  // namespace bw::nlp
