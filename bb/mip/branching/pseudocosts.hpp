// What branching on each side of each variable has done so far. Sides are numbered as in BoundChange:
// the lower side is the branch upward.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace bw::mip {

class Pseudocosts {
 public:
  explicit Pseudocosts(int variables) : records_(2 * static_cast<std::size_t>(variables)) {}

  void observe_gain(int side, double gain_per_unit) { observe(side, {.gain = gain_per_unit, .gains = 1}); }
  void observe_branch(int side, int inferences) {
    observe(side, {.inferences = static_cast<double>(inferences), .branches = 1});
  }
  void observe_failure(int side) { observe(side, {.failures = 1}); }
  void observe_conflict(int side) { observe(side, {.conflicts = 1}); }

  std::int64_t observations(int side) const { return static_cast<std::int64_t>(records_[side].gains); }
  double average_gain() const { return total_.gains > 0 ? total_.gain / total_.gains : 1; }
  double gain(int side) const {
    return records_[side].gains > 0 ? records_[side].gain / records_[side].gains : average_gain();
  }
  double inferences(int side) const {
    return records_[side].inferences / std::max(records_[side].branches, 1.0);
  }

  // The hybrid score of Achterberg and Berthold: the product of the two gains, with conflicts, failures
  // and inferences to settle near ties.
  double score(int variable, double down_gain, double up_gain) const;

  // Sharing among workers: each adds what is new to a common table, and copies that table back.
  void publish(Pseudocosts& common);
  void collect(const Pseudocosts& common);

 private:
  // The counts are doubles too: a float would stop counting at 2²⁴, while its sum went on.
  struct Record {
    double gain = 0;
    double gains = 0;
    double inferences = 0;
    double branches = 0;
    double failures = 0;
    double conflicts = 0;

    Record& operator+=(const Record& other);
  };

  void observe(int side, const Record& record);

  std::vector<Record> records_;
  Record total_;
  std::vector<Record> unpublished_;  // Allocated with the first observation.
  std::vector<int> unpublished_sides_;
};

}  // namespace bw::mip
