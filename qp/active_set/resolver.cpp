#include "qp/active_set/resolver.hpp"

#include <algorithm>

namespace bw::qp {

Resolver::Resolver(std::shared_ptr<const ScaledProblem> problem, const Settings& settings,
                   std::span<const double> lower, std::span<const double> upper)
    : problem_(std::move(problem)),
      it_(*problem_, settings, lower, upper),
      dual_(it_),
      primal_(it_),
      wanted_(it_.states),
      is_changed_(problem_->size) {
  for (auto* list : {&changed_, &leaving_, &entering_}) list->reserve(problem_->size);
  for (int k = 0; k < problem_->size; ++k) {
    if (it_.lower[k] <= it_.upper[k]) continue;
    is_changed_[k] = 1;
    changed_.push_back(k);
  }
}

void Resolver::set_bounds(int outer, double lower, double upper) {
  const int k = problem_->index_of(outer);
  it_.set_bounds(k, lower, upper);
  if (is_changed_[k] != 0) return;
  is_changed_[k] = 1;
  changed_.push_back(k);
}

void Resolver::set_states(std::span<const State> states) {
  std::copy_n(states.begin(), problem_->n, wanted_.begin());
  std::copy_n(states.begin() + problem_->n, problem_->m, wanted_.begin() + problem_->width);
  progress_.has_wanted = true;
  progress_.cold = false;
}

void Resolver::reset(bool careful) { progress_ = {.careful = careful}; }

void Resolver::copy_from(const Resolver& other) {
  if (!other.progress_.cold) static_cast<Point&>(it_) = other.it_;
  static_cast<Bounds&>(it_) = other.it_;
  if (other.progress_.factorized) it_.factors->copy_from(*other.it_.factors);
  progress_ = other.progress_;
  wanted_ = other.wanted_;
  changed_ = other.changed_;
  is_changed_ = other.is_changed_;
}

Status Resolver::solve(const RelaxationLimits& limits) {
  for (const int k : changed_) {
    if (it_.lower[k] <= it_.outer_upper[k]) continue;
    std::ranges::fill(it_.rates, 0);  // Crossed bounds need no ray.
    progress_.objective = infinity;
    return Status::infeasible;
  }
  it_.factors->limits = limits.limits;
  Status status = Status::numerical_failure;
  progress_.objective = -infinity;
  try {
    status = optimize(limits);
  } catch (const LimitReached& reached) {
    progress_.factorized = false;
    status = reached.status;
  }
  it_.factors->limits = nullptr;
  progress_.optimal = status == Status::optimal;
  progress_.careful = false;
  if (status == Status::numerical_failure) reset(false);
  return status;
}

Status Resolver::optimize(const RelaxationLimits& limits) {
  const std::int64_t first_iteration = iterations();
  const auto iterations_left = [&] {
    return std::max<std::int64_t>(0, limits.iterations - (iterations() - first_iteration));
  };
  bool ready = apply_changes();
  for (int attempt = 0; attempt < 3 && !progress_.careful; ++attempt) {
    if (!ready && !dual_.start()) break;
    const Status status = dual_.run(limits, iterations_left());
    it_.hold_flat();
    if (status != Status::numerical_failure) {
      progress_.objective = status == Status::optimal ? it_.objective() : dual_.bound();
      return status;
    }
    if (dual_.needs_clean_up()) break;
    // The first time, one more correction with the same factors is usually enough.
    if (attempt > 0) it_.rebuild();
    it_.refresh();
    ready = false;
  }
  return run_primal(limits, iterations_left());
}

Status Resolver::run_primal(const RelaxationLimits& limits, std::int64_t iteration_limit) {
  // A failed dual solve may have left anything behind.
  if (!(it_.simd.dot(it_.values.data(), it_.values.data(), problem_->size) < 1e40)) {
    choose_cold_states();
    it_.rebuild();
  }
  Status status = primal_.run(iteration_limit);
  primal_iterations_ += primal_.iterations();
  if (status == Status::unbounded && !it_.confirms_ray()) status = Status::numerical_failure;
  it_.hold_flat();
  if (status == Status::infeasible) {
    it_.add_violations_to_multipliers();
    it_.rates = it_.multipliers;
    if (!dual_.confirms_infeasibility()) return Status::numerical_failure;
    progress_.objective = infinity;
  } else if (status == Status::optimal) {
    if (!dual_.confirms_optimum()) return Status::numerical_failure;
    progress_.objective = it_.objective();
    if (dual_.bound() >= problem_->objective_scale * limits.current_cutoff()) return Status::cutoff;
  }
  return status;
}

// Brings the working set in line with the new bounds and states. Returns whether the point and the
// multipliers of the last optimum still suit it, as they do when only a free variable was tightened.
bool Resolver::apply_changes() {
  bool ready = progress_.optimal && progress_.factorized;
  if (progress_.cold) {
    choose_cold_states();
  } else if (progress_.has_wanted && !change_working_set()) {
    ready = false;
  }
  progress_.cold = progress_.has_wanted = false;

  for (const int k : changed_) {
    is_changed_[k] = 0;
    if (it_.member[k] == 0) continue;
    const State old = it_.states[k];
    const State state = it_.fitting_state(k, old);
    it_.set_state(k, state);
    ready = ready && (state == old || state == State::equal) && it_.values[k] == it_.target(k);
    if (state == State::held && problem_->is_row(k) && progress_.factorized) {
      it_.release(k);
      it_.hold_flat();
      ready = false;
    }
  }
  changed_.clear();

  if (!progress_.factorized || it_.factors->is_worn()) {
    it_.rebuild();
    it_.refresh();
    progress_.factorized = true;
    ready = false;
  }
  return ready;
}

// Variables without curvature go to the bound that their cost prefers, and the others start free.
void Resolver::choose_cold_states() {
  std::ranges::fill(it_.values, 0);
  std::ranges::fill(it_.multipliers, 0);
  for (int j = 0; j < problem_->n; ++j) {
    it_.values[j] = std::min(std::max(0.0, it_.lower[j]), it_.upper[j]);
    const double cost = problem_->cost[j];
    const bool rests = it_.values[j] == (cost >= 0 ? it_.lower[j] : it_.upper[j]);
    State state = cost > 0 ? State::lower : cost < 0 ? State::upper : State::held;
    if (problem_->curvature[j] > 0 && it_.lower[j] < it_.upper[j] && !rests) state = State::free;
    if (it_.lower[j] == -infinity && it_.upper[j] == infinity) state = State::free;
    it_.set_state(j, it_.fitting_state(j, state));
  }
  for (int k = problem_->width; k < problem_->width + problem_->m; ++k)
    it_.set_state(k, it_.lower[k] == it_.upper[k] ? State::equal : State::free);
  progress_.factorized = false;
}

// Moves to the wanted states by updates, or leaves it to a rebuild where that is cheaper. Returns
// whether nothing had to change.
bool Resolver::change_working_set() {
  leaving_.clear();
  entering_.clear();
  bool same = true;
  for (int k = 0; k < problem_->size; ++k) {
    if (wanted_[k] == it_.states[k]) continue;
    State state = it_.fitting_state(k, wanted_[k]);
    if (state == State::held && problem_->is_row(k)) state = State::free;
    wanted_[k] = state;
    if (state == it_.states[k]) continue;
    same = false;
    if (state == State::free) {
      leaving_.push_back(k);
    } else if (it_.member[k] == 0) {
      entering_.push_back(k);
    } else {
      it_.set_state(k, state);
    }
  }
  if (!progress_.factorized || leaving_.size() + entering_.size() > it_.factors->updates_per_rebuild()) {
    for (const int k : leaving_) it_.set_state(k, State::free);
    for (const int k : entering_) it_.set_state(k, wanted_[k]);
    progress_.factorized = false;
    return false;
  }
  for (const int k : leaving_) {
    if (it_.member[k] != 0) it_.release(k);
    if (it_.factors->has_flat()) fill_flat_direction();
  }
  for (const int k : entering_) {
    if (it_.member[k] == 0) it_.add(k, wanted_[k]);
  }
  return same;
}

// Adds the entering constraint that is the best pivot for the flat direction.
void Resolver::fill_flat_direction() {
  it_.factors->flat_direction(it_.step);
  int best = -1;
  double largest = 1e-7 * it_.simd.largest_magnitude(it_.step.x.data(), problem_->width);
  for (const int k : entering_) {
    if (it_.member[k] != 0) continue;
    const double pivot = std::abs(problem_->dot(k, it_.step.x.data())) * problem_->inverse_norm[k];
    if (pivot <= largest) continue;
    largest = pivot;
    best = k;
  }
  if (best >= 0) it_.add(best, wanted_[best]);
  it_.hold_flat();
}

}  // namespace bw::qp
