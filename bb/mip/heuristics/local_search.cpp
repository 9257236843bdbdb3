// Weighted local search, in steps. It goes on from where it stood, unless another heuristic has found a
// better point to start from.
#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/moves/weighted_search.hpp"
#include "bb/mip/problem/memory_needs.hpp"

namespace bw::mip {
namespace {

constexpr Work work_of_a_walk{20'000'000, 100};  // By the nonzeros.

class LocalSearch final : public Heuristic {
 public:
  // A point that improves on the rows alone is nearly always one that a handler refuses.
  bool is_ready(HeuristicView& node) override {
    if (node.has_handlers() && node.cutoff() < infinity) return false;
    return search_ || node.limits().has_room_for(bytes_of_copy(node.structure().problem));
  }

  void run(HeuristicView& node, std::int64_t /*work_limit*/) override {
    const bool has_new_guide = node.cutoff() == infinity && node.has_relaxation() && !is_guided_;
    if (!search_ || node.value_to_beat() < own_value_ || has_new_guide) {
      is_guided_ = node.has_relaxation();
      std::span<const double> start = node.incumbent();
      if (start.empty() && is_guided_) start = node.x();
      search_.reset();
      structure_ = node.share_structure();
      search_.emplace(*structure_, start, node.random().bits());
    }
    const std::int64_t work_before = search_->work();
    const std::int64_t length = work_of_a_walk.of(structure_->by_row.nonzeros());
    const auto point = search_->run(WeightedSearch::Goal::best_point, node.cutoff(), length, node.limits());
    node.charge(search_->work() - work_before);
    if (point) node.try_point(*point);
    own_value_ = node.value_to_beat();
    if (point && std::ssize(structure_->integers) < structure_->problem.variables())
      node.complete_point(*point, completion_factor * length);
  }

 private:
  static constexpr std::int64_t completion_factor = 10;  // An LP that is cut short gives nothing.

  std::shared_ptr<const Structure> structure_;
  std::optional<WeightedSearch> search_;
  double own_value_ = infinity;
  bool is_guided_ = false;  // By a relaxed point.
};

}  // namespace

const HeuristicKind local_search_heuristic{.name = "local search",
                                           .flag = &Options::local_search,
                                           .make = make_heuristic<LocalSearch>,
                                           .reach = Reach::linear_rows,
                                           .share = 0.07,
                                           .wait = {100'000'000, 0}};

}  // namespace bw::mip
