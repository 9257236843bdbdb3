// Gomory mixed-integer cuts: the mixed-integer rounding of the tableau row of a fractional basic
// integer. The row is rebuilt from its weights, so an inexact basis inverse only weakens the cut.
#include "bb/mip/cuts/base_row.hpp"
#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

class GomorySeparator final : public Separator {
 public:
  void separate(const SeparationInput& input, SeparationOutput& output) override {
    if (!input.relaxation) return;
    RowCombination equation(input);
    BaseRow row(input);
    for (const int k : fractional_basics(input)) {
      if (output.is_spent()) return;
      if (!input.relaxation->tableau_weights(k, rows_, weights_)) return;
      if (!combine(input, equation, output)) continue;
      for (const double sign : {1, -1}) offer_rounding(equation, sign, row, input, output);
    }
  }

 private:
  static constexpr std::size_t most_rows = 500;

  // Most fractional first.
  static std::vector<int> fractional_basics(const SeparationInput& input) {
    std::vector<int> result;
    const std::span<const State> states = input.relaxation->states();
    for (int k = 0; k < input.n + input.rows(); ++k) {
      if (input.integer[k] && states[k] == State::free && distance_to_whole(input.x[k]) > 0.005)
        result.push_back(k);
    }
    std::ranges::stable_sort(result, std::greater(), [&](int k) { return distance_to_whole(input.x[k]); });
    result.resize(std::min(result.size(), most_rows));
    return result;
  }

  bool combine(const SeparationInput& input, RowCombination& equation, SeparationOutput& output) const {
    double largest = 0;
    for (const double weight : weights_) largest = std::max(largest, std::abs(weight));
    output.work += 200 + input.rows();
    if (largest > 1e7) return false;
    equation.clear();
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      if (std::abs(weights_[k]) > 1e-11 * largest) output.work += equation.add_row(rows_[k], weights_[k]);
    }
    return true;
  }

  std::vector<int> rows_;
  std::vector<double> weights_;
};

}  // namespace

std::unique_ptr<Separator> make_gomory_separator() { return std::make_unique<GomorySeparator>(); }

}  // namespace bw::mip
