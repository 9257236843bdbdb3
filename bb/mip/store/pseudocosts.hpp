// What branching on each side of each variable has done so far. The lower side is the branch upward.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "bb/mip/basics/bound_change.hpp"

namespace bw::mip {

class Pseudocosts {
 public:
  // Sums over observations. The counts are doubles too: a float would stop counting at 2²⁴, while its sum
  // went on.
  struct Record {
    double gain = 0;
    double gains = 0;
    double inferences = 0;
    double branches = 0;
    double failures = 0;
    double conflicts = 0;

    Record& operator+=(const Record& other);
  };
  // What one side's sums have grown by. Workers exchange only these.
  struct Difference {
    Side side;
    Record record;
  };

  explicit Pseudocosts(int variables) : records_(2 * static_cast<std::size_t>(variables)) {}

  void observe_gain(Side side, double gain_per_unit) { observe(side, {.gain = gain_per_unit, .gains = 1}); }
  void observe_branch(Side side, int inferences) {
    observe(side, {.inferences = static_cast<double>(inferences), .branches = 1});
  }
  void observe_failure(Side side) { observe(side, {.failures = 1}); }
  void observe_conflict(Side side) { observe(side, {.conflicts = 1}); }

  const Record& at(Side side) const { return records_[side.index()]; }
  std::int64_t observations(Side side) const { return static_cast<std::int64_t>(at(side).gains); }
  double average_gain() const { return total_.gains > 0 ? total_.gain / total_.gains : 1; }
  double gain(Side side) const {
    return at(side).gains > 0 ? at(side).gain / at(side).gains : average_gain();
  }
  double inferences(Side side) const { return at(side).inferences / std::max(at(side).branches, 1.0); }

  // The hybrid score of Achterberg and Berthold: the product of the two gains, with conflicts, failures
  // and inferences to settle near ties. Their weights are multiplied by `shift`.
  double score(int variable, double down_gain, double up_gain, double shift = 1) const;

  // The own observations since the last call, and the way in for those of others.
  std::vector<Difference> take_differences();
  void add(std::span<const Difference> differences);

 private:
  void observe(Side side, const Record& record);

  std::vector<Record> records_;
  Record total_;
  std::vector<Difference> differences_;
  std::vector<int> places_;  // By side: where it stands in differences_, or −1. Allocated when first needed.
};

}  // namespace bw::mip
