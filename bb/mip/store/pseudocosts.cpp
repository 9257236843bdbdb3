#include "bb/mip/store/pseudocosts.hpp"

#include <utility>

namespace bw::mip {
namespace {

// Each criterion only decides among near ties of the one before.
constexpr double conflict_weight = 1e-2;
constexpr double failure_weight = 1e-4;
constexpr double inference_weight = 1e-4;

// A product relative to the average's, mapped into [0, 1). A factor of zero must not hide the other one.
double product_score(double down, double up, double average) {
  constexpr double least_share = 1e-6;
  constexpr double tiny = 1e-30;
  const double floor = least_share * average + tiny;
  const double both = std::max(down, floor) * std::max(up, floor);
  return both / (both + average * average + tiny);
}

}  // namespace

Pseudocosts::Record& Pseudocosts::Record::operator+=(const Record& other) {
  gain += other.gain;
  gains += other.gains;
  inferences += other.inferences;
  branches += other.branches;
  failures += other.failures;
  conflicts += other.conflicts;
  return *this;
}

void Pseudocosts::observe(Side side, const Record& record) {
  records_[side.index()] += record;
  total_ += record;
  places_.resize(records_.size(), -1);
  int& place = places_[side.index()];
  if (place < 0) {
    place = static_cast<int>(differences_.size());
    differences_.push_back({side, {}});
  }
  differences_[place].record += record;
}

double Pseudocosts::score(int variable, double down_gain, double up_gain, double shift) const {
  const Record& down = at(Side::upper(variable));
  const Record& up = at(Side::lower(variable));
  const auto per_branch = [](double sum, const Record& record) {
    return sum / std::max(record.branches, 1.0);
  };
  const double conflicts = down.conflicts + up.conflicts;
  const double average_conflicts = 2 * total_.conflicts / static_cast<double>(records_.size());
  return product_score(down_gain, up_gain, average_gain()) / shift +
         conflict_weight * conflicts / (conflicts + average_conflicts + 1) +
         failure_weight * product_score(per_branch(down.failures, down), per_branch(up.failures, up),
                                        per_branch(total_.failures, total_)) +
         inference_weight * product_score(per_branch(down.inferences, down), per_branch(up.inferences, up),
                                          per_branch(total_.inferences, total_));
}

std::vector<Pseudocosts::Difference> Pseudocosts::take_differences() {
  for (const Difference& difference : differences_) places_[difference.side.index()] = -1;
  return std::exchange(differences_, {});
}

void Pseudocosts::add(std::span<const Difference> differences) {
  for (const auto& [side, record] : differences) {
    records_[side.index()] += record;
    total_ += record;
  }
}

}  // namespace bw::mip
