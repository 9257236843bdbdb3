#pragma once

#include <atomic>
#include <optional>
#include <vector>

#include "branchwork/basics.hpp"

namespace bw::mip {

// A worker's one door to the incumbent, whether that lives in the root phase or in the search.
// Points are over the task's variables.
class SolutionSink {
 public:
  virtual ~SolutionSink() = default;
  // A bound that reaches this prunes; the gaps are included.
  virtual double cutoff() const = 0;
  virtual const std::atomic<double>* shared_cutoff() const { return nullptr; }
  // What a solution must beat to be of use.
  virtual double value_to_beat() const = 0;
  virtual std::optional<std::vector<double>> incumbent() const = 0;
  virtual void accept(std::vector<double> point, double value) = 0;
};

}  // namespace bw::mip
