#include "qp/sparse_solve.hpp"

#include <algorithm>

#include "branchwork/options.hpp"
#include "lp/presolve/presolve.hpp"
#include "lp/solve_lp.hpp"
#include "qp/basics/verification.hpp"
#include "qp/sparse/interior_start.hpp"

namespace bw::qp {
namespace {

// A warm start that needs more changes than this is no better than a start from the interior.
constexpr std::int64_t warm_iterations = 100;
constexpr int warm_superbasics = 200;

// The attempts on one problem, which share one limit on iterations.
class Attempts {
 public:
  Attempts(const Settings& settings, const Options& options, const Context& context)
      : settings_(settings), options_(options), context_(context) {}

  Solution solve(const Problem& problem, const Start& start) {
    Solution solution = first_verdict(problem, start);
    solution.iterations = iterations_;
    solution.threads = threads_;
    solution.work = work_;
    return solution;
  }

 private:
  Solution first_verdict(const Problem& problem, const Start& start) {
    if (!start.states.empty() && superbasics(problem, start.states) <= warm_superbasics) {
      Solution warm = active_set(problem, start, warm_iterations);
      if (is_final(warm)) return warm;
    }
    Solution interior = options_.presolve && start.states.empty() ? presolved_interior(problem) : Solution();
    if (is_final(interior)) return interior;
    if (interior.values.empty() && !hopeless_) interior = interior_point(problem);
    if (is_final(interior)) return interior;
    if (!interior.values.empty()) {
      Solution finished = active_set(problem, start_at(problem, interior));
      if (is_final(finished)) return finished;
    }
    return from_vertex(problem);
  }

  static std::int64_t superbasics(const Problem& problem, std::span<const State> states) {
    return std::ranges::count(states, State::free) + std::ranges::count(states, State::superbasic) -
           problem.rows();
  }
  static Start start_at(const Problem& problem, const Solution& point) {
    return {std::span(point.values).first(problem.variables()), point.states};
  }
  bool is_final(const Solution& solution) const {
    if (solution.status == Status::iteration_limit) return iterations_ >= settings_.iteration_limit;
    return solution.status != Status::numerical_failure;
  }
  Settings remaining(std::int64_t most = unlimited) const {
    Settings settings = settings_;
    settings.iteration_limit = std::clamp<std::int64_t>(settings_.iteration_limit - iterations_, 0, most);
    return settings;
  }
  Solution counted(Solution solution) {
    iterations_ += solution.iterations;
    threads_ = std::max(threads_, solution.threads);
    work_ += solution.work;
    return solution;
  }

  Solution active_set(const Problem& problem, const Start& start, std::int64_t most = unlimited) {
    return counted(solve_by_active_set(problem, {}, start, remaining(most), context_));
  }
  Solution interior_point(const Problem& problem) {
    return counted(solve_by_interior_point(problem, remaining(), context_));
  }

  Solution presolved_interior(const Problem& problem) {
    const Presolved reduced = presolve(problem, options_, {}, context_.limits);
    work_ += reduced.work;
    hopeless_ = reduced.verdict.has_value();
    if (hopeless_) return {};
    context_.log.print(LogLevel::progress, "Presolve leaves {} rows, {} variables and {} nonzeros",
                       reduced.problem.rows(), reduced.problem.variables(), reduced.problem.a.nonzeros());
    Solution inner = interior_point(reduced.problem);
    if (inner.status == Status::infeasible || inner.status == Status::unbounded)
      return {};  // Rays do not map back.
    if (inner.values.size() != reduced.problem.lower.size()) return inner;
    Solution solution = reduced.postsolve.restore(problem, inner);
    solution.status = inner.status;
    solution.detail = inner.detail;
    verify_minimum(problem, {}, settings_, solution);
    // Postsolve counts on exact complementarity, so an interior point may not survive it.
    if (solution.status == Status::numerical_failure) return {};
    return solution;
  }

  // The simplex method finds a feasible vertex, or the proof that there is none, much sooner.
  Solution from_vertex(const Problem& problem) {
    Problem constraints = problem;
    constraints.hessian = {};
    std::ranges::fill(constraints.cost, 0);
    Options options = options_;
    options.iteration_limit = remaining().iteration_limit;
    Solution vertex = counted(solve_lp(constraints, options, context_.silent()));
    if (vertex.status == Status::optimal) return active_set(problem, start_at(problem, vertex));
    return is_final(vertex) ? vertex : active_set(problem, {});
  }

  const Settings& settings_;
  const Options& options_;
  const Context& context_;
  std::int64_t iterations_ = 0;
  std::int64_t work_ = 0;
  int threads_ = 1;
  bool hopeless_ = false;  // Presolve has found the problem infeasible.
};

}  // namespace

Solution solve_sparse_convex(const Problem& problem, const Start& start, const Settings& settings,
                             const Options& options, const Context& context) {
  return Attempts(settings, options, context).solve(problem, start);
}

}  // namespace bw::qp
