#include "bb/mip/branching/pseudocosts.hpp"

#include <utility>

#include "bb/mip/domain/bound_change.hpp"

namespace bw::mip {

Pseudocosts::Record& Pseudocosts::Record::operator+=(const Record& other) {
  gain += other.gain;
  gains += other.gains;
  inferences += other.inferences;
  branches += other.branches;
  failures += other.failures;
  conflicts += other.conflicts;
  return *this;
}

void Pseudocosts::observe(int side, const Record& record) {
  records_[side] += record;
  total_ += record;
  unpublished_.resize(records_.size());
  Record& fresh = unpublished_[side];
  if (fresh.gains + fresh.branches + fresh.failures + fresh.conflicts == 0)
    unpublished_sides_.push_back(side);
  fresh += record;
}

double Pseudocosts::score(int variable, double down_gain, double up_gain) const {
  // A product relative to the average's, mapped into [0, 1).
  const auto product = [](double down, double up, double average) {
    const double floor = 1e-6 * average + 1e-30;
    const double both = std::max(down, floor) * std::max(up, floor);
    return both / (both + average * average + 1e-30);
  };
  const Record& down = records_[upper_side(variable)];
  const Record& up = records_[lower_side(variable)];
  const auto failure_rate = [](const Record& record) {
    return record.failures / std::max(record.branches, 1.0);
  };
  const double conflicts = down.conflicts + up.conflicts;
  return product(down_gain, up_gain, average_gain()) +
         1e-2 * conflicts / (conflicts + 2 * total_.conflicts / static_cast<double>(records_.size()) + 1) +
         1e-4 * product(failure_rate(down), failure_rate(up), failure_rate(total_)) +
         1e-4 * product(inferences(upper_side(variable)), inferences(lower_side(variable)),
                        total_.inferences / std::max(total_.branches, 1.0));
}

void Pseudocosts::publish(Pseudocosts& common) {
  for (const int side : unpublished_sides_) {
    common.records_[side] += unpublished_[side];
    common.total_ += std::exchange(unpublished_[side], {});
  }
  unpublished_sides_.clear();
}

void Pseudocosts::collect(const Pseudocosts& common) {
  records_ = common.records_;
  total_ = common.total_;
  for (const int side : unpublished_sides_) {
    records_[side] += unpublished_[side];
    total_ += unpublished_[side];
  }
}

}  // namespace bw::mip
