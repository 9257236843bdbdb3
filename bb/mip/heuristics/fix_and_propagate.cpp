// Fix-and-propagate with repair (Salvagnin, Roberti and Fischetti). Each call takes another rule for the
// order of the integers and for their values. The clause search does the fixing, so a dead end teaches it
// something and it jumps back; if it meets too many, local moves try to repair what it has.
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/clauses/search.hpp"
#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/moves/weighted_search.hpp"
#include "bb/mip/problem/memory_needs.hpp"

namespace bw::mip {
namespace {

enum class Value : std::uint8_t {
  cheap,    // Best for the objective.
  loose,    // Where fewer rows can be violated.
  lowest,   // With `highest`, these give the trivial points where those are feasible.
  highest,  // Where one of many must be chosen, this chooses the first.
  relaxed,  // A rounding of the relaxed point.
};
enum class Order : std::uint8_t {
  given,
  largest_saving,  // For its use of the rows: the greedy order of a knapsack.
  least_cost,      // For each of its rows: the greedy order of a cover.
  most_locks,
  random,
  surest,  // By the relaxed point: the largest values first.
};
struct Plan {
  Order order;
  Value value;
};

constexpr std::array plans_without_relaxation = {
    Plan{Order::largest_saving, Value::cheap}, Plan{Order::given, Value::loose},
    Plan{Order::least_cost, Value::highest},   Plan{Order::given, Value::highest},
    Plan{Order::given, Value::lowest},         Plan{Order::most_locks, Value::highest},
    Plan{Order::random, Value::loose},         Plan{Order::random, Value::highest}};
constexpr Plan guided_plan{Order::surest, Value::relaxed};
// With a solution in hand, only the first few plans may still find a better one, and none if they miss
// the constraints of handlers.
constexpr int plans_with_a_solution = 3;
constexpr int guided_runs_with_a_solution = 2;

constexpr std::int64_t conflicts_of_a_plan = 1000;
constexpr Work budget_of_a_plan{30'000'000, 200};  // By the nonzeros.
constexpr Work budget_of_a_repair{10'000'000, 50};
constexpr Work budget_of_a_completion{300'000'000, 2000};
constexpr Work work_of_planning{0, 150};  // By the variables.
constexpr double spread_of_roundings = 0.4;

class FixAndPropagate final : public Heuristic {
 public:
  bool is_ready(HeuristicView& node) override {
    const bool has_plans =
        node.cutoff() == infinity ||
        (!node.has_handlers() && (plain_runs_ < plans_with_a_solution || wants_guide(node)));
    if (!has_plans) search_.reset();
    return has_plans &&
           (search_ || node.limits().has_room_for(bytes_of_clause_search(node.structure().problem)));
  }

  void run(HeuristicView& node, std::int64_t /*work_limit*/) override {
    const Structure& structure = node.structure();
    const int nonzeros = structure.by_row.nonzeros();
    const std::int64_t work_before = search_ ? search_->work() : 0;
    if (!search_) search_.emplace(structure, clauses::Sums::plain);
    follow(next_plan(node), node);
    const auto outcome = search_->run(search_->work() + budget_of_a_plan.of(nonzeros),
                                      search_->conflicts() + conflicts_of_a_plan, node.limits());
    node.charge(search_->work() - work_before + work_of_planning.of(structure.problem.variables()));
    const std::vector<double> point = search_->point();
    if (outcome == clauses::Search::Outcome::leaf)
      node.complete_point(point, budget_of_a_completion.of(nonzeros));
    if (node.cutoff() < infinity || node.is_stopped()) return;

    WeightedSearch repair(structure, point, node.random().bits());
    const auto repaired = repair.run(WeightedSearch::Goal::first_point, infinity,
                                     budget_of_a_repair.of(nonzeros), node.limits());
    node.charge(repair.work());
    if (repaired) node.try_point(*repaired);
  }

 private:
  bool wants_guide(const HeuristicView& node) const {
    if (!node.has_relaxation()) return false;
    return guided_runs_ < (node.cutoff() == infinity ? plain_runs_ : guided_runs_with_a_solution);
  }

  Plan next_plan(const HeuristicView& node) {
    if (wants_guide(node)) {
      ++guided_runs_;
      return guided_plan;
    }
    ++plain_runs_;
    return plans_without_relaxation[(plain_runs_ - 1) % plans_without_relaxation.size()];
  }

  double value_of(Value rule, int j, HeuristicView& node) const {
    const Structure& structure = node.structure();
    const Problem& problem = structure.problem;
    if (rule == Value::relaxed) {
      const double spread = guided_runs_ > 1 ? spread_of_roundings : 0;
      return node.x()[j] + (structure.is_integer(j) ? spread * node.random().uniform(-1, 1) : 0);
    }
    const bool is_loose_up = structure.up_locks[j] < structure.down_locks[j];
    bool up = rule == Value::highest && problem.upper[j] - problem.lower[j] == 1;
    if (rule == Value::loose) up = is_loose_up;
    if (rule == Value::cheap) up = problem.cost[j] < 0;
    const double bound = up ? problem.upper[j] : problem.lower[j];
    return std::abs(bound) < huge_bound && structure.is_integer(j) ? bound : 0;
  }

  // The lowest key goes first.
  static double key_of(Order rule, int j, std::span<const double> row_sizes, HeuristicView& node) {
    const Structure& structure = node.structure();
    const Problem& problem = structure.problem;
    switch (rule) {
      case Order::largest_saving: {
        double use = negligible;
        for (int k = problem.a.start[j]; k < problem.a.start[j + 1]; ++k)
          use += std::abs(problem.a.value[k]) / row_sizes[problem.a.index[k]];
        return -std::abs(problem.cost[j]) / use;
      }
      case Order::least_cost:
        return problem.cost[j] / (1 + problem.a.length(j));
      case Order::most_locks:
        return -structure.up_locks[j] - structure.down_locks[j];
      case Order::random:
        return node.random().uniform();
      case Order::surest:
        return std::max(-1.0, node.domain().global_bound(Side::lower(j)) - node.x()[j]) *
               node.random().uniform(1 - spread_of_roundings, 1);
      case Order::given:
        break;
    }
    return j;
  }

  void follow(Plan plan, HeuristicView& node) {
    const Structure& structure = node.structure();
    std::vector<double> target(structure.problem.variables());
    for (int j = 0; j < structure.problem.variables(); ++j) target[j] = value_of(plan.value, j, node);
    std::vector<double> row_sizes(structure.problem.rows());
    for (int i = 0; i < structure.problem.rows(); ++i) {
      for (const double a : structure.by_row.values(i)) row_sizes[i] = std::max(row_sizes[i], std::abs(a));
    }
    std::vector<double> keys(target.size());
    for (const int j : structure.integers) keys[j] = key_of(plan.order, j, row_sizes, node);
    std::vector<int> order = structure.integers;
    std::ranges::stable_sort(order, {}, [&](int j) { return keys[j]; });
    search_->set_order(std::move(order));
    search_->aim_at(target);
  }

  std::optional<clauses::Search> search_;
  int plain_runs_ = 0;
  int guided_runs_ = 0;
};

}  // namespace

const HeuristicKind fix_and_propagate_heuristic{.name = "fix and propagate",
                                                .flag = &Options::fix_and_propagate,
                                                .make = make_heuristic<FixAndPropagate>,
                                                .reach = Reach::first_worker,
                                                .share = 0.08,
                                                .wait = {50'000'000, 0}};

}  // namespace bw::mip
