// Implied bound cuts: the variable bounds that probing found, where the point violates them.
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/cuts/separator.hpp"

namespace bw::mip {
namespace {

class ImpliedBoundSeparator final : public Separator {
 public:
  void separate(const SeparationInput& input, SeparationOutput& output) override {
    output.work += work_of_a_pass.of(input.n);
    for (int j = 0; j < input.n; ++j) {
      for (const Side side : Side::both(j)) offer_if_violated(side, input, output);
    }
  }

 private:
  static constexpr Work work_of_a_pass{0, 4};

  // way · x_j ≤ way · (slope · binary + constant), where way is +1 for an upper bound.
  static void offer_if_violated(Side side, const SeparationInput& input, SeparationOutput& output) {
    const VariableBound* bound = input.nearest_bound(side);
    const int j = side.variable();
    const double way = side.outward();
    if (bound == nullptr || way * (input.x[j] - bound->at(input.x)) <= least_violation) return;
    Cut cut{.index = {}, .value = {}, .limit = way * bound->constant};
    cut.add(j, way);
    cut.add(bound->binary, -way * bound->slope);
    output.offer(std::move(cut), input);
  }
};

}  // namespace

const SeparatorKind implied_bound_separator{"implied bound cuts", &Options::implied_bound_cuts,
                                            make_separator<ImpliedBoundSeparator>};

}  // namespace bw::mip
