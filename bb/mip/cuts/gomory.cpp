// Gomory mixed-integer cuts: the mixed-integer rounding of the tableau row of a fractional basic
// integer. The row is rebuilt from its weights, so an inexact basis inverse only weakens the cut.
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/cuts/base_row.hpp"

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
  // Rounding divides by the distance from a whole number, which magnifies every error.
  static constexpr double least_distance = 0.005;
  // Larger weights show a basis too ill-conditioned to trust, and far smaller ones are rounding errors.
  static constexpr double largest_weight = 1e7;
  static constexpr double least_weight_share = 1e-11;
  static constexpr Work work_of_a_tableau_row{200, 1};

  // Most fractional first.
  static std::vector<int> fractional_basics(const SeparationInput& input) {
    std::vector<int> result;
    const std::span<const State> states = input.relaxation->states();
    for (int k = 0; k < input.n + input.rows(); ++k) {
      if (input.integer[k] && states[k] == State::free && distance_to_whole(input.x[k]) > least_distance)
        result.push_back(k);
    }
    std::ranges::stable_sort(result, std::greater(), [&](int k) { return distance_to_whole(input.x[k]); });
    result.resize(std::min(result.size(), most_rows));
    return result;
  }

  bool combine(const SeparationInput& input, RowCombination& equation, SeparationOutput& output) const {
    double largest = 0;
    for (const double weight : weights_) largest = std::max(largest, std::abs(weight));
    output.work += work_of_a_tableau_row.of(input.rows());
    if (largest > largest_weight) return false;
    equation.clear();
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      if (std::abs(weights_[k]) > least_weight_share * largest)
        output.work += equation.add_row(rows_[k], weights_[k]);
    }
    return true;
  }

  std::vector<int> rows_;
  std::vector<double> weights_;
};

}  // namespace

const SeparatorKind gomory_separator{"Gomory cuts", &Options::gomory_cuts, make_separator<GomorySeparator>,
                                     /*reads_basis=*/true};

}  // namespace bw::mip
