// RINS (Danna, Rothberg and Le Pape): fixes the integers on which the incumbent and the relaxed point
// agree, and searches the rest. If they agree on too few, those that differ least follow.
#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/heuristics/sub_search.hpp"
#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

class Rins final : public Heuristic {
 public:
  void run(Subproblem& node, std::int64_t work_limit) override {
    const std::span<const double> incumbent = node.incumbent();
    if (incumbent.empty()) return;
    const std::span<const double> x = node.relaxation.x();
    std::vector<std::pair<double, int>> order;
    double agreeing = 0;
    double unfixed = 0;
    for (const int j : node.environment.structure.integers) {
      if (node.domain.global_bound(lower_side(j)) == node.domain.global_bound(upper_side(j))) continue;
      const double difference = std::abs(x[j] - incumbent[j]);
      ++unfixed;
      if (difference <= proof_margin) ++agreeing;
      order.emplace_back(difference + 0.01 * node.random.uniform(), j);
    }
    if (unfixed == 0) return;
    std::ranges::sort(order);
    std::vector<Fractional> wanted;
    wanted.reserve(order.size());
    for (const auto& [key, j] : order) wanted.push_back({j, std::round(incumbent[j])});
    // The learnt rate may also widen a neighbourhood that agreement alone would make tiny.
    const double rate = std::clamp(agreeing / unfixed, rate_.value(), rate_.value() + 0.35);
    const std::vector<BoundChange> bounds = fix_in_order(node, wanted, rate);
    if (!bounds.empty()) rate_.update(search_within(node, bounds, work_limit));
  }

 private:
  FixingRate rate_{0.6};
};

}  // namespace

std::unique_ptr<Heuristic> make_rins() { return std::make_unique<Rins>(); }

}  // namespace bw::mip
