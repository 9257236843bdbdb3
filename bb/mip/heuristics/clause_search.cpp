// The clause search beside the tree: it looks for a point below the cutoff, near the incumbent first, and if
// it runs out of points that ends the solve.
#include "bb/mip/clauses/search.hpp"
#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/problem/memory_needs.hpp"

namespace bw::mip {
namespace {

constexpr Work work_of_a_turn{20'000'000, 50};  // By the nonzeros.
constexpr Work budget_of_a_leaf{100'000'000, 1000};
// Where it proves an optimum, it has mostly found solutions on the way.
constexpr double merit_of_a_mere_hope = 0.4;

class ClauseSearch final : public Heuristic {
 public:
  bool is_ready(HeuristicView& node) override {
    return !node.has_handlers() && !is_spent_ &&
           (search_ || node.limits().has_room_for(bytes_of_clause_search(node.structure().problem)));
  }

  // While it may still prove something, a lack of solutions says little.
  double least_merit(const HeuristicView& node) const override {
    if (!search_ || !search_->is_sound()) return 0;
    return has_found_ || node.cutoff() == infinity ? 1 : merit_of_a_mere_hope;
  }

  void run(HeuristicView& node, std::int64_t /*work_limit*/) override {
    const int nonzeros = node.structure().by_row.nonzeros();
    const std::int64_t work_before = search_ ? search_->work() : 0;
    if (!search_) start(node);
    take_in_bounds(node);
    const std::int64_t last_work = node.work() + work_of_a_turn.of(nonzeros);
    const std::int64_t conflicts_before = search_->conflicts();
    std::int64_t charged = work_before;
    auto outcome = clauses::Search::Outcome::leaf;
    while (outcome == clauses::Search::Outcome::leaf && node.work() < last_work) {
      take_in_cutoff(node);
      outcome = search_->run(search_->work() + last_work - node.work(), unlimited, node.limits());
      node.charge(search_->work() - std::exchange(charged, search_->work()));
      if (outcome != clauses::Search::Outcome::leaf) break;
      node.complete_point(search_->point(), budget_of_a_leaf.of(nonzeros));
      if (node.cutoff() < cutoff_) {
        has_found_ = true;
      } else {
        search_->reject_leaf();
      }
    }
    node.statistics().count("learnt clauses", search_->conflicts() - conflicts_before);
    if (outcome != clauses::Search::Outcome::exhausted) return;
    if (search_->is_sound()) node.declare_exhausted();
    is_spent_ = true;
    search_.reset();
  }

 private:
  void start(HeuristicView& node) {
    const Problem& problem = node.structure().problem;
    search_.emplace(node.structure(), clauses::Sums::encoded);
    std::vector<double> target(problem.variables());
    for (int j = 0; j < problem.variables(); ++j) {
      if (problem.cost[j] < 0 && std::isfinite(problem.upper[j])) target[j] = problem.upper[j];
      for (const Side side : Side::both(j))
        known_bounds_.push_back(side.is_upper() ? problem.upper[j] : problem.lower[j]);
    }
    search_->aim_at(target);
  }

  void take_in_bounds(HeuristicView& node) {
    for (const int j : node.structure().integers) {
      for (const Side side : Side::both(j)) {
        const double bound = node.domain().global_bound(side);
        if (bound != std::exchange(known_bounds_[side.index()], bound)) search_->tighten({side, bound});
      }
    }
    if (is_guided_ || !node.has_relaxation() || node.cutoff() < infinity) return;
    is_guided_ = true;
    search_->aim_at(node.x());
  }

  void take_in_cutoff(HeuristicView& node) {
    if (node.cutoff() >= cutoff_) return;
    cutoff_ = node.cutoff();
    search_->set_cutoff(cutoff_);
    if (!node.incumbent().empty()) search_->aim_at(node.incumbent());
  }

  std::optional<clauses::Search> search_;
  std::vector<double> known_bounds_;  // By side.
  double cutoff_ = infinity;
  bool is_guided_ = false;  // By a relaxed point.
  bool has_found_ = false;
  bool is_spent_ = false;
};

}  // namespace

const HeuristicKind clause_search_heuristic{.name = "clause search",
                                            .flag = &Options::clause_search,
                                            .make = make_heuristic<ClauseSearch>,
                                            .reach = Reach::first_worker,
                                            .share = 0.2,
                                            .wait = {100'000'000, 0}};

}  // namespace bw::mip
