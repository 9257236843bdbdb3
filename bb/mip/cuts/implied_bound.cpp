// Implied bound cuts: the variable bounds that probing found, where the point violates them.
#include "bb/mip/cuts/separator.hpp"
#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

class ImpliedBoundSeparator final : public Separator {
 public:
  void separate(const SeparationInput& input, SeparationOutput& output) override {
    output.work += 4 * input.n;
    for (int side = 0; side < 2 * input.n; ++side) {
      const VariableBound* bound = input.nearest_bound[side];
      const double sign = side & 1 ? 1 : -1;
      if (!bound || sign * (input.x[side >> 1] - bound->at(input.x)) <= proof_margin) continue;
      output.offer({{side >> 1, bound->binary}, {sign, -sign * bound->slope}, sign * bound->constant}, input);
    }
  }
};

}  // namespace

std::unique_ptr<Separator> make_implied_bound_separator() {
  return std::make_unique<ImpliedBoundSeparator>();
}

}  // namespace bw::mip
