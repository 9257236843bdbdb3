// Translates between the caller's units and indices and a Resolver, and makes a new one when rows change.
// Where the Hessian allows it, a DefiniteResolver tries each solve first, on the Resolver's bounds.
#include "qp/active_set/relaxation.hpp"

#include <algorithm>

#include "qp/active_set/definite_resolver.hpp"
#include "qp/active_set/resolver.hpp"
#include "qp/sparse/interior_start.hpp"

namespace bw::qp {
namespace {

// The tableau tracks every integer variable. If they are many and rows bind too, it outgrows the
// factors of the free variables.
std::shared_ptr<const InverseHessian> inverse_hessian(const Problem& problem, const ScaledProblem& scaled,
                                                      const Settings& settings) {
  const auto integers = std::ssize(problem.integer) - std::ranges::count(problem.integer, 0);
  const bool suits = settings.dense && scaled.n <= 600 && scaled.size <= 3000 &&
                     (4 * scaled.m <= scaled.n || 3 * integers <= scaled.n);
  return suits ? InverseHessian::make(scaled, 0.1 * settings.optimality_tolerance) : nullptr;
}

class ActiveSetRelaxation final : public Relaxation {
 public:
  ActiveSetRelaxation(std::shared_ptr<const Problem> problem, std::shared_ptr<const ScaledProblem> scaled,
                      std::shared_ptr<const InverseHessian> inverse, const Settings& settings)
      : settings_(settings) {
    adopt(std::move(problem), std::move(scaled), std::move(inverse));
  }

  std::unique_ptr<Relaxation> clone() const override {
    auto copy = std::make_unique<ActiveSetRelaxation>(problem_, resolver_->problem(),
                                                      definite_ ? gram_->inverse() : nullptr, settings_);
    copy->resolver_->copy_from(*resolver_);
    if (definite_) copy->definite_->copy_from(*definite_);
    copy->answer_ = answer_;
    copy->publish();
    return copy;
  }

  int rows() const override { return problem_->rows(); }
  void set_bounds(int index, double lower, double upper) override {
    resolver_->set_bounds(index, lower, upper);
    answer_.is_current = false;
  }

  void add_rows(const RowBatch& batch) override {
    Problem next = current_problem();
    SparseMatrix by_row = scaled().m > 0 ? next.a.transposed() : SparseMatrix{.rows = next.variables()};
    for (int i = 0; i < batch.coefficients.columns(); ++i)
      by_row.append_column(batch.coefficients.indices(i), batch.coefficients.values(i));
    next.a = by_row.transposed();
    next.lower.insert(next.lower.end(), batch.lower.begin(), batch.lower.end());
    next.upper.insert(next.upper.end(), batch.upper.begin(), batch.upper.end());
    std::vector<State> next_states(states().begin(), states().end());
    next_states.resize(next.lower.size(), State::free);
    replace_problem(std::move(next), next_states);
  }

  void remove_rows(std::span<const std::uint8_t> remove) override {
    Problem next = current_problem();
    const int n = next.variables();
    const SparseMatrix by_row = next.a.transposed();
    SparseMatrix kept{.rows = n};
    std::vector<State> next_states(states().begin(), states().end());
    int count = n;
    for (int i = 0; i < rows(); ++i) {
      if (remove[i] != 0) continue;
      kept.append_column(by_row.indices(i), by_row.values(i));
      next.lower[count] = next.lower[n + i];
      next.upper[count] = next.upper[n + i];
      next_states[count++] = next_states[n + i];
    }
    next.a = kept.transposed();
    next.lower.resize(count);
    next.upper.resize(count);
    next_states.resize(count);
    replace_problem(std::move(next), next_states);
  }

  Status solve(const RelaxationLimits& limits) override {
    // The tableau does not pay if it must often be helped out.
    const bool pays = definite_ && failures_ <= 20 + definite_->iterations() / 200;
    Status status = pays && !careful_ ? definite_->solve(limits) : Status::numerical_failure;
    answer_.is_definite = status != Status::numerical_failure;
    if (!answer_.is_definite) status = solve_in_general(limits);
    answer_.is_current = status == Status::optimal;
    careful_ = false;
    has_ray_ = false;
    if (status == Status::infeasible) {
      const int first = scaled().width;
      const double* ray = resolver_->iterate().rates.data() + first;
      scaled().simd.multiply(ray, scaled().multiplier_scale.data() + first, ray_.data(), rows());
      has_ray_ = std::ranges::any_of(ray_, [](double entry) { return entry != 0; });
    }
    publish();
    return status;
  }

  double objective() const override {
    return (answer_.is_definite ? definite_->objective() : resolver_->objective()) / scaled().objective_scale;
  }
  double dual_bound() override {
    return answer_.is_definite ? objective() : resolver_->iterate().dual_bound() / scaled().objective_scale;
  }
  std::span<const double> values() const override { return values_; }
  std::span<const double> multipliers() const override { return multipliers_; }
  std::span<const double> farkas_ray() const override { return has_ray_ ? ray_ : std::span<const double>(); }
  std::span<const State> states() const override { return states_; }

  void set_states(std::span<const State> states) override {
    answer_.is_current = false;
    if (definite_) {
      std::copy_n(states.begin(), scaled().n, definite_->states().begin());
      std::copy_n(states.begin() + scaled().n, scaled().m, definite_->states().begin() + scaled().width);
    } else {
      resolver_->set_states(states);
    }
    publish_states();
  }
  void reset(bool careful) override {
    resolver_->reset(careful);
    careful_ = careful;
    answer_.is_current = false;
    if (definite_) std::ranges::fill(definite_->states(), State::free);
  }

  void save() override {
    if (!saved_)
      saved_ = std::make_unique<Resolver>(resolver_->problem(), settings_, problem_->lower, problem_->upper);
    saved_->copy_from(*resolver_);
    saved_answer_ = answer_;
    if (!definite_) return;
    if (!saved_definite_) saved_definite_ = make_definite();
    saved_definite_->copy_from(*definite_);
  }
  void restore() override {
    resolver_->copy_from(*saved_);
    if (definite_) definite_->copy_from(*saved_definite_);
    answer_ = saved_answer_;
    publish();
  }

  Penalties penalties(int j, double down, double up) override {
    if (!answer_.is_current) return {};
    down /= scaled().scale[j];
    up /= scaled().scale[j];
    const Penalties gains =
        answer_.is_definite ? definite_->penalties(j, down, up) : resolver_->dual().penalties(j, down, up);
    return {gains.down / scaled().objective_scale, gains.up / scaled().objective_scale};
  }

  bool tableau_weights(int k, std::vector<int>& rows, std::vector<double>& weights) override {
    Iterate& it = resolver_->iterate();
    const int index = scaled().index_of(k);
    if (scaled().is_quadratic() || !resolver_->is_optimal() || it.member[index] != 0) return false;
    it.respond(index);
    rows.clear();
    weights.clear();
    // Signed and scaled so that k itself, as a variable, has coefficient 1.
    const double factor = -scaled().scale[index];
    for (int i = 0; i < scaled().m; ++i) {
      const double rate = it.rates[scaled().width + i];
      if (std::abs(rate) < 1e-13) continue;
      rows.push_back(i);
      weights.push_back(factor * rate / scaled().scale[scaled().width + i]);
    }
    return true;
  }

  std::int64_t iterations() const override {
    return earlier_iterations_ + resolver_->iterations() + (definite_ ? definite_->iterations() : 0);
  }
  std::int64_t work() const override {
    return earlier_work_ + resolver_->iterate().work() + (definite_ ? definite_->work() : 0);
  }

 private:
  const ScaledProblem& scaled() const { return *resolver_->problem(); }

  std::unique_ptr<DefiniteResolver> make_definite() {
    return std::make_unique<DefiniteResolver>(scaled(), resolver_->iterate(), *gram_, problem_->integer,
                                              settings_.optimality_tolerance);
  }

  Status solve_in_general(const RelaxationLimits& limits) {
    if (definite_) {
      publish_states();
      if (!careful_) resolver_->set_states(states_);
    }
    if (resolver_->is_cold()) start_from_interior(limits);
    const Status status = resolver_->solve(limits);
    if (definite_) std::ranges::copy(resolver_->states(), definite_->states().begin());

    failures_ += definite_ && !careful_;
    return status;
  }

  void adopt(std::shared_ptr<const Problem> problem, std::shared_ptr<const ScaledProblem> scaled,
             std::shared_ptr<const InverseHessian> inverse) {
    problem_ = std::move(problem);
    saved_.reset();
    saved_definite_.reset();
    definite_.reset();
    answer_ = {};
    resolver_ = std::make_unique<Resolver>(std::move(scaled), settings_, problem_->lower, problem_->upper);
    if (inverse) {
      gram_ = std::make_unique<Gram>(this->scaled(), std::move(inverse));
      definite_ = make_definite();
    }
    values_.resize(problem_->lower.size());
    multipliers_.resize(values_.size());
    states_.resize(values_.size());
    ray_.resize(rows());
    has_ray_ = false;
    publish_states();
  }

  // With the present bounds, which powers of two restore exactly.
  Problem current_problem() const {
    Problem problem = *problem_;
    for (std::size_t outer = 0; outer < problem.lower.size(); ++outer) {
      const int k = scaled().index_of(static_cast<int>(outer));
      problem.lower[outer] = resolver_->iterate().lower[k] * scaled().scale[k];
      problem.upper[outer] = resolver_->iterate().upper[k] * scaled().scale[k];
    }
    return problem;
  }

  void replace_problem(Problem next, std::span<const State> states) {
    const bool cold = !definite_ && resolver_->is_cold();
    earlier_iterations_ = iterations();
    earlier_work_ = work() + 30 * static_cast<std::int64_t>(next.a.nonzeros() + next.hessian.nonzeros());
    auto next_scaled = std::make_shared<const ScaledProblem>(next);
    auto inverse = inverse_hessian(next, *next_scaled, settings_);
    adopt(std::make_shared<const Problem>(std::move(next)), std::move(next_scaled), std::move(inverse));
    if (!cold) start_from(values_, states);
  }

  // A large working set is found much sooner all at once.
  void start_from_interior(const RelaxationLimits& limits) {
    if (settings_.dense || !settings_.interior_start || !scaled().is_quadratic() || scaled().size < 1000 ||
        limits.iterations < 100)
      return;
    const Problem problem = current_problem();
    if (!std::ranges::equal(problem.lower, problem.upper, std::less_equal())) return;
    const Solution guess =
        solve_by_interior_point(problem, settings_, {limits.limits != nullptr ? *limits.limits : Limits()});
    earlier_iterations_ += guess.iterations;
    earlier_work_ += guess.work;
    if (!guess.values.empty()) start_from(guess.values, guess.states);
  }

  void start_from(std::span<const double> x, std::span<const State> states) {
    for (int j = 0; j < scaled().n; ++j) resolver_->iterate().values[j] = x[j] / scaled().scale[j];
    set_states(states);
  }

  void publish() {
    const Iterate& it = resolver_->iterate();
    const ScaledProblem& problem = scaled();
    const auto unscale = [&](const Vector& from, const Vector& scale, std::vector<double>& to) {
      problem.simd.multiply(from.data(), scale.data(), to.data(), problem.n);
      if (problem.m == 0) return;
      problem.simd.multiply(&from[problem.width], &scale[problem.width], &to[problem.n], problem.m);
    };
    unscale(answer_.is_definite ? definite_->values() : it.values, problem.scale, values_);
    unscale(answer_.is_definite ? definite_->multipliers() : it.multipliers, problem.multiplier_scale,
            multipliers_);
    // At an optimum, what free variables have there is a residual.
    if (answer_.is_current && !answer_.is_definite)
      problem.simd.multiply(multipliers_.data(), it.member.data(), multipliers_.data(), problem.n);
    publish_states();
  }

  void publish_states() {
    const std::span<const State> states = definite_ ? definite_->states() : resolver_->states();
    std::copy_n(states.begin(), scaled().n, states_.begin());
    std::copy_n(states.begin() + scaled().width, scaled().m, states_.begin() + scaled().n);
  }

  struct Answer {
    bool is_definite = false;  // Which resolver gave it.
    bool is_current = false;   // An optimum, with nothing changed since.
  };

  Settings settings_;
  std::shared_ptr<const Problem> problem_;  // Shared with clones; its bounds are out of date.
  std::unique_ptr<Resolver> resolver_;
  std::unique_ptr<Resolver> saved_;
  std::unique_ptr<Gram> gram_;
  std::unique_ptr<DefiniteResolver> definite_;  // If there is one, it holds the states.
  std::unique_ptr<DefiniteResolver> saved_definite_;
  Answer answer_;
  Answer saved_answer_;
  bool careful_ = false;
  std::int64_t failures_ = 0;
  std::vector<double> values_;
  std::vector<double> multipliers_;
  std::vector<State> states_;
  std::vector<double> ray_;
  bool has_ray_ = false;
  std::int64_t earlier_iterations_ = 0;
  std::int64_t earlier_work_ = 0;
};

}  // namespace

std::unique_ptr<Relaxation> make_active_set_relaxation(const Problem& problem, const Settings& settings) {
  // The limits of a single solve do not apply; each re-solve is given its own.
  Settings own = settings;
  own.convex = true;
  own.feasibility_iteration_limit = own.optimality_iteration_limit = own.superbasics_limit = unlimited;
  const auto scaled = std::make_shared<const ScaledProblem>(problem);
  return std::make_unique<ActiveSetRelaxation>(std::make_shared<const Problem>(problem), scaled,
                                               inverse_hessian(problem, *scaled, own), own);
}

}  // namespace bw::qp
