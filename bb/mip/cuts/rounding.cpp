// Complemented mixed-integer rounding of a BaseRow.
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/cuts/base_row.hpp"

namespace bw::mip {
namespace {

// Outside these the rounding magnifies errors too much.
constexpr double least_fraction = 0.01;
constexpr double least_complement = 1e-4;
constexpr double largest_quotient = 1e7;
// The search for the best rounding tries this many divisors, and then complements this many variables.
constexpr std::size_t most_divisors = 8;
constexpr std::size_t most_complemented = 20;
// Of the terms at their bounds, only this many are rounded to estimate a cut's norm.
constexpr std::size_t most_terms_in_norm = 50;
// Divisors or efficacies that differ by less, relatively, are the same, and a smaller divisor is noise.
constexpr double same_share = 1e-6;
constexpr double least_divisor = 1e-6;
constexpr Work work_of_a_violation{20, 6};
constexpr Work work_of_a_norm{0, 6};

// A quotient that is whole but for rounding counts as whole, unless its variable's range would magnify that.
double rounded_coefficient(const BaseRow::Term& term, double divisor, double limit_fraction) {
  constexpr double quotient_rounding = 1e-12;
  constexpr double largest_harmless_size = 1e4;
  const double quotient = term.coefficient / divisor;
  const double size = term.range < infinity ? term.range : term.value;
  const double whole = std::floor(quotient + (size <= largest_harmless_size ? quotient_rounding : 0));
  return whole + std::max(0.0, quotient - whole - limit_fraction) / (1 - limit_fraction);
}

class Rounder {
 public:
  Rounder(BaseRow& row, std::int64_t& work) : row_(row), work_(work) {
    for (const BaseRow::Term& term : row.continuous) {
      if (term.coefficient > 0) continue;
      continuous_activity_ += term.coefficient * term.value;
      continuous_norm_ += term.coefficient * term.coefficient;
    }
    // Terms away from their bound decide the violation; the others only add to the norm.
    const auto rest =
        std::ranges::partition(row.integers, [](const auto& term) { return term.value > negligible; });
    inside_ = std::span(row.integers.begin(), rest.begin());
    head_ = std::span(row.integers).first(std::min(row.integers.size(), inside_.size() + most_terms_in_norm));
    for (const BaseRow::Term& term : std::span(row.integers).subspan(head_.size()))
      tail_norm_ += term.coefficient * term.coefficient;
  }

  bool run() {
    for (const double divisor : divisors()) consider(divisor);
    if (best_divisor_ == 0) return false;
    const double first = best_divisor_;
    for (const double part : {2, 4, 8}) consider(first / part);
    for (BaseRow::Term& term : inside_.first(std::min(inside_.size(), most_complemented))) {
      if (term.range == infinity) continue;
      row_.complement(term);
      if (!consider(best_divisor_)) row_.complement(term);
    }
    apply();
    return true;
  }

 private:
  std::vector<double> divisors() const {
    std::vector<double> result;
    double largest = 0;
    const auto add = [&](double size) {
      const auto same = [size](double other) { return std::abs(other - size) <= same_share * size; };
      if (size > least_divisor && std::ranges::none_of(result, same)) result.push_back(size);
    };
    for (const BaseRow::Term& term : inside_) {
      largest = std::max(largest, std::abs(term.coefficient));
      if (term.value > value_noise && result.size() < most_divisors) add(std::abs(term.coefficient));
    }
    if (result.empty()) return result;
    add(1);
    add(largest + 1);
    return result;
  }

  bool consider(double divisor) {
    const double quotient = row_.limit / divisor;
    const double f = fraction(quotient);
    // 1/(1 − f) magnifies the rounding error of the quotient. Big-M rows need it to get large all the same.
    if (f < least_fraction || 1 - f < std::max(least_complement, std::abs(quotient) / largest_quotient))
      return false;
    const double weight = 1 / (divisor * (1 - f));
    double violation = weight * continuous_activity_ - std::floor(quotient);
    for (const BaseRow::Term& term : inside_) violation += rounded_coefficient(term, divisor, f) * term.value;
    work_ += work_of_a_violation.of(std::ssize(inside_));
    if (violation <= least_violation) return false;

    double norm = weight * weight * continuous_norm_ + tail_norm_ / (divisor * divisor);
    for (const BaseRow::Term& term : head_) {
      const double a = rounded_coefficient(term, divisor, f);
      norm += a * a;
    }
    work_ += work_of_a_norm.of(std::ssize(head_));
    const double efficacy = violation / std::sqrt(std::max(norm, negligible));
    if (efficacy <= best_efficacy_ * (1 + same_share)) return false;
    best_efficacy_ = efficacy;
    best_divisor_ = divisor;
    return true;
  }

  void apply() {
    const double f = fraction(row_.limit / best_divisor_);
    row_.limit = std::floor(row_.limit / best_divisor_);
    for (BaseRow::Term& term : row_.integers) term.coefficient = rounded_coefficient(term, best_divisor_, f);
    for (BaseRow::Term& term : row_.continuous)
      term.coefficient = std::min(term.coefficient, 0.0) / (best_divisor_ * (1 - f));
  }

  BaseRow& row_;
  std::int64_t& work_;
  std::span<BaseRow::Term> inside_;
  std::span<BaseRow::Term> head_;  // In the norm, the terms after these count as if they were not rounded.
  double tail_norm_ = 0;
  double continuous_activity_ = 0;
  double continuous_norm_ = 0;
  double best_divisor_ = 0;
  double best_efficacy_ = 0;
};

}  // namespace

bool round_mixed_integer(BaseRow& row, std::int64_t& work) { return Rounder(row, work).run(); }

bool offer_rounding(const SparseSum& equation, double sign, BaseRow& row, const SeparationInput& input,
                    SeparationOutput& output) {
  output.work += work_of_a_base_row.of(std::ssize(equation.indices()));
  return row.build(equation, sign) && round_mixed_integer(row, output.work) &&
         output.offer(row.to_cut(), input);
}

}  // namespace bw::mip
