#pragma once

#include "bb/mip/problem/run.hpp"
#include "bb/mip/store/solution_sink.hpp"

namespace bw::mip {

// The best solution before the tree starts. A task of the root phase works on a quiet copy, which is
// merged afterwards, so that the outcome does not depend on which task ends first.
class RootIncumbent final : public SolutionSink {
 public:
  explicit RootIncumbent(const Run& run);

  RootIncumbent quiet_copy() const;
  // Takes over what a tree has found and announced.
  void adopt(std::vector<double> point, double value);
  void merge(const RootIncumbent& copy);
  bool has_point() const { return point_.has_value(); }
  int improvements() const { return improvements_; }

  double cutoff() const override;
  double value_to_beat() const override { return value_; }
  std::optional<std::vector<double>> incumbent() const override { return point_; }
  void accept(std::vector<double> point, double value) override;

 private:
  const Run& run_;
  bool quiet_ = false;
  std::optional<std::vector<double>> point_;
  double value_;  // The user's cutoff until there is a point.
  int improvements_ = 0;
};

}  // namespace bw::mip
