// RINS (Danna, Rothberg and Le Pape): fixes the integers on which the incumbent and the relaxed point
// agree, and searches the rest. If they agree on too few, those that differ least follow.
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/heuristics/neighbourhood.hpp"

namespace bw::mip {
namespace {

class Rins final : public Heuristic {
 public:
  void run(HeuristicView& node, std::int64_t work_limit) override {
    const std::span<const double> incumbent = node.incumbent();
    if (incumbent.empty()) return;
    const std::span<const double> x = node.x();
    const Domain& domain = node.domain();
    std::vector<std::pair<double, int>> order;
    double agreeing = 0;
    for (const int j : node.structure().integers) {
      if (domain.global_bound(Side::lower(j)) == domain.global_bound(Side::upper(j))) continue;
      const double difference = std::abs(x[j] - incumbent[j]);
      if (difference <= value_noise) ++agreeing;
      order.emplace_back(difference + tie_breaker * node.random().uniform(), j);
    }
    if (order.empty()) return;
    // The learnt rate may also widen a neighbourhood that agreement alone would make tiny.
    const double agreement = agreeing / static_cast<double>(order.size());
    const double rate = std::clamp(agreement, rate_.value(), rate_.value() + most_above_learnt_rate);
    if (const auto status =
            search_neighbourhood(node, in_order(std::move(order), incumbent), rate, work_limit))
      rate_.update(*status);
  }

 private:
  static constexpr double tie_breaker = 0.01;  // Shuffles the variables that agree.
  static constexpr double first_rate = 0.6;
  static constexpr double most_above_learnt_rate = 0.35;

  FixingRate rate_{first_rate};
};

}  // namespace

const HeuristicKind rins_heuristic{.name = "RINS",
                                   .flag = &Options::rins,
                                   .make = make_heuristic<Rins>,
                                   .root_stages = RootStage::last,
                                   .share = 0.12,
                                   .set_ups_to_wait = 1};

}  // namespace bw::mip
