#include "bb/minlp/solve_minlp.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "bb/minlp/embedded_functions.hpp"
#include "bb/minlp/nonlinear_constraints.hpp"
#include "bb/minlp/sqp_relaxation.hpp"
#include "bb/mip/formulation/make_task.hpp"
#include "bb/mip/solve_mip.hpp"
#include "nlp/domain/inside_domains.hpp"
#include "nlp/ray.hpp"
#include "nlp/solve_continuous.hpp"
#include "nlp/solve_program.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::minlp {
namespace {

class Search {
 public:
  Search(const Model& model, const NonlinearFunctions& functions, const nlp::Convexity& convexity,
         Formulation formulation, const Options& options, const Callbacks& callbacks, const Context& context)
      : model_(model),
        convexity_(convexity),
        formulation_(formulation),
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
    } else if (!root.ray.empty()) {
      outcome = follow_ray(root.ray);
    } else {
      outcome = search_tree(root);
    }
    outcome.iterations += root.iterations;
    outcome.work += root.work;
    return outcome.ray.empty() ? conclude(outcome) : checked_result(outcome, {});
  }

 private:
  std::shared_ptr<const Relaxed> relax(nlp::Program program) const {
    program.functions =
        embed(*program.functions, model_.variables().size(), model_.constraints().size(), stop_);
    Problem& linear = program.linear = task_.problem;
    linear.hessian = {};
    nlp::Bounds exact{linear.lower, linear.upper};
    for (int i = 0; options_.convex && i < std::ssize(model_.constraints()); ++i) {
      if (model_.constraints()[i].body.is_linear()) continue;
      linear.lower[linear.variables() + i] = convexity_.rows[i].lower;
      linear.upper[linear.variables() + i] = convexity_.rows[i].upper;
    }
    const auto layout = std::make_shared<const nlp::Layout>(std::move(program));
    return std::make_shared<const Relaxed>(Relaxed{{model_, convexity_, has_callbacks_},
                                                   layout,
                                                   std::move(exact),
                                                   task_.switches,
                                                   nlp::edge_variables(convexity_.domain),
                                                   nlp::RowPropagation(*layout)});
  }

  // The user's own constraints may cut off any ray.
  std::vector<double> find_ray() const {
    if (has_callbacks_ || mip::adds_constraints(callbacks_)) return {};
    return nlp::find_ray(model_, convexity_, context_);
  }

  // The tree proves its own bounds, so a point where SQP has converged needs no proof here.
  nlp::SqpSolution decide_root(const nlp::Start& start) const {
    const nlp::Bounds bounds = relaxed_->bounds();
    const int restarts = options_.convex ? 0 : std::max(options_.multistart, 0);
    nlp::SqpSolution root = nlp::solve_locally({relaxed_->source, relaxed_->layout, start, restarts}, bounds,
                                               options_, context_.silent());
    if (!options_.convex || nlp::is_final(root, options_)) {
      if (root.status == Status::unbounded) root.ray = find_ray();
      return root;
    }
    if (nlp::is_clean_optimum(root) &&
        nlp::largest_magnitude(std::span(root.values).first(start.x.size())) <= nlp::farthest_start)
      return root;
    nlp::Prover prover(relaxed_->source, relaxed_->layout, options_);
    if (prover.confirm(bounds, root, context_.silent())) return root;
    root.ray = find_ray();
    if (!root.ray.empty()) root.status = Status::unbounded;
    if (!root.ray.empty()) return root;
    return prover.decide(bounds, std::move(root), context_.silent());
  }

  // The relaxation has a ray. Its entries are rational, so the model is unbounded if it has a point at all.
  mip::MipOutcome follow_ray(std::vector<double> ray) const {
    context_.log.print(LogLevel::progress, "The relaxation has a ray; looking for any solution");
    Model feasibility = nlp::feasibility_model(model_, convexity_);
    // Without an objective the search could drift outward, to where tangents have no digits left.
    Expression distance;
    for (int j = 0; j < std::ssize(model_.variables()); ++j) {
      if (std::isinf(model_.variables()[j].upper - model_.variables()[j].lower))
        distance += Variable{j} * Variable{j};
    }
    feasibility.minimize(distance);
    Options options = options_;
    options.cutoff = infinity;
    options.pool_size = 1;
    options.solution_limit = 1;
    options.checkpoint = options.resume = "";
    const Result found =
        solve_discrete(feasibility, {}, nlp::analyse_convexity(feasibility, options.infinite_bound),
                       Formulation::current, options, {.stop = callbacks_.stop}, context_.silent());
    mip::MipOutcome outcome;
    outcome.status = found.objective ? Status::unbounded : found.status;
    outcome.nodes = found.nodes;
    outcome.iterations = found.iterations;
    outcome.work = found.work;
    if (!found.objective) {
      outcome.detail = found.detail;
      return outcome;
    }
    std::vector<double>& x = outcome.solution.emplace(model_.variables().size());
    for (std::size_t j = 0; j < x.size(); ++j) x[j] = found.variables[j].value;
    nlp::restore_definitions(model_, convexity_, x);
    outcome.ray = std::move(ray);
    return outcome;
  }

  nlp::SqpSolution solve_root() const {
    nlp::Start start = nlp::start_of(model_);
    start.x.resize(task_.problem.variables());
    nlp::SqpSolution root = decide_root(start);
    context_.log.print(
        LogLevel::progress, "The continuous relaxation ends {}{}", to_string(root.status),
        root.objective < infinity ? fmt::format(" at {:.10g}", task_.sign * root.objective) : "");
    if (root.values.empty()) root.values = start.x;
    root.values.resize(start.x.size());
    return root;
  }

  // An LP of tangents may have a ray that the model lacks. SQP may have stopped on a gentle slope.
  mip::MipOutcome search_tree(const nlp::SqpSolution& root) const {
    const bool by_tangents = suits_outer_approximation(root);
    mip::MipOutcome outcome =
        by_tangents ? outer_approximation(root) : branch_and_bound(root, {}, options_, callbacks_);
    if (outcome.status != Status::unbounded && outcome.status != Status::numerical_failure) return outcome;
    outcome.ray.clear();
    if (std::vector<double> ray = find_ray(); !ray.empty()) return follow_ray(std::move(ray));
    return by_tangents ? go_on_without_tangents(root, outcome) : outcome;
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
    std::vector<double> inside =
        nlp::point_inside_domains(model_, convexity_.domain, relaxed_->bounds(), root.values, context_);
    Epigraphs epigraphs(model_, convexity_, options_.extended_formulation, formulation_,
                        {root.values, std::move(inside)}, task);
    context_.log.print(LogLevel::progress, "Outer approximation with {} convex terms", epigraphs.terms());
    task.handlers.push_back(std::make_shared<NonlinearConstraints>(relaxed_, std::move(epigraphs),
                                                                   root.values, options_, context_.limits));
    return mip::solve_mip(task, options_, callbacks_, context_);
  }

  mip::MipOutcome branch_and_bound(const nlp::SqpSolution& root, std::span<const double> start,
                                   const Options& options, const Callbacks& callbacks) const {
    context_.log.print(LogLevel::progress, "Branch and bound on nonlinear relaxations");
    mip::MipTask task = task_;
    task.problem.hessian = {};
    if (!start.empty()) task.start.assign(start.begin(), start.begin() + task.problem.variables());
    // The tree must not reason on a row of which it sees only the linear terms.
    for (const int i : relaxed_->layout->nonlinear_rows) {
      task.problem.lower[task.problem.variables() + i] = -infinity;
      task.problem.upper[task.problem.variables() + i] = infinity;
    }
    task.exact = options_.convex;
    task.make_relaxation = [&] {
      return make_sqp_relaxation(relaxed_, {root.values, root.multipliers, root.states}, options_);
    };
    task.handlers.push_back(std::make_shared<NonlinearConstraints>(relaxed_, std::nullopt, root.values,
                                                                   options_, context_.limits));
    return mip::solve_mip(task, options, callbacks, context_);
  }

  // Along a flat direction of the model, tangents bound the LP only up to rounding. The nonlinear relaxations
  // have no such trouble.
  mip::MipOutcome go_on_without_tangents(const nlp::SqpSolution& root, const mip::MipOutcome& first) const {
    Options options = options_;
    options.checkpoint = options.resume = "";  // They hold the first tree.
    const auto deduct = [](std::int64_t& limit, std::int64_t used) {
      if (limit != unlimited) limit = std::max<std::int64_t>(limit - used, 0);
    };
    deduct(options.node_limit, first.nodes);
    deduct(options.iteration_limit, first.iterations);
    deduct(options.work_limit, first.work);
    Callbacks callbacks = callbacks_;
    callbacks.on_root = {};
    if (callbacks_.on_incumbent) {
      callbacks.on_incumbent = [&](const PointView& found) {
        if (task_.sign * found.objective < first.objective) callbacks_.on_incumbent(found);
      };
    }
    mip::MipOutcome second =
        branch_and_bound(root, first.solution.value_or(std::vector<double>()), options, callbacks);
    if (first.objective < second.objective) {
      second.solution = first.solution;
      second.objective = first.objective;
      if (second.status == Status::infeasible || second.status == Status::cutoff)
        second.status = Status::numerical_failure;
    }
    second.bound = std::min(std::max(first.bound, second.bound), second.objective);
    second.nodes += first.nodes;
    second.iterations += first.iterations;
    second.work += first.work;
    return second;
  }

  // Multipliers, and the last digits of the continuous variables. The user's own constraints are unknown
  // here, so with them the point must stay where it is.
  Result solve_with_integers_fixed(const std::vector<double>& x) const {
    const int n = task_.problem.variables();
    Options options = node_options(*relaxed_, options_);
    if (mip::adds_constraints(callbacks_) || context_.limits.reached()) options.major_iteration_limit = 0;
    const Context grace{{std::max(context_.limits.remaining(), 0.05), {}}};
    nlp::Bounds bounds = relaxed_->bounds_with_integers_at(x);
    std::copy(relaxed_->exact.lower.begin() + n, relaxed_->exact.lower.end(), bounds.lower.begin() + n);
    std::copy(relaxed_->exact.upper.begin() + n, relaxed_->exact.upper.end(), bounds.upper.begin() + n);
    nlp::SqpSolution fixed =
        nlp::Sqp(relaxed_->layout, options).solve(bounds, {{x.begin(), x.begin() + n}}, grace);
    if (fixed.values.empty()) return {};
    if (options.major_iteration_limit > 0)
      nlp::step_off_edges(model_, convexity_.domain, bounds, std::span(fixed.values).first(n));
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

  // The tree knows only the tolerance of linear rows.
  Result checked_result(const mip::MipOutcome& outcome, const Result& fixed) const {
    Options options = options_;
    options.feasibility_tolerance = nlp::point_tolerance(options_);
    Result result = mip::to_result(model_, outcome, fixed, options);
    if (!result.objective) return result;
    std::vector<double> x(result.variables.size());
    std::ranges::transform(result.variables, x.begin(), &Entry::value);
    nlp::withdraw_unless_feasible(check(model_, x, options_.relax), options_, result);
    return result;
  }

  Result conclude(mip::MipOutcome outcome) const {
    if (outcome.status == Status::locally_optimal) outcome.detail = "the model is not known to be convex";
    if (outcome.solution && !mip::adds_constraints(callbacks_) && !context_.limits.reached()) {
      nlp::step_off_edges(model_, convexity_.domain, relaxed_->bounds_with_integers_at(*outcome.solution),
                          *outcome.solution);
    }
    const Result fixed = outcome.solution ? solve_with_integers_fixed(*outcome.solution) : Result();
    if (!has_callbacks_) return checked_result(outcome, fixed);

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
    nlp::set_bound(outcome.bound, options_, result);
    return result;
  }

  const Model& model_;
  const nlp::Convexity& convexity_;
  Formulation formulation_;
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
                      const nlp::Convexity& convexity, Formulation formulation, const Options& options,
                      const Callbacks& callbacks, const Context& context) {
  return Search(model, functions, convexity, formulation, options, callbacks, context).solve();
}

}  // namespace bw::minlp
