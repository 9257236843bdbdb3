#include "bb/mip/branching/branching_rule.hpp"

namespace bw::mip {
namespace {

class FirstFractional final : public BranchingRule {
 public:
  BranchingChoice choose(BranchingView& /*node*/, std::span<const Fractional> candidates,
                         std::vector<BoundChange>& /*fixings*/) override {
    return {candidates.front()};
  }
};

}  // namespace

std::unique_ptr<BranchingRule> make_first_fractional_rule() { return std::make_unique<FirstFractional>(); }

}  // namespace bw::mip
