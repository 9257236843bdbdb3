// Rounds the integers one by one, the nearly whole ones first, with propagation after each, and then
// solves for the continuous variables. A variable that no row locks in one direction goes that way.
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"
#include "bb/mip/heuristics/heuristic.hpp"

namespace bw::mip {
namespace {

class Rounding final : public Heuristic {
 public:
  void run(HeuristicView& node, std::int64_t work_limit) override {
    const Structure& structure = node.structure();
    const Domain& domain = node.domain();
    const std::int64_t last_work = node.work() + work_limit;
    std::vector<double> x(node.x().begin(), node.x().end());
    std::vector<int> order = structure.integers;
    // Zeros go last, so that propagation may still raise them.
    std::ranges::stable_sort(
        order, {}, [&](int j) { return std::abs(x[j]) <= value_noise ? 1 : distance_to_whole(x[j]); });
    node.charge(work_of_ordering.of(std::ssize(order)));
    const double spread = has_run_ ? later_spread : 0;
    has_run_ = true;

    HeuristicView::Dive dive(node);
    const auto try_value = [&](int j, double value) {
      return domain.is_fixed(j) || dive.fix(j, std::clamp(value, domain.lower(j), domain.upper(j)));
    };
    for (const int j : order) {
      if (node.work() > last_work) return;
      double threshold = 0.5 + spread * node.random().uniform(-1, 1);
      if (structure.linear_objective && structure.down_locks[j] == 0) threshold = 1 - value_noise;
      if (structure.linear_objective && structure.up_locks[j] == 0) threshold = value_noise;
      const double wanted = std::floor(x[j] + 1 - threshold);
      const double other = wanted > x[j] || wanted >= domain.upper(j) ? wanted - 1 : wanted + 1;
      if (!try_value(j, wanted) && !try_value(j, other)) return;
      x[j] = domain.lower(j);
    }
    if (std::ssize(order) == structure.problem.variables()) {
      node.try_point(x);
    } else if (structure.by_row.nonzeros() > least_nonzeros_for_presolve && structure.linear_objective &&
               !node.has_handlers() && !node.is_in_sub_search()) {
      node.complete_point(x, work_limit + node.work());
    } else {
      dive.try_integers(x);
    }
  }

 private:
  // After the first run, each variable's threshold is drawn this far around one half.
  static constexpr double later_spread = 0.4;
  // In a large problem, the relaxation's basis is a poorer start for the last solve than presolve gives.
  static constexpr int least_nonzeros_for_presolve = 30'000;
  static constexpr Work work_of_ordering{0, 50};

  bool has_run_ = false;
};

}  // namespace

const HeuristicKind rounding_heuristic{.name = "rounding",
                                       .flag = &Options::rounding,
                                       .make = make_heuristic<Rounding>,
                                       .root_stages = RootStage::first_relaxation,
                                       .share = 0.01};

}  // namespace bw::mip
