// Zero-half cuts (Caprara and Fischetti; Koster, Zymolka and Kutschka). Half the sum of some all-integer
// rows rounds to a violated cut if its limit is odd, while the slack of those rows and the distance from
// their bounds of the variables with odd coefficients come to less than 1. Gaussian elimination modulo 2
// looks for such sums.
#include <bitset>

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/cuts/base_row.hpp"

namespace bw::mip {
namespace {

// The system is a dense matrix of bits, so it takes only the tightest rows.
constexpr std::size_t most_rows = 512;
constexpr std::size_t most_columns = 1024;
constexpr std::size_t most_cuts = 100;
// A sum that costs 1 is not violated, and one that costs nearly that hardly. Two rows of half that slack
// reach it.
constexpr double largest_cost = 0.95;
constexpr double largest_row_slack = 0.5;
constexpr double tie_break_of_an_entry = 1e-6;  // Among rows without slack, short ones come first.
constexpr Work work_of_a_parity_row{50, 10};
constexpr Work work_of_a_pivot_search{0, 4};
constexpr std::int64_t work_of_a_row_sum = 20;

bool is_odd(double whole) { return std::fmod(whole, 2) != 0; }

struct ParityRow {
  std::bitset<most_columns> odd_columns;
  std::bitset<most_rows> members;
  bool odd_limit = false;
  double slack = 0;  // An upper estimate, once rows have been added.
};

class ZeroHalfSeparator final : public Separator {
 public:
  void separate(const SeparationInput& input, SeparationOutput& output) override {
    build_system(input, output);
    eliminate(input, output);
    RowCombination equation(input);
    BaseRow base(input);
    std::ranges::stable_sort(rows_, {}, [](const ParityRow& row) { return row.members.count(); });
    for (const ParityRow& row : rows_) {
      if (output.is_spent() || output.cuts.size() >= most_cuts) return;
      if (!row.odd_limit || cost(input, row) > largest_cost) continue;
      equation.clear();
      for (std::size_t r = 0; r < sources_.size(); ++r) {
        if (!row.members[r]) continue;
        const int k = input.n + sources_[r];
        output.work += equation.add_row(sources_[r], is_near_upper(input, k) ? 0.5 : -0.5);
      }
      offer_rounding(equation, 1, base, input, output);
    }
  }

 private:
  static bool is_near_upper(const SeparationInput& input, int k) {
    return input.upper[k] - input.x[k] < input.x[k] - input.lower[k];
  }
  static double near_bound(const SeparationInput& input, int k) {
    return is_near_upper(input, k) ? input.upper[k] : input.lower[k];
  }

  void build_system(const SeparationInput& input, SeparationOutput& output) {
    std::vector<int> candidates;
    for (int i = 0; i < input.rows(); ++i) {
      if (input.integer[input.n + i] && input.slack(input.n + i) < largest_row_slack) candidates.push_back(i);
    }
    std::ranges::stable_sort(candidates, {}, [&](int i) {
      return input.slack(input.n + i) +
             tie_break_of_an_entry * static_cast<double>(input.row_indices(i).size());
    });
    rows_.clear();
    sources_.clear();
    columns_.clear();
    column_of_.assign(input.n, -1);
    for (const int i : candidates) {
      if (rows_.size() == most_rows) break;
      output.work += work_of_a_parity_row.of(std::ssize(input.row_indices(i)));
      add_row(input, i);
    }
  }

  void add_row(const SeparationInput& input, int i) {
    ParityRow row;
    row.slack = input.slack(input.n + i);
    row.odd_limit = is_odd(near_bound(input, input.n + i));
    for (std::size_t k = 0; k < input.row_indices(i).size(); ++k) {
      const int j = input.row_indices(i)[k];
      if (!is_odd(input.row_values(i)[k])) continue;
      if (std::isinf(near_bound(input, j))) return;
      row.odd_limit ^= is_odd(near_bound(input, j));
      if (input.slack(j) <= value_noise) continue;
      if (column_of_[j] < 0) {
        if (columns_.size() == most_columns) return;
        column_of_[j] = static_cast<int>(columns_.size());
        columns_.push_back(j);
      }
      row.odd_columns.set(column_of_[j]);
    }
    if (row.odd_columns.none()) return;
    row.members.set(rows_.size());
    rows_.push_back(row);
    sources_.push_back(i);
  }

  // Clears the costliest columns first, each with the tightest and shortest row that has it.
  void eliminate(const SeparationInput& input, SeparationOutput& output) {
    std::vector<int> order = columns_;
    std::ranges::stable_sort(order, std::greater(), [&](int j) { return input.slack(j); });
    std::vector<std::uint8_t> is_pivot(rows_.size());
    for (const int j : order) {
      const int column = column_of_[j];
      output.work += work_of_a_pivot_search.of(std::ssize(rows_));
      std::size_t pivot = 0;
      while (pivot < rows_.size() &&
             (is_pivot[pivot] || !rows_[pivot].odd_columns[column] || rows_[pivot].slack >= input.slack(j))) {
        ++pivot;
      }
      if (pivot == rows_.size()) continue;
      is_pivot[pivot] = 1;
      for (std::size_t r = 0; r < rows_.size(); ++r) {
        if (r == pivot || !rows_[r].odd_columns[column]) continue;
        rows_[r].odd_columns ^= rows_[pivot].odd_columns;
        rows_[r].members ^= rows_[pivot].members;
        rows_[r].odd_limit ^= rows_[pivot].odd_limit;
        rows_[r].slack += rows_[pivot].slack;
        output.work += work_of_a_row_sum;
      }
    }
  }

  double cost(const SeparationInput& input, const ParityRow& row) const {
    double total = 0;
    for (std::size_t c = 0; c < columns_.size() && total < 1; ++c) {
      if (row.odd_columns[c]) total += input.slack(columns_[c]);
    }
    for (std::size_t r = 0; r < sources_.size() && total < 1; ++r) {
      if (row.members[r]) total += input.slack(input.n + sources_[r]);
    }
    return total;
  }

  std::vector<ParityRow> rows_;
  std::vector<int> sources_;  // The relaxation's row behind each first parity row.
  std::vector<int> columns_;
  std::vector<int> column_of_;
};

}  // namespace

const SeparatorKind zero_half_separator{"zero-half cuts", &Options::zero_half_cuts,
                                        make_separator<ZeroHalfSeparator>};

}  // namespace bw::mip
