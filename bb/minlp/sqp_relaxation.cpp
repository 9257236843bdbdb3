#include "bb/minlp/sqp_relaxation.hpp"

#include <deque>
#include <unordered_map>

namespace bw::minlp {
namespace {

// The tree stores only a working set with each node, so the rest of a parent's iterate is looked up by that.
class RecentIterates {
 public:
  explicit RecentIterates(std::size_t capacity) : capacity_(capacity) {}

  void add(std::span<const State> states, const nlp::Start& iterate) {
    if (iterates_.insert_or_assign(key(states), std::make_shared<const nlp::Start>(iterate)).second)
      order_.push_back(key(states));
    if (order_.size() <= capacity_) return;
    iterates_.erase(order_.front());
    order_.pop_front();
  }
  const nlp::Start* find(std::span<const State> states) const {
    const auto found = iterates_.find(key(states));
    return found == iterates_.end() ? nullptr : found->second.get();
  }

 private:
  static std::size_t key(std::span<const State> states) {
    return std::hash<std::string_view>()({reinterpret_cast<const char*>(states.data()), states.size()});
  }

  std::size_t capacity_;
  std::unordered_map<std::size_t, std::shared_ptr<const nlp::Start>> iterates_;
  std::deque<std::size_t> order_;
};

std::size_t iterates_to_keep(const nlp::Layout& layout) {
  constexpr std::size_t numbers = 4'000'000;
  const std::size_t curved = layout.program.has_hessian ? 0 : layout.nonlinear_variables.size();
  return 1 +
         numbers / (100 + 2 * layout.is_nonlinear.size() + 2 * curved * std::min<std::size_t>(curved, 200));
}

class SqpRelaxation final : public Relaxation {
 public:
  SqpRelaxation(std::shared_ptr<const Relaxed> relaxed, nlp::Start start, const Options& options)
      : relaxed_(std::move(relaxed)),
        layout_(relaxed_->layout),
        options_(node_options(*relaxed_, options)),
        convex_(options.convex),
        root_x_(start.x),
        recent_(iterates_to_keep(*layout_)) {
    now_.bounds = {layout_->program.linear.lower, layout_->program.linear.upper};
    now_.iterate = std::move(start);
    now_.solution.states.resize(now_.bounds.lower.size());
    make_solver();
  }

  std::unique_ptr<Relaxation> clone() const override { return std::make_unique<SqpRelaxation>(*this); }
  int rows() const override { return layout_->program.rows(); }
  void set_bounds(int index, double lower, double upper) override {
    now_.bounds.lower[index] = lower;
    now_.bounds.upper[index] = upper;
  }

  void add_rows(const RowBatch& batch) override {
    SparseMatrix by_row = layout_->program.linear.a.transposed();
    for (int i = 0; i < batch.coefficients.columns(); ++i) {
      by_row.append_column(batch.coefficients.indices(i), batch.coefficients.values(i));
      now_.bounds.lower.push_back(batch.lower[i]);
      now_.bounds.upper.push_back(batch.upper[i]);
      now_.solution.states.push_back(State::free);
    }
    now_.iterate.multipliers.resize(now_.bounds.lower.size());
    replace_rows(by_row);
  }

  // Only rows that were added are ever removed, so the nonlinear ones keep their places.
  void remove_rows(std::span<const std::uint8_t> remove) override {
    const SparseMatrix all = layout_->program.linear.a.transposed();
    const int n = all.rows;
    SparseMatrix by_row{.rows = n};
    now_.iterate.multipliers.resize(now_.bounds.lower.size());
    const auto compact = [&](auto& entries) {
      int kept = n;
      for (int i = 0; i < all.columns(); ++i) {
        if (remove[i] == 0) entries[kept++] = entries[n + i];
      }
      entries.resize(kept);
    };
    compact(now_.bounds.lower);
    compact(now_.bounds.upper);
    compact(now_.solution.states);
    compact(now_.iterate.multipliers);
    for (int i = 0; i < all.columns(); ++i) {
      if (remove[i] == 0) by_row.append_column(all.indices(i), all.values(i));
    }
    replace_rows(by_row);
  }

  // A primal method has no bound before it ends, so the cutoff and the limit on iterations cannot stop it.
  Status solve(const RelaxationLimits& limits) override {
    const Context context{limits.limits != nullptr ? *limits.limits : Limits()};
    Status status = run(now_.iterate, context);
    const bool doubtful = status == Status::numerical_failure || status == Status::iteration_limit ||
                          status == Status::evaluation_error || status == Status::locally_infeasible;
    if (doubtful && !convex_) status = run({root_x_}, context);
    if (status == Status::locally_infeasible) return Status::infeasible;
    if (status == Status::iteration_limit || status == Status::evaluation_error)
      return Status::numerical_failure;
    if (convex_ && status == Status::locally_optimal) return Status::numerical_failure;
    if (status != Status::locally_optimal && status != Status::optimal) return status;
    now_.iterate = sqp_->last_iterate();
    now_.objective =
        convex_ ? std::min(now_.solution.bound, now_.solution.objective) : now_.solution.objective;
    recent_.add(states(), now_.iterate);
    return now_.objective >= limits.current_cutoff() ? Status::cutoff : Status::optimal;
  }

  double objective() const override { return now_.objective; }
  std::span<const double> values() const override { return now_.solution.values; }
  std::span<const double> multipliers() const override { return now_.solution.multipliers; }
  std::span<const State> states() const override { return now_.solution.states; }
  void set_states(std::span<const State> states) override {
    const nlp::Start* known = recent_.find(states);
    if (known != nullptr) now_.iterate = *known;
    now_.solution.states.assign(states.begin(), states.end());
    now_.solution.states.resize(now_.bounds.lower.size());
    if (known == nullptr) now_.iterate.states = now_.solution.states;
  }
  void reset(bool /*careful*/) override { now_.iterate = {root_x_}; }
  void save() override { saved_ = now_; }
  void restore() override { now_ = saved_; }
  std::int64_t iterations() const override { return iterations_; }
  std::int64_t work() const override { return work_; }

 private:
  struct Snapshot {
    nlp::Bounds bounds;
    nlp::Start iterate;
    nlp::SqpSolution solution;
    double objective = -infinity;
  };

  void make_solver() {
    sqp_.emplace(layout_, options_);
    sqp_->skip_least_violation();
    if (convex_) prover_.emplace(relaxed_->source, layout_, options_);
  }

  void replace_rows(const SparseMatrix& by_row) {
    nlp::Program program = layout_->program;
    program.linear.a = by_row.transposed();
    layout_ = std::make_shared<const nlp::Layout>(std::move(program));
    now_.iterate.states = now_.solution.states;
    recent_ = RecentIterates(iterates_to_keep(*layout_));
    make_solver();
  }

  Status run(const nlp::Start& start, const Context& context) {
    const std::int64_t earlier_work = sqp_->work();
    nlp::Bounds bounds = now_.bounds;
    relaxed_->fix_edges(bounds);
    now_.solution = sqp_->solve(bounds, start, context);
    if (convex_) now_.solution = prove_node(*prover_, bounds, std::move(now_.solution), context);
    now_.solution.states.resize(now_.bounds.lower.size());
    now_.objective = -infinity;
    iterations_ += now_.solution.iterations;
    work_ += sqp_->work() - earlier_work + now_.solution.work;
    return now_.solution.status;
  }

  std::shared_ptr<const Relaxed> relaxed_;
  std::shared_ptr<const nlp::Layout> layout_;  // With the rows that were added.
  Options options_;
  bool convex_;
  std::vector<double> root_x_;
  RecentIterates recent_;
  std::optional<nlp::Sqp> sqp_;
  std::optional<nlp::Prover> prover_;
  Snapshot now_;
  Snapshot saved_;
  std::int64_t iterations_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace

std::unique_ptr<Relaxation> make_sqp_relaxation(std::shared_ptr<const Relaxed> relaxed, nlp::Start start,
                                                const Options& options) {
  return std::make_unique<SqpRelaxation>(std::move(relaxed), std::move(start), options);
}

}  // namespace bw::minlp
