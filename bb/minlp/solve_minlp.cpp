#include "bb/minlp/solve_minlp.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "bb/minlp/nonlinear_constraints.hpp"
#include "bb/minlp/sqp_relaxation.hpp"
#include "bb/mip/solve_mip.hpp"
#include "nlp/solve_program.hpp"

namespace bw::minlp {
namespace {

// The model's functions inside a problem that has more variables and rows after the model's own. A
// callback's request to stop is passed on to the whole search.
class EmbeddedFunctions final : public nlp::Functions {
 public:
  EmbeddedFunctions(const nlp::Functions& inner, std::size_t variables, std::size_t rows,
                    std::stop_source stop)
      : inner_(inner.clone()), variables_(variables), rows_(rows), stop_(std::move(stop)) {}

  std::unique_ptr<Functions> clone() const override {
    return std::make_unique<EmbeddedFunctions>(*inner_, variables_, rows_, stop_);
  }

  void evaluate(std::span<const double> x, nlp::Derivatives wanted, const Limits& limits,
                nlp::FunctionValues& values) override {
    const std::size_t all_rows = values.rows.size();
    values.rows.resize(rows_);
    passing_stops([&] { inner_->evaluate(x.first(variables_), wanted, limits, values); });
    values.rows.resize(all_rows);
  }
  void hessian(std::span<const double> x, double objective_weight, std::span<const double> row_weights,
               std::span<double> entries) override {
    passing_stops(
        [&] { inner_->hessian(x.first(variables_), objective_weight, row_weights.first(rows_), entries); });
  }
  bool estimates() const override { return inner_->estimates(); }
  std::string find_wrong_derivative(std::span<const double> x, const Context& context) override {
    return inner_->find_wrong_derivative(x.first(variables_), context);
  }

 private:
  template <class Call>
  void passing_stops(Call call) {
    try {
      call();
    } catch (const nlp::Stopped& stopped) {
      if (stopped.status == Status::interrupted) stop_.request_stop();
      throw;
    }
  }

  std::unique_ptr<nlp::Functions> inner_;
  std::size_t variables_;
  std::size_t rows_;
  std::stop_source stop_;
};

class Search {
 public:
  Search(const Model& model, const NonlinearFunctions& functions, const nlp::Convexity& convexity,
         const Options& options, const Callbacks& callbacks, const Context& context)
      : model_(model),
        convexity_(convexity),
        options_(options),
        callbacks_(callbacks),
        has_callbacks_(nlp::has_callbacks(functions)),
        context_{context.limits.with([stop = stop_.get_token()] {
                   return stop.stop_requested() ? std::optional(Status::interrupted) : std::nullopt;
                 }),
                 context.log},
        task_(mip::make_task(model, options)),
        relaxed_(relax(nlp::make_program(model, functions, options))) {}

  Result solve() {
    const nlp::SqpSolution root = solve_root();
    mip::MipOutcome outcome;
    if (root.status == Status::derivative_error || root.status == Status::infeasible ||
        context_.limits.reached()) {
      outcome.status = context_.limits.reached().value_or(root.status);
      outcome.detail = root.detail;
    } else if (suits_outer_approximation(root)) {
      outcome = outer_approximation(root);
      // The cuts bound the linear problem only up to rounding, but the relaxation's optimum bounds the model.
      if (outcome.status == Status::unbounded) outcome = branch_and_bound(root);
    } else {
      outcome = branch_and_bound(root);
    }
    outcome.iterations += root.iterations;
    outcome.work += root.work;
    return conclude(outcome);
  }

 private:
  std::shared_ptr<const Relaxed> relax(nlp::Program program) const {
    program.functions = std::make_shared<EmbeddedFunctions>(*program.functions, model_.variables().size(),
                                                            model_.constraints().size(), stop_);
    Problem& linear = program.linear = task_.problem;
    linear.hessian = {};
    nlp::Bounds exact{linear.lower, linear.upper};
    for (int i = 0; options_.convex && i < std::ssize(model_.constraints()); ++i) {
      if (model_.constraints()[i].body.is_linear()) continue;
      linear.lower[linear.variables() + i] = convexity_.rows[i].lower;
      linear.upper[linear.variables() + i] = convexity_.rows[i].upper;
    }
    return std::make_shared<const Relaxed>(
        Relaxed{std::make_shared<const nlp::Layout>(std::move(program)), std::move(exact), task_.switches});
  }

  nlp::SqpSolution solve_root() const {
    nlp::Start start = nlp::start_of(model_);
    start.x.resize(task_.problem.variables());
    nlp::SqpSolution root =
        nlp::solve_program(relaxed_->layout, start, options_.convex ? 0 : std::max(options_.multistart, 0),
                           options_, context_.silent());
    context_.log.print(
        LogLevel::progress, "The continuous relaxation ends {}{}", to_string(root.status),
        root.objective < infinity ? fmt::format(" at {:.10g}", task_.sign * root.objective) : "");
    if (root.values.empty()) root.values = start.x;
    root.values.resize(start.x.size());
    return root;
  }

  bool suits_outer_approximation(const nlp::SqpSolution& root) const {
    if (options_.minlp_method == MinlpMethod::branch_and_bound) return false;
    bool one_sided = true;
    for (std::size_t i = 0; i < convexity_.rows.size(); ++i) {
      const nlp::Interval sides = convexity_.rows[i];
      one_sided = one_sided && (model_.constraints()[i].body.is_linear() || sides.lower == -infinity ||
                                sides.upper == infinity);
    }
    const bool suits = options_.convex && !has_callbacks_ && one_sided && root.status != Status::unbounded;
    if (!suits && options_.minlp_method == MinlpMethod::outer_approximation) {
      context_.log.print(
          LogLevel::progress,
          "Outer approximation needs convex expressions, one-sided nonlinear rows and a bounded relaxation.");
    }
    return suits;
  }

  mip::MipOutcome outer_approximation(const nlp::SqpSolution& root) const {
    mip::MipTask task = task_;
    const auto epigraphs = std::make_shared<const Epigraphs>(
        model_, convexity_, options_.extended_formulation, root.values, task);
    context_.log.print(LogLevel::progress, "Outer approximation with {} convex terms", epigraphs->terms());
    task.hidden.push_back(
        std::make_shared<NonlinearConstraints>(relaxed_, epigraphs, options_, context_.limits));
    return mip::solve_mip(task, options_, callbacks_, context_);
  }

  mip::MipOutcome branch_and_bound(const nlp::SqpSolution& root) const {
    context_.log.print(LogLevel::progress, "Branch and bound on nonlinear relaxations");
    mip::MipTask task = task_;
    task.problem.hessian = {};
    // The tree must not reason on a row of which it sees only the linear terms.
    for (const int i : relaxed_->layout->nonlinear_rows) {
      task.problem.lower[task.problem.variables() + i] = -infinity;
      task.problem.upper[task.problem.variables() + i] = infinity;
    }
    task.exact = options_.convex;
    task.make_relaxation = [&] {
      return make_sqp_relaxation(relaxed_->layout, {root.values, root.multipliers, root.states}, options_);
    };
    task.hidden.push_back(
        std::make_shared<NonlinearConstraints>(relaxed_, nullptr, options_, context_.limits));
    return mip::solve_mip(task, options_, callbacks_, context_);
  }

  // Multipliers, and the last digits of the continuous variables. Lazy rows are unknown here, so with them
  // the point must stay where it is.
  Result solve_with_integers_fixed(const std::vector<double>& x) const {
    const int n = task_.problem.variables();
    Options options = node_options(options_);
    if (callbacks_.lazy_constraints || context_.limits.reached()) options.major_iteration_limit = 0;
    const Context grace{{std::max(context_.limits.remaining(), 0.05), {}}};
    nlp::Bounds bounds = relaxed_->bounds_with_integers_at(x);
    std::copy(relaxed_->exact.lower.begin() + n, relaxed_->exact.lower.end(), bounds.lower.begin() + n);
    std::copy(relaxed_->exact.upper.begin() + n, relaxed_->exact.upper.end(), bounds.upper.begin() + n);
    nlp::SqpSolution fixed =
        nlp::Sqp(relaxed_->layout, options).solve(bounds, {{x.begin(), x.begin() + n}}, grace);
    if (fixed.values.empty()) return {};
    const auto to_model = [&](auto& entries) {
      entries.erase(entries.begin() + model_.variables().size(), entries.begin() + n);
      entries.resize(model_.variables().size() + model_.constraints().size());
    };
    to_model(fixed.values);
    to_model(fixed.multipliers);
    to_model(fixed.states);
    if (fixed.objective < infinity) fixed.status = Status::locally_optimal;
    return nlp::to_result(model_, fixed, has_callbacks_, options_);
  }

  Result conclude(mip::MipOutcome outcome) const {
    if (outcome.status == Status::locally_optimal) outcome.detail = "the model is not known to be convex";
    const Result fixed = outcome.solution ? solve_with_integers_fixed(*outcome.solution) : Result();
    if (!has_callbacks_) return mip::to_result(model_, outcome, fixed, options_);

    // The model is only the linear part, so the points stand on the check that the tree made by the
    // callbacks.
    const std::optional<std::vector<double>> solution = std::exchange(outcome.solution, std::nullopt);
    const std::vector<PooledSolution> pool = std::exchange(outcome.pool, {});
    Result result = mip::to_result(model_, outcome, fixed, options_);
    const std::size_t n = model_.variables().size();
    for (const auto& [objective, values] : pool)
      result.pool.push_back({task_.sign * objective, {values.begin(), values.begin() + n}});
    if (!solution) return result;
    result.variables = fixed.variables;
    result.constraints = fixed.constraints;
    result.objective = fixed.objective;
    if (!fixed.objective ||
        task_.sign * *fixed.objective > outcome.objective + 1e-6 * (1 + std::abs(outcome.objective))) {
      result.objective = task_.sign * outcome.objective;
      result.variables.assign(n, {});
      result.constraints.resize(model_.constraints().size());
      for (std::size_t j = 0; j < n; ++j) result.variables[j].value = (*solution)[j];
    }
    if (!result.bound) return result;
    result.bound = task_.sign * std::min(outcome.bound, task_.sign * *result.objective);
    const double difference = std::abs(*result.objective - *result.bound);
    result.gap = difference <= options_.absolute_gap ? 0 : difference / std::abs(*result.objective);
    return result;
  }

  const Model& model_;
  const nlp::Convexity& convexity_;
  const Options& options_;
  const Callbacks& callbacks_;
  bool has_callbacks_;
  std::stop_source stop_;
  Context context_;
  mip::MipTask task_;
  std::shared_ptr<const Relaxed> relaxed_;
};

}  // namespace

Result solve_discrete(const Model& model, const NonlinearFunctions& functions,
                      const nlp::Convexity& convexity, const Options& options, const Callbacks& callbacks,
                      const Context& context) {
  return Search(model, functions, convexity, options, callbacks, context).solve();
}

}  // namespace bw::minlp
