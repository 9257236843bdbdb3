#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/branching/branching_rule.hpp"

namespace bw::mip {
namespace {

class MostFractional final : public BranchingRule {
 public:
  BranchingChoice choose(BranchingView& /*node*/, std::span<const Fractional> candidates,
                         std::vector<BoundChange>& /*fixings*/) override {
    return {*std::ranges::max_element(
        candidates, {}, [](const Fractional& candidate) { return distance_to_whole(candidate.value); })};
  }
};

}  // namespace

std::unique_ptr<BranchingRule> make_most_fractional_rule() { return std::make_unique<MostFractional>(); }

}  // namespace bw::mip
