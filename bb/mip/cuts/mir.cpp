// Mixed-integer rounding cuts from aggregated rows (Marchand and Wolsey). From each tight row, other
// rows are added to eliminate the continuous variable that lies farthest from its bounds.
#include <array>

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/cuts/path_mixing.hpp"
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
      follow_path(start, equation, row, input, output);
    }
  }

 private:
  // Lot sizing needs paths over many periods, but the first few cuts of a path are its best.
  static constexpr std::size_t longest_path = 20;
  static constexpr int most_cuts_per_path = 6;
  // A flow at its variable bound comes last, but eliminating it still merges two nodes of a network.
  static constexpr double tight_flow_weight = 1e-3;

  static constexpr double largest_tight_slack = 1e-5;
  // A row's weight beyond this, or below its inverse, would drown one of the rows in the other's rounding
  // errors.
  static constexpr double largest_weight = 1e5;
  // Among rows without slack, these prefer equations.
  static constexpr double tie_break_of_equations = 1e-9;
  static constexpr double tie_break_of_inequalities = 1e-8;
  static constexpr Work work_of_finding_a_row{0, 10};

  static bool is_tight(const SeparationInput& input, int i) {
    return input.slack(input.n + i) <= largest_tight_slack;
  }

  void follow_path(int start, RowCombination& equation, BaseRow& row, const SeparationInput& input,
                   SeparationOutput& output) {
    equation.clear();
    output.work += equation.add_row(start, 1);
    used_.assign(1, start);
    std::ranges::for_each(mixings_, &PathMixing::clear);
    int cuts = 0;
    do {
      for (const int side : {0, 1}) {
        output.work += work_of_a_base_row.of(std::ssize(equation.indices()));
        if (!row.build(equation, side == 0 ? 1 : -1)) continue;
        mixings_[side].add(row);
        if (round_mixed_integer(row, output.work) && output.offer(row.to_cut(), input)) ++cuts;
      }
    } while (cuts < most_cuts_per_path && used_.size() < longest_path && start < input.model_rows &&
             eliminate(input, equation, output));
    for (const PathMixing& mixing : mixings_) mixing.offer(row, input, output);
  }

  void measure_distances(const SeparationInput& input) {
    distance_.assign(input.n, 0);
    for (int j = 0; j < input.n; ++j) {
      if (input.integer[j]) continue;
      distance_[j] = input.slack(j);
      for (const Side side : Side::both(j)) {
        const VariableBound* bound = input.nearest_bound(side);
        if (bound)
          distance_[j] = std::min(
              distance_[j], std::abs(input.x[j] - bound->at(input.x)) + tight_flow_weight * input.slack(j));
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
      const double tie_break = (equation ? tie_break_of_equations : tie_break_of_inequalities) *
                               (1 + random_.uniform()) * std::sqrt(input.row_indices(i).size());
      const std::span<const int> members = input.row_indices(i);
      // A variable bound is left to substitution.
      if (members.size() == 2 && !equation && (input.integer[members[0]] || input.integer[members[1]]))
        continue;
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
      if (j < input.n && distance_[j] > value_noise && std::abs(equation[j]) > negligible)
        candidates_.push_back(j);
    }
    std::ranges::stable_sort(candidates_, std::greater(), [&](int j) { return distance_[j]; });
    for (const int j : candidates_) {
      output.work += work_of_finding_a_row.of(input.structure.problem.a.length(j));
      const auto [i, coefficient] = best_row(input, j);
      if (i < 0) continue;
      const double weight = -equation[j] / coefficient;
      if (std::abs(weight) > largest_weight || std::abs(weight) < 1 / largest_weight) continue;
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
  std::array<PathMixing, 2> mixings_;  // One for each sign of the equation.
  Random random_;
};

}  // namespace

const SeparatorKind mir_separator{"MIR cuts", &Options::mir_cuts, make_separator<MirSeparator>};

}  // namespace bw::mip
