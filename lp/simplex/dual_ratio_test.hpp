// The bound-flipping ratio test with Harris's tolerance.
//
// Along the dual step the objective rises at a slope that starts as the leaving row's violation. Each
// reduced cost that changes sign lowers the slope by |α_k| (u_k − l_k), since its index must flip to
// the other bound. Breakpoints are passed in groups that the tolerance cannot tell apart, for as long
// as the slope stays positive, and the largest pivot of the last good group enters.
#pragma once

#include "lp/simplex/tableau.hpp"

namespace bw::lp {

class DualRatioTest {
 public:
  struct Choice {
    int entering = -1;
    double alpha = 0;
    bool unbounded = false;  // The slope is still positive past the last breakpoint.
  };

  // `excess` is the leaving index's value less the bound that it violates.
  Choice choose(const Tableau& tableau, double excess, double tolerance, double smallest_pivot);
  // Indices that go to their other bound if the choice is taken.
  const std::vector<int>& flips() const { return flips_; }

 private:
  static constexpr int most_passes = 16;

  struct Breakpoint {
    int index;
    double alpha;    // > 0
    double ratio;    // The step at which its reduced cost is zero,
    double relaxed;  // and at which it passes the tolerance.
  };

  void collect(const Tableau& tableau, double sign, double smallest_pivot);
  int gather(int begin, int end, double step, double& next_step);
  void sort(int begin, int end);
  double drop(const Vertex& v, int begin, int end) const;
  int largest_pivot(int begin, int end) const;

  std::vector<Breakpoint> points_;
  std::vector<int> eligible_;
  int count_ = 0;
  bool sorted_ = false;
  double first_step_ = 0;
  std::vector<int> group_ends_;
  std::vector<int> flips_;
};

}  // namespace bw::lp
