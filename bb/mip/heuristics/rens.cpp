// RENS (Berthold): searches the roundings of the relaxed point. Integers that are whole there are fixed,
// those with the largest multipliers first, and then the nearly whole ones if too few are.
#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/heuristics/sub_search.hpp"
#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

class Rens final : public Heuristic {
 public:
  void run(Subproblem& node, std::int64_t work_limit) override {
    const std::span<const double> x = node.relaxation.x();
    const std::span<const double> multipliers = node.relaxation.solver().multipliers();
    std::vector<std::pair<double, int>> order;
    for (const int j : node.environment.structure.integers) {
      const double distance = distance_to_whole(x[j]);
      const double key = distance > proof_margin ? distance : -std::abs(multipliers[j]) - negligible;
      order.emplace_back(key * node.random.uniform(0.7, 1), j);
    }
    std::ranges::sort(order);
    std::vector<Fractional> wanted;
    wanted.reserve(order.size());
    for (const auto& [key, j] : order) wanted.push_back({j, std::round(x[j])});
    const std::vector<BoundChange> bounds = fix_in_order(node, wanted, rate_.value());
    if (!bounds.empty()) rate_.update(search_within(node, bounds, work_limit));
  }

 private:
  FixingRate rate_{0.75};
};

}  // namespace

std::unique_ptr<Heuristic> make_rens() { return std::make_unique<Rens>(); }

}  // namespace bw::mip
