#include "lp/cold_solve.hpp"

#include <mutex>

#include "branchwork/options.hpp"
#include "core/parallel/team.hpp"
#include "lp/interior_route.hpp"
#include "lp/proofs/certificates.hpp"
#include "lp/shapes/by_shape.hpp"
#include "lp/simplex_allowance.hpp"
#include "lp/verified_solve.hpp"

namespace bw::lp {
namespace {

// A step of the analysis waits until the simplex method has done this share of the analysis's work.
constexpr double simplex_share_of_analysis = 0.7;

double problem_size(const Problem& problem) {
  return problem.a.nonzeros() + problem.variables() + problem.rows();
}

// The simplex method runs alone for this long: a few milliseconds, or what the other method needs to set up.
double opening_work(const Problem& problem) {
  constexpr double few_milliseconds = 5e6;
  constexpr double set_up_passes = 100;
  return few_milliseconds + set_up_passes * problem_size(problem);
}

bool is_verdict(Status status) {
  return status == Status::optimal || status == Status::infeasible || status == Status::unbounded;
}

class Race {
 public:
  Race(const Problem& problem, const Options& options, const ColdPlan& plan, const Context& context,
       const Team& team)
      : problem_(problem), options_(options), plan_(plan), context_(context), team_(team) {}

  Solution run() {
    if (options_.lp_method == LpMethod::interior) {
      Solution solution = run_interior(context_, options_.iteration_limit);
      solution.threads = team_.size();
      if (solution.status != Status::numerical_failure) return solution;
      context_.log.print(LogLevel::progress,
                         "The interior method has no verdict; the simplex method takes over");
      return with_counts_of(solution, run_alone(false, options_.iteration_limit - solution.iterations));
    }
    if (options_.lp_method == LpMethod::automatic) return race();
    return run_alone(options_.lp_method == LpMethod::primal, options_.iteration_limit);
  }

 private:
  enum class Stage : std::uint8_t { opening, analysis, beside, over };

  static Solution with_counts_of(const Solution& loser, Solution winner) {
    winner.iterations += loser.iterations;
    winner.work += loser.work;
    return winner;
  }

  Solution run_method(bool primal, std::int64_t iterations, const Context& context,
                      const Referee* referee) const {
    Settings settings = plan_.settings;
    settings.primal = primal;
    SimplexSeries series(settings, iterations, context, referee);
    const bool follows_shape = options_.lp_method == LpMethod::automatic && !primal;
    return follows_shape ? solve_by_shape(problem_, series) : series.solve(problem_);
  }
  Solution run_alone(bool primal, std::int64_t iterations) const {
    return run_method(primal, iterations, context_, nullptr);
  }

  InteriorSolver& interior(const Context& context) {
    if (!interior_) interior_.emplace(problem_, context);
    return *interior_;
  }

  Solution run_interior(const Context& context, std::int64_t iterations) {
    InteriorSolver& solver = interior(context);
    while (!solver.is_analysed()) solver.analyse_further();
    predicted_ = predicted_work();
    constexpr double mostly_parallel = 0.6;
    wants_threads_ = solver.parallel_share() > mostly_parallel;
    const Solution point =
        solver.solve(interior_goal(problem_, plan_.settings, plan_.crossover, iterations), team_);
    wants_threads_ = false;
    if (point.status == Status::optimal)
      context.log.print(LogLevel::progress, "The interior method converges in {} iterations",
                        point.iterations);
    const bool needs_vertex = point.status == Status::optimal
                                  ? plan_.crossover
                                  : point.status == Status::numerical_failure && !point.values.empty();
    return needs_vertex ? finish_at_vertex(problem_, plan_.settings, point, iterations, context) : point;
  }

  double predicted_work() const {
    constexpr double crossover_passes = 100;
    const double crossover_work = plan_.crossover ? crossover_passes * problem_size(problem_) : 0;
    return static_cast<double>(interior_->work()) + interior_->next_work() + crossover_work;
  }

  Solution race() {
    const Referee referee = [this](const Tableau& tableau) { return direct(tableau); };
    Solution solution;
    try {
      solution = run_method(false, options_.iteration_limit, main_context(), &referee);
    } catch (...) {
      called_off_ = true;
      throw;
    }
    if (out_of_iterations_) solution.status = Status::iteration_limit;
    const bool failed = solution.status == Status::numerical_failure;
    if (!failed && !rival_has_verdict()) called_off_ = true;
    if (forks_) forks_->join();
    if (failed && !interior_started_.exchange(true))
      finish(by_interior_, run_interior(rivals_context(), options_.iteration_limit - solution.iterations));

    const int threads = forks_ ? team_.size() : 1;
    if (is_verdict(solution.status) && options_.deterministic) {
      solution.threads = threads;
      solution.work += analysis_work_;  // What a rival has done beside it depends on the clock.
      return solution;
    }
    if (by_interior_.status == Status::infeasible && by_interior_.values.empty() && plan_.shows_violations) {
      by_interior_.values = solution.values;
      by_interior_.states = solution.states;
      by_interior_.multipliers.resize(solution.values.size());
    }
    for (Solution* rival : {&by_interior_, &by_primal_}) {
      const bool wins = !is_verdict(solution.status) && is_verdict(rival->status);
      solution =
          wins ? with_counts_of(solution, std::move(*rival)) : with_counts_of(*rival, std::move(solution));
    }
    if (!interior_started_) solution.work += analysis_work_;
    solution.threads = threads;
    return solution;
  }

  // The dual simplex method calls this every so often. True stops it.
  bool direct(const Tableau& tableau) {
    if (plan_.interlude && plan_.interlude(tableau.work)) return true;
    allowance_.observe(tableau);
    const std::int64_t iterations = tableau.iterations;
    const auto spent = static_cast<double>(tableau.work);
    if (stage_ == Stage::opening && spent >= opening_work(problem_)) end_opening();
    if (stage_ == Stage::beside && !options_.deterministic) {
      // In a busy arena no thread may come. Then this one goes on as if it were alone.
      constexpr double patience = 5e7;
      const bool is_left_alone =
          spent > opening_work(problem_) + patience && !interior_started_.exchange(true);
      if (is_left_alone) stage_ = Stage::analysis;
      if (wants_threads_ && allowance_.is_spent(predicted_)) hand_over(iterations);
      return rival_has_verdict();
    }
    if (stage_ == Stage::analysis) analyse_as_due(spent);
    if ((stage_ == Stage::analysis || stage_ == Stage::beside) && allowance_.is_spent(predicted_))
      hand_over(iterations);
    return (stage_ == Stage::over || !options_.deterministic) && rival_has_verdict();
  }

  void end_opening() {
    stage_ = Stage::analysis;
    if (!may_fork() || options_.deterministic) return;
    fork_interior();
    if (team_.size() < 3) return;
    forks_->fork([this] {
      const Referee referee = [this, allowance = SimplexAllowance()](const Tableau& tableau) mutable {
        allowance.observe(tableau);
        return allowance.is_spent(predicted_);
      };
      finish(by_primal_, run_method(true, unlimited, rivals_context().silent(), &referee));
    });
  }

  void analyse_as_due(double spent) {
    InteriorSolver& solver = interior(rivals_context());
    while (!solver.is_analysed() &&
           spent >= simplex_share_of_analysis * (static_cast<double>(solver.work()) + solver.next_work()))
      solver.analyse_further();
    analysis_work_ = solver.work();
    if (!solver.is_analysed()) return;
    predicted_ = predicted_work();
    if (may_fork() && !forks_) fork_interior();
  }

  // Methods that run at once could not share a limit on iterations.
  bool may_fork() const { return team_.size() > 1 && options_.iteration_limit == unlimited; }

  void fork_interior() {
    const Context& context = rivals_context();
    stage_ = Stage::beside;
    forks_.emplace(team_);
    forks_->fork([this, &context] {
      if (!interior_started_.exchange(true)) finish(by_interior_, run_interior(context, unlimited));
    });
  }

  // Returns when the interior method has ended. This thread helps it, or runs it.
  void hand_over(std::int64_t iterations) {
    main_context().log.print(LogLevel::progress,
                             "The simplex method gives way to the interior method after {} iterations",
                             iterations);
    if (stage_ == Stage::beside) {
      forks_->join();
    } else {
      interior_started_ = true;
      finish(by_interior_, run_interior(rivals_context(), options_.iteration_limit - iterations));
    }
    stage_ = Stage::over;
  }

  void finish(Solution& slot, Solution solution) {
    slot = std::move(solution);
    if (is_verdict(slot.status)) called_off_ = true;
    if (slot.status == Status::iteration_limit) out_of_iterations_ = true;
  }
  bool rival_has_verdict() const { return called_off_ || out_of_iterations_; }

  // Threads share the log through a lock.
  const Context& main_context() {
    if (team_.size() == 1 || !context_.log.shows(LogLevel::progress)) return context_;
    if (!shared_context_) {
      const auto sink = [this](std::string_view line) {
        const std::lock_guard lock(log_mutex_);
        context_.log.print(LogLevel::progress, "{}", line);
      };
      shared_context_ = Context{context_.limits, {sink, options_.log_level}};
    }
    return *shared_context_;
  }

  // The rivals also stop when the race has been won.
  const Context& rivals_context() {
    if (!rivals_context_) {
      const auto is_over = [this] { return called_off_ ? std::optional(Status::interrupted) : std::nullopt; };
      rivals_context_ = Context{context_.limits.with(is_over), main_context().log};
    }
    return *rivals_context_;
  }

  const Problem& problem_;
  const Options& options_;
  const ColdPlan& plan_;
  const Context& context_;
  const Team& team_;

  std::mutex log_mutex_;
  std::optional<Context> shared_context_;
  std::optional<Context> rivals_context_;
  std::atomic<bool> called_off_ = false;

  Stage stage_ = Stage::opening;
  SimplexAllowance allowance_;
  std::optional<InteriorSolver> interior_;
  std::int64_t analysis_work_ = 0;
  std::atomic<double> predicted_ = infinity;  // Once the analysis has ended.
  std::atomic<bool> interior_started_ = false;
  std::atomic<bool> wants_threads_ = false;
  bool out_of_iterations_ = false;
  Solution by_interior_;
  Solution by_primal_;
  std::optional<Forks> forks_;  // Last, so that its tasks end before what they use.
};

}  // namespace

Solution solve_cold(const Problem& problem, const Options& options, const ColdPlan& plan,
                    const Context& context) {
  Solution solution;
  if (has_crossed_bounds(problem)) {
    Simplex simplex(problem, plan.settings);
    return run_simplex(simplex, {.iterations = options.iteration_limit, .limits = &context.limits},
                       context.log);
  }
  constexpr double smallest_for_threads = 3000;
  const bool is_serial = options.lp_method == LpMethod::dual || options.lp_method == LpMethod::primal ||
                         problem_size(problem) < smallest_for_threads;
  with_team(is_serial ? 1 : plan.threads,
            [&](const Team& team) { solution = Race(problem, options, plan, context, team).run(); });
  return solution;
}

Solution find_optimal_basis(const Problem& problem, const Options& options, const Context& context,
                            int threads, Interlude interlude) {
  const ColdPlan plan{
      .settings = Settings::from(options), .threads = threads, .interlude = std::move(interlude)};
  return solve_cold(problem, options, plan, context);
}

}  // namespace bw::lp
