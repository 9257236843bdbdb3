// RENS (Berthold): searches the roundings of the relaxed point. Integers that are whole there are fixed,
// those with the largest reduced costs first, and then the nearly whole ones if too few are.
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/heuristics/neighbourhood.hpp"

namespace bw::mip {
namespace {

class Rens final : public Heuristic {
 public:
  void run(HeuristicView& node, std::int64_t work_limit) override {
    const std::span<const double> x = node.x();
    const std::span<const double> reduced_costs = node.reduced_costs();
    std::vector<std::pair<double, int>> order;
    for (const int j : node.structure().integers) {
      const double distance = distance_to_whole(x[j]);
      const double key = distance > value_noise ? distance : -std::abs(reduced_costs[j]) - negligible;
      order.emplace_back(key * node.random().uniform(least_random_factor, 1), j);
    }
    if (const auto status =
            search_neighbourhood(node, in_order(std::move(order), x), rate_.value(), work_limit))
      rate_.update(*status);
  }

 private:
  static constexpr double least_random_factor = 0.7;  // So that two calls near one point differ.
  static constexpr double first_rate = 0.75;

  FixingRate rate_{first_rate};
};

}  // namespace

const HeuristicKind rens_heuristic{.name = "RENS",
                                   .flag = &Options::rens,
                                   .make = make_heuristic<Rens>,
                                   .root_stages = RootStage::wide_relaxation | RootStage::after_cuts,
                                   .share = 0.04,
                                   .set_ups_to_wait = 4};

}  // namespace bw::mip
