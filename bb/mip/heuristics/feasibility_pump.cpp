// The objective feasibility pump (Fischetti, Glover and Lodi; Achterberg and Berthold), which rounds with
// propagation (Fischetti and Salvagnin). It alternates between a rounding and the relaxed point nearest to
// it, with less weight on the true objective in each round. One call is one round.
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/problem/memory_needs.hpp"
#include "lp/simplex/simplex.hpp"

namespace bw::mip {
namespace {

constexpr double decay_of_objective = 0.7;
// A rounding that has come before is shaken: about so many of the integers farthest from it turn over.
constexpr int usual_flips = 20;
constexpr std::size_t remembered_roundings = 50;
constexpr double spread_of_thresholds = 0.2;
// The primal method keeps its point feasible, so a projection may be cut short.
constexpr std::int64_t rounds_per_budget = 8;
constexpr Work budget_of_a_last_solve{200'000'000, 1000};
constexpr Work work_of_a_rounding{0, 100};  // By the variables.

class FeasibilityPump final : public Heuristic {
 public:
  bool is_ready(HeuristicView& node) override {
    if (node.cutoff() < infinity || node.has_handlers()) {
      projection_.reset();
      return false;
    }
    return projection_ || (node.has_relaxation() && dynamic_cast<const lp::Simplex*>(&node.solver()) &&
                           node.limits().has_room_for(bytes_of_subproblem(node.structure().problem)));
  }

  // It needs many rounds, of which none but the last succeeds.
  double least_merit(const HeuristicView& /*node*/) const override {
    return rounds_ < patient_rounds ? 1 : 0;
  }

  void run(HeuristicView& node, std::int64_t work_limit) override {
    const Problem& problem = node.structure().problem;
    if (!projection_) start(node);
    ++rounds_;
    node.charge(work_of_a_rounding.of(problem.variables()));
    std::vector<double> rounded = x_;
    const bool is_consistent = round_with_propagation(node, rounded);
    const auto is_reached = [&](int j) { return std::abs(x_[j] - rounded[j]) <= value_noise; };
    const bool is_cheap = std::ssize(node.structure().integers) == problem.variables();
    if (std::ranges::all_of(node.structure().integers, is_reached) || (is_consistent && is_cheap))
      node.complete_point(rounded, budget_of_a_last_solve.of(problem.a.nonzeros()));
    if (node.cutoff() < infinity) return;
    if (has_come_before(node, rounded)) shake(node, rounded);
    project(node, rounded, node.iterations_for(work_limit / rounds_per_budget));
  }

 private:
  static constexpr int patient_rounds = 100;

  void start(HeuristicView& node) {
    projection_.emplace(dynamic_cast<const lp::Simplex&>(node.solver()));
    for (const int j : node.structure().integers) {
      projection_->set_bounds(j, node.domain().global_bound(Side::lower(j)),
                              node.domain().global_bound(Side::upper(j)));
    }
    x_.assign(node.x().begin(), node.x().begin() + node.structure().problem.variables());
  }

  // Returns whether propagation saw no violated row.
  static bool round_with_propagation(HeuristicView& node, std::vector<double>& x) {
    std::vector<int> order = node.structure().integers;
    std::ranges::stable_sort(
        order, {}, [&](int j) { return std::abs(x[j]) <= value_noise ? 1 : distance_to_whole(x[j]); });
    const double threshold = 0.5 + spread_of_thresholds * node.random().uniform(-1, 1);
    Domain domain(node.structure());
    bool is_consistent = domain.propagate();
    domain.commit();
    for (const int j : order) {
      x[j] = std::max(domain.lower(j), std::min(std::floor(x[j] + threshold), domain.upper(j)));
      const int position = domain.position();
      if (domain.is_fixed(j) || (domain.fix(j, x[j]) && domain.propagate())) continue;
      is_consistent = false;
      domain.backtrack(position);
    }
    node.charge(domain.work());
    return is_consistent;
  }

  bool has_come_before(const HeuristicView& node, std::span<const double> rounded) {
    Random weights;
    double print = 0;
    for (const int j : node.structure().integers) print += weights.uniform() * rounded[j];
    const bool is_known = std::ranges::find(prints_, print) != prints_.end();
    if (prints_.size() == remembered_roundings) prints_.erase(prints_.begin());
    prints_.push_back(print);
    return is_known;
  }

  void shake(HeuristicView& node, std::vector<double>& rounded) const {
    const Problem& problem = node.structure().problem;
    std::vector<std::pair<double, int>> order;
    for (const int j : node.structure().integers) {
      const double distance = std::abs(x_[j] - rounded[j]);
      if (distance > value_noise) order.emplace_back(-distance - node.random().uniform(), j);
    }
    std::ranges::sort(order);
    order.resize(std::min<std::size_t>(order.size(), node.random().between(1, 2 * usual_flips)));
    for (const auto& [key, j] : order)
      rounded[j] = std::clamp(rounded[j] + (x_[j] > rounded[j] ? 1 : -1), problem.lower[j], problem.upper[j]);
  }

  // The distance is linear for an integer at a bound. One inside its range is pulled toward its rounding.
  void project(HeuristicView& node, std::span<const double> rounded, std::int64_t iterations) {
    const Structure& structure = node.structure();
    const Problem& problem = structure.problem;
    weight_ *= decay_of_objective;
    double squares = negligible;
    for (const double cost : problem.cost) squares += cost * cost;
    const double scale = weight_ * std::sqrt(static_cast<double>(structure.integers.size()) / squares);
    for (int j = 0; j < problem.variables(); ++j) {
      double slope = 0;
      if (structure.is_integer(j)) {
        if (rounded[j] <= problem.lower[j] || x_[j] > rounded[j] + value_noise) slope = 1;
        if (rounded[j] >= problem.upper[j] || x_[j] < rounded[j] - value_noise) slope = -1;
      }
      projection_->set_cost(j, (1 - weight_) * slope + scale * problem.cost[j]);
    }
    const std::int64_t work_before = projection_->work();
    const Status status = projection_->solve({.iterations = iterations, .limits = &node.limits()});
    node.charge(projection_->work() - work_before);
    if (status == Status::optimal || status == Status::iteration_limit)
      std::ranges::copy(projection_->values().first(x_.size()), x_.begin());
  }

  std::optional<lp::Simplex> projection_;
  std::vector<double> x_;
  std::vector<double> prints_;  // Of the last roundings.
  double weight_ = 1;
  int rounds_ = 0;
};

}  // namespace

const HeuristicKind feasibility_pump_heuristic{.name = "feasibility pump",
                                               .flag = &Options::feasibility_pump,
                                               .make = make_heuristic<FeasibilityPump>,
                                               .reach = Reach::first_worker,
                                               .share = 0.06,
                                               .wait = {100'000'000, 0}};

}  // namespace bw::mip
