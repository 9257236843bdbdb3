// Mixed-integer rounding cuts from aggregated rows (Marchand and Wolsey). From each tight row, other
// rows are added to eliminate the continuous variable that lies farthest from its bounds.
#include "bb/mip/cuts/base_row.hpp"
#include "bb/mip/tolerances.hpp"
#include "core/numerics.hpp"

namespace bw::mip {
namespace {

class MirSeparator final : public Separator {
 public:
  void separate(const SeparationInput& input, SeparationOutput& output) override {
    measure_distances(input);
    RowCombination equation(input);
    BaseRow row(input);
    const int first = random_.below(std::max(input.rows(), 1));
    for (int step = 0; step < input.rows() && !output.is_spent(); ++step) {
      const int start = (first + step) % input.rows();
      if (!is_tight(input, start)) continue;
      equation.clear();
      output.work += equation.add_row(start, 1);
      used_.assign(1, start);
      do {
        const bool from_above = offer_rounding(equation, 1, row, input, output);
        if (offer_rounding(equation, -1, row, input, output) || from_above) break;
      } while (used_.size() < longest_path && start < input.model_rows && eliminate(input, equation, output));
    }
  }

 private:
  static constexpr std::size_t longest_path = 7;

  static bool is_tight(const SeparationInput& input, int i) {
    return input.slack(input.n + i) <= 10 * proof_margin;
  }

  void measure_distances(const SeparationInput& input) {
    distance_.assign(input.n, 0);
    for (int j = 0; j < input.n; ++j) {
      if (input.integer[j]) continue;
      distance_[j] = input.slack(j);
      for (const int side : {lower_side(j), upper_side(j)}) {
        const VariableBound* bound = input.nearest_bound[side];
        if (bound) distance_[j] = std::min(distance_[j], std::abs(input.x[j] - bound->at(input.x)));
      }
    }
  }

  // The unused row of j that brings in least slack, with equations and short rows ahead on a tie.
  std::pair<int, double> best_row(const SeparationInput& input, int j) {
    const SparseMatrix& a = input.structure.problem.a;
    std::pair<int, double> best = {-1, 0};
    double least_cost = distance_[j];
    for (int k = a.start[j]; k < a.start[j + 1]; ++k) {
      const int i = a.index[k];
      if (std::ranges::find(used_, i) != used_.end()) continue;
      const bool equation = input.lower[input.n + i] == input.upper[input.n + i];
      const double tie_break =
          (equation ? 1e-9 : 1e-8) * (1 + random_.uniform()) * std::sqrt(input.row_indices(i).size());
      const double cost = input.slack(input.n + i) / std::abs(a.value[k]) + tie_break;
      if (cost >= least_cost) continue;
      least_cost = cost;
      best = {i, a.value[k]};
    }
    return best;
  }

  bool eliminate(const SeparationInput& input, RowCombination& equation, SeparationOutput& output) {
    candidates_.clear();
    for (const int j : equation.indices()) {
      if (j < input.n && distance_[j] > proof_margin && std::abs(equation[j]) > negligible)
        candidates_.push_back(j);
    }
    std::ranges::stable_sort(candidates_, std::greater(), [&](int j) { return distance_[j]; });
    for (const int j : candidates_) {
      output.work += 10 * input.structure.problem.a.length(j);
      const auto [i, coefficient] = best_row(input, j);
      if (i < 0) continue;
      const double weight = -equation[j] / coefficient;
      if (std::abs(weight) > 1e5 || std::abs(weight) < 1e-5) continue;
      output.work += equation.add_row(i, weight);
      equation.cancel(j);
      used_.push_back(i);
      return true;
    }
    return false;
  }

  std::vector<double> distance_;
  std::vector<int> used_;
  std::vector<int> candidates_;
  Random random_;
};

}  // namespace

std::unique_ptr<Separator> make_mir_separator() { return std::make_unique<MirSeparator>(); }

}  // namespace bw::mip
