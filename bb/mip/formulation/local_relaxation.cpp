#include <algorithm>

#include "bb/mip/basics/work.hpp"
#include "bb/mip/formulation/quadratic.hpp"
#include "qp/solve_qp.hpp"

namespace bw::mip {
namespace {

constexpr int iterations_of_a_set_up = 10;
constexpr Work work_of_an_iteration{100, 1};

// Each solve starts from the last point, with no factors kept.
class LocalRelaxation final : public Relaxation {
 public:
  LocalRelaxation(const Problem& problem, const Options& options) : options_(options), now_{problem, {}} {
    options_.log_level = 0;
    const std::size_t size = problem.lower.size();
    now_.solution.values.resize(size);
    now_.solution.multipliers.resize(size);
    now_.solution.states.resize(size);
  }

  std::unique_ptr<Relaxation> clone() const override { return std::make_unique<LocalRelaxation>(*this); }
  int rows() const override { return now_.problem.rows(); }
  void set_bounds(int index, double lower, double upper) override {
    now_.problem.lower[index] = lower;
    now_.problem.upper[index] = upper;
  }

  void add_rows(const RowBatch& batch) override {
    Problem& problem = now_.problem;
    SparseMatrix by_row = problem.a.transposed();
    for (int i = 0; i < batch.coefficients.columns(); ++i)
      by_row.append_column(batch.coefficients.indices(i), batch.coefficients.values(i));
    problem.a = by_row.transposed();
    problem.lower.insert(problem.lower.end(), batch.lower.begin(), batch.lower.end());
    problem.upper.insert(problem.upper.end(), batch.upper.begin(), batch.upper.end());
    now_.solution.states.resize(problem.lower.size());
  }

  void remove_rows(std::span<const std::uint8_t> remove) override {
    Problem& problem = now_.problem;
    const int n = problem.variables();
    const SparseMatrix by_row = problem.a.transposed();
    SparseMatrix kept{.rows = n};
    for (int i = 0; i < by_row.columns(); ++i) {
      if (remove[i]) continue;
      set_bounds(n + kept.columns(), problem.lower[n + i], problem.upper[n + i]);
      kept.append_column(by_row.indices(i), by_row.values(i));
    }
    problem.a = kept.transposed();
    problem.lower.resize(n + kept.columns());
    problem.upper.resize(n + kept.columns());
    now_.solution.states.assign(problem.lower.size(), State::free);
  }

  Status solve(const RelaxationLimits& limits) override {
    const Problem& problem = now_.problem;
    options_.iteration_limit = limits.iterations;
    Solution solution = solve_continuous(problem, options_, {limits.limits ? *limits.limits : Limits{}},
                                         values().first(problem.variables()));
    iterations_ += solution.iterations;
    work_ += (solution.iterations + iterations_of_a_set_up) *
             work_of_an_iteration.of(problem.a.nonzeros() + problem.hessian.nonzeros());
    now_.objective = -infinity;
    const Status status = solution.status;
    if (status != Status::optimal && status != Status::locally_optimal && status != Status::stationary)
      return status;
    now_.solution = std::move(solution);
    now_.objective = problem.objective(values());
    return Status::optimal;
  }

  double objective() const override { return now_.objective; }
  std::span<const double> values() const override { return now_.solution.values; }
  std::span<const double> multipliers() const override { return now_.solution.multipliers; }
  std::span<const State> states() const override { return now_.solution.states; }
  void set_states(std::span<const State> /*states*/) override {}
  void reset(bool /*careful*/) override { std::ranges::fill(now_.solution.values, 0); }
  void save() override { saved_ = now_; }
  void restore() override { now_ = saved_; }
  std::int64_t iterations() const override { return iterations_; }
  std::int64_t work() const override { return work_; }

 private:
  struct Snapshot {
    Problem problem;
    Solution solution;
    double objective = -infinity;
  };

  Options options_;
  Snapshot now_;
  Snapshot saved_;
  std::int64_t iterations_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace

void use_local_relaxation(MipTask& task, const Options& options) {
  task.exact = options.convex;
  task.make_relaxation = [problem = task.problem, options] {
    return std::make_unique<LocalRelaxation>(problem, options);
  };
}

}  // namespace bw::mip
