#include "nlp/sqp/step_solver.hpp"

#include "nlp/sqp/vectors.hpp"
#include "qp/subproblem.hpp"

namespace bw::nlp {
namespace {

constexpr double largest_shift = 1e30;
constexpr double primal_tolerance = 1e-10;
constexpr double dual_tolerance = 1e-10;

double weight_of(const Subproblem& subproblem, int k) {
  return subproblem.weights.empty() ? infinity : subproblem.weights[k];
}

// The given working set, made to fit the bounds; without one, the equalities.
std::vector<State> first_states(const Subproblem& subproblem) {
  const Problem& problem = subproblem.problem;
  const bool cold = subproblem.states.empty();
  std::vector<State> states = cold ? std::vector(problem.lower.size(), State::free) : subproblem.states;
  for (int k = 0; k < std::ssize(states); ++k) {
    State& state = states[k];
    if (weight_of(subproblem, k) == infinity && state == State::below) state = State::lower;
    if (weight_of(subproblem, k) == infinity && state == State::above) state = State::upper;
    if (problem.lower[k] == problem.upper[k]) {
      if (cold || is_held(state) || k < problem.variables()) state = State::equal;
    } else if (state == State::equal) {
      state = problem.lower[k] >= 0 ? State::lower : problem.upper[k] <= 0 ? State::upper : State::free;
    } else if ((state == State::lower && problem.lower[k] == -infinity) ||
               (state == State::upper && problem.upper[k] == infinity)) {
      state = State::free;
    }
  }
  return states;
}

// Where a variable or row should stand, given its value and its multiplier on the present working set.
State next_state(State state, double value, double multiplier, double lower, double upper, double weight,
                 double dual_slack) {
  const State at_lower = lower == upper ? State::equal : State::lower;
  const State at_upper = lower == upper ? State::equal : State::upper;
  if (is_held(state)) {
    if (std::abs(multiplier) > weight)
      return multiplier > 0 ? (state == State::upper ? State::free : State::below)
                            : (state == State::lower ? State::free : State::above);
    const bool wrong_sign = (state == State::lower && multiplier < -dual_slack) ||
                            (state == State::upper && multiplier > dual_slack);
    return wrong_sign ? State::free : state;
  }
  if (state == State::below) return value > lower + primal_tolerance ? at_lower : state;
  if (state == State::above) return value < upper - primal_tolerance ? at_upper : state;
  return value < lower - primal_tolerance ? at_lower : value > upper + primal_tolerance ? at_upper : state;
}

SparseMatrix without_zeros(const SparseMatrix& matrix, std::span<const double> diagonal_shifts = {}) {
  SparseMatrix result{.rows = matrix.rows};
  for (int j = 0; j < matrix.columns(); ++j) {
    for (int k = matrix.start[j]; k < matrix.start[j + 1]; ++k) {
      const double value =
          matrix.value[k] + (!diagonal_shifts.empty() && matrix.index[k] == j ? diagonal_shifts[j] : 0);
      if (value == 0) continue;
      result.index.push_back(matrix.index[k]);
      result.value.push_back(value);
    }
    result.start.push_back(static_cast<int>(result.index.size()));
  }
  return result;
}

}  // namespace

StepSolver::StepSolver(const Layout& layout, const Options& options)
    : is_nonlinear_(layout.is_nonlinear), options_(options), shifts_(layout.program.variables()) {
  options_.feasibility_tolerance =
      std::min(options.feasibility_tolerance, 0.1 * options.major_feasibility_tolerance);
  options_.optimality_tolerance =
      std::min(options.optimality_tolerance, 0.1 * options.major_optimality_tolerance);
  // Without a limit of the user's, one subproblem that stalls must still not take the whole solve with it.
  const std::int64_t ample = 1000 + 20 * std::ssize(is_nonlinear_);
  options_.iteration_limit = std::min(options.minor_iteration_limit, ample);
}

void StepSolver::set_shift(double shift) {
  for (std::size_t j = 0; j < shifts_.size(); ++j)
    shifts_[j] = shift_all_ || is_nonlinear_[j] != 0 ? shift : 0;
}

double StepSolver::raised(const Subproblem& subproblem, double shift) const {
  // A shift that had underflowed to zero would never grow.
  constexpr double least_shift = 1e-30;
  if (shift > 0) return (last_shift_ > 0 ? 5 : 20) * shift;
  if (last_shift_ > 0) return std::max(last_shift_ / 4, least_shift);
  const double size = largest_magnitude(subproblem.problem.hessian.value);
  return size > 0 ? std::clamp(1e-6 * size, least_shift, 1e-4) : 1e-4;
}

std::vector<double> StepSolver::hessian_times(const Subproblem& subproblem, std::span<const double> p) const {
  std::vector<double> product(shifts_.size());
  for (int j = 0; j < std::ssize(product); ++j)
    product[j] = subproblem.problem.hessian.dot(j, p) + shifts_[j] * p[j];
  subproblem.low_rank.add_product(p, product);
  return product;
}

bool StepSolver::correct_inertia(const Subproblem& subproblem, KktSystem& system, double& shift,
                                 const Limits& limits) {
  while (shift < largest_shift) {
    check_limits(limits);
    set_shift(shift);
    work_ += system.work();
    if (system.factorise(shifts_, limits)) return true;
    if (subproblem.convex) return false;
    shift = raised(subproblem, shift);
  }
  return false;
}

bool StepSolver::solve_on_working_set(const Subproblem& subproblem, Step& step, const Limits& limits) {
  const Problem& problem = subproblem.problem;
  const int n = problem.variables();
  const int size = n + problem.rows();
  const std::span<double> p = std::span(step.change).first(n);
  const std::span<double> row_changes = std::span(step.change).subspan(n);
  const auto bound = [&](int k) {
    return step.states[k] == State::upper ? problem.upper[k] : problem.lower[k];
  };
  // Sets Jp, and the variables' multipliers g + Hp − Jᵀλ.
  const auto complete = [&] {
    const std::vector<double> curved = hessian_times(subproblem, p);
    std::ranges::fill(row_changes, 0);
    for (int j = 0; j < n; ++j) {
      problem.a.add_column_to(j, p[j], row_changes);
      step.multipliers[j] =
          problem.cost[j] + curved[j] - problem.a.dot(j, std::span(step.multipliers).subspan(n));
    }
  };

  KktSystem system(problem, subproblem.low_rank, step.states);
  std::vector<double> unknowns(size);
  for (int attempt = 0;; ++attempt) {
    if (!correct_inertia(subproblem, system, step.shift, limits)) return false;
    for (int k = 0; k < size; ++k) {
      const State state = step.states[k];
      step.change[k] = is_held(state) ? bound(k) : 0;
      step.multipliers[k] = state == State::below   ? subproblem.weights[k]
                            : state == State::above ? -subproblem.weights[k]
                                                    : 0;
    }
    complete();
    for (int k = 0; k < size; ++k) unknowns[k] = k < n ? -step.multipliers[k] : bound(k) - step.change[k];
    if (system.solve(unknowns)) break;
    // A singular Hessian may be the cause. With few degrees of freedom, the QP solver deals with that better.
    const bool roomy = system.held_rows() == 0 || system.free_variables() - system.held_rows() > 100;
    if (!roomy || subproblem.convex || attempt == 3) return false;
    step.shift = (attempt == 0 ? 1 : 10) * raised(subproblem, step.shift);
  }
  for (int j = 0; j < n; ++j) p[j] += unknowns[j];
  for (int k = n; k < size; ++k) step.multipliers[k] -= unknowns[k];
  complete();
  return true;
}

bool StepSolver::try_primal_dual(const Subproblem& subproblem, Step& step, const Context& context) {
  const Problem& problem = subproblem.problem;
  const int n = problem.variables();
  const int size = n + problem.rows();
  step.states = first_states(subproblem);
  step.change.resize(size);
  step.multipliers.resize(size);
  const double dual_slack = dual_tolerance * std::min(1.0, largest_magnitude(problem.cost)) +
                            1e-15 * largest_magnitude(problem.cost);
  // A round costs about as much as a few pivots on a small problem, but as hundreds on a large one.
  const int patience = 1 + std::min(n / 100, 30);
  const std::int64_t most_rounds = std::min<std::int64_t>(5 + n / 2, options_.iteration_limit);
  int fewest_changes = size + 1;
  for (int round = 0, setbacks = 0; round < most_rounds && setbacks <= patience; ++round) {
    ++iterations_;
    const bool solved = solve_on_working_set(subproblem, step, context.limits);
    if (round == 0 && step.shift < largest_shift) first_round_shift_ = step.shift;
    if (!solved) {
      context.log.print(LogLevel::iterates, "  minor {:4}: shift {:.1e}, singular working set", round,
                        step.shift);
      return false;
    }
    int changes = 0;
    bool accurate = true;
    for (int k = 0; k < size; ++k) {
      const State state = step.states[k];
      if (is_held(state)) {
        const double bound = state == State::upper ? problem.upper[k] : problem.lower[k];
        accurate =
            accurate && std::abs(step.change[k] - bound) <= 10 * primal_tolerance * (1 + std::abs(bound));
      }
      step.states[k] = next_state(state, step.change[k], step.multipliers[k], problem.lower[k],
                                  problem.upper[k], weight_of(subproblem, k), dual_slack);
      changes += step.states[k] != state ? 1 : 0;
    }
    context.log.print(LogLevel::iterates,
                      "  minor {:4}: shift {:.1e}, step {:.1e}, {} changes to the working set", round,
                      step.shift, largest_magnitude(std::span(step.change).first(n)), changes);
    if (changes == 0) return accurate;
    // Where changes are few, a front of bounds is often just moving along.
    setbacks = changes < fewest_changes ? 0 : setbacks + (changes > 4 || n < 100 ? 1 : 0);
    fewest_changes = std::min(fewest_changes, changes);
  }
  return false;
}

void StepSolver::run_active_set(const Subproblem& subproblem, Step& step, const Context& context) {
  const Problem& given = subproblem.problem;
  set_shift(step.shift);
  const Problem problem{without_zeros(given.a),
                        without_zeros(given.hessian, shifts_),
                        given.cost,
                        0,
                        given.lower,
                        given.upper,
                        {}};
  const std::vector<State> states = subproblem.states.empty() ? subproblem.states : first_states(subproblem);
  qp::Subproblem call{.states = states,
                      .elastic_weights = subproblem.weights,
                      .convex = subproblem.convex,
                      .levels_curvature = false};
  if (!call.convex)
    call.convex = KktSystem(given, subproblem.low_rank, std::vector(given.lower.size(), State::free))
                      .factorise(shifts_, context.limits);
  if (!subproblem.low_rank.added.empty()) {
    call.hessian_product = [&](std::span<const double> p, std::span<double> product) {
      std::ranges::copy(hessian_times(subproblem, p), product.begin());
      return true;
    };
  }
  Solution solution = qp::solve_subproblem(
      problem, call, options_, context.log.shows(LogLevel::iterates) ? context : context.silent());
  iterations_ += solution.iterations;
  work_ += (10 + solution.iterations) * 5 *
           (problem.a.nonzeros() + problem.hessian.nonzeros() + 2 * std::ssize(given.lower));
  check_limits(context.limits);
  context.log.print(LogLevel::iterates, "  minor: shift {:.1e}, {} after {} active-set iterations",
                    step.shift, to_string(solution.status), solution.iterations);

  bool feasible = solution.values.size() == given.lower.size();
  for (int k = 0; feasible && k < std::ssize(given.lower); ++k) {
    const double value = solution.values[k];
    feasible = weight_of(subproblem, k) < infinity ||
               distance_outside(value, given.lower[k], given.upper[k]) <= 1e-7 * (1 + std::abs(value));
  }
  const Status status = solution.status;
  const bool solved =
      status == Status::optimal || status == Status::locally_optimal || status == Status::stationary;
  // Any feasible point is worth a line search.
  const bool truncated =
      feasible && (status == Status::iteration_limit || status == Status::numerical_failure);
  step.status = solved || truncated                 ? Status::optimal
                : status == Status::iteration_limit ? Status::numerical_failure
                                                    : status;
  step.change = std::move(solution.values);
  step.multipliers = std::move(solution.multipliers);
  step.states = std::move(solution.states);
  step.ray = std::move(solution.ray);
}

bool StepSolver::is_linear_ray(std::span<const double> ray) const {
  const double negligible = 1e-9 * largest_magnitude(ray);
  for (std::size_t j = 0; j < std::min(ray.size(), shifts_.size()); ++j) {
    if (is_nonlinear_[j] != 0 && std::abs(ray[j]) > negligible) return false;
  }
  return true;
}

Step StepSolver::solve(const Subproblem& subproblem, double least_shift, const Context& context) {
  Step step{.shift = least_shift};
  shift_all_ = false;
  first_round_shift_ = least_shift;
  if (try_primal_dual(subproblem, step, context)) {
    step.status = Status::optimal;
  } else {
    step.shift = first_round_shift_;
    run_active_set(subproblem, step, context);
    for (int attempt = 0; step.status == Status::unbounded && step.shift < largest_shift; ++attempt) {
      if (!shift_all_ && (attempt >= 4 || is_linear_ray(step.ray))) {
        shift_all_ = true;
        step.shift =
            std::max(step.shift, largest_magnitude(subproblem.problem.cost) / (10 * subproblem.reach));
      } else {
        step.shift = raised(subproblem, step.shift);
      }
      run_active_set(subproblem, step, context);
    }
  }
  if (step.status != Status::optimal) return step;
  if (step.shift > 0 && !shift_all_) last_shift_ = step.shift;
  const std::span<const double> p = std::span(step.change).first(shifts_.size());
  step.curvature = dot(p, hessian_times(subproblem, p));
  return step;
}

bool StepSolver::is_semidefinite_on(const Subproblem& subproblem, std::span<const State> states) {
  set_shift(1e-8 * std::min(1.0, largest_magnitude(subproblem.problem.hessian.value)));
  return KktSystem(subproblem.problem, subproblem.low_rank, states).factorise(shifts_);
}

}  // namespace bw::nlp
