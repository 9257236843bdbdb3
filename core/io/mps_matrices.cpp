#include "core/io/mps_matrices.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/scatter.hpp"

namespace bw::io {
namespace {

Expression& body(Draft& draft, int row) {
  return row == objective_row ? draft.objective : draft.rows[row].body;
}

}  // namespace

void fail_undeclared_row(std::string_view file, std::int64_t line, std::string_view name) {
  throw SyntaxError(file, line, fmt::format("the row {} is not declared in ROWS", in_quotes(name)));
}

void ColumnEntries::look_up() {
  tallies_.resize(1 + draft_.rows.size());
  for (const Waiting& entry : waiting_) rows_.prefetch(entry.row);
  for (Waiting& entry : waiting_) {
    const std::optional<int> index = rows_.find(entry.row);
    if (!index) fail_undeclared_row(file_, entry.line, entry.row.name());
    entry.index = *index;
    if (entry.index >= 0) prefetch_line(&tallies_[1 + entry.index]);
  }
  for (const Waiting& entry : waiting_) {
    if (entry.index == dropped_row) continue;
    Tally& tally = tallies_[1 + entry.index];
    ++tally.length;
    if (std::exchange(tally.last_column, entry.column) == entry.column && !first_repeat_)
      first_repeat_ = entry.line;
    entries_.push_back({entry.index, entry.column, entry.value});
  }
  waiting_.clear();
}

void ColumnEntries::fill_rows() {
  look_up();
  std::vector<LinearTerm*> next(tallies_.size());
  for (int row = objective_row; row < std::ssize(draft_.rows); ++row) {
    std::vector<LinearTerm>& terms = body(draft_, row).linear;
    terms.resize(tallies_[1 + row].length);
    next[1 + row] = terms.data();
  }
  const auto generate = [&](const auto& emit) {
    for (const auto& [row, column, value] : entries_) emit(Triplet{1 + row, column, value});
  };
  scatter_by_row(entries_.size(), next.size(), generate, [&](const Triplet& entry) {
    *next[entry.row]++ = {entry.column, entry.value};
  });
  entries_ = {};
}

QuadraticSection::QuadraticSection(std::string_view lower_case_heading, int row)
    : row_(row),
      factor_(lower_case_heading == "qcmatrix" ? 1 : 0.5),
      one_triangle_(lower_case_heading == "quadobj" || lower_case_heading == "qsection") {}

std::optional<double> QuadraticSection::coefficient(std::span<const Entry> of_one_pair) const {
  const Entry& front = of_one_pair.front();
  // Entries in the same place add up, and the two triangles are compared only then.
  std::optional<double> upper;
  std::optional<double> lower;
  for (const Entry& entry : of_one_pair) {
    std::optional<double>& sum = entry.first < entry.second ? upper : lower;
    sum = sum.value_or(0) + entry.value;
  }
  if (front.first == front.second) return factor_ * lower.value_or(0);
  // A section of one triangle implies the mirror image, which some writers give all the same.
  const double above = upper.value_or(one_triangle_ ? lower.value_or(0) : 0);
  const double below = lower.value_or(one_triangle_ ? above : 0);
  constexpr double rounding = 1e-9;
  if (std::abs(above - below) > rounding * std::abs(above)) return std::nullopt;
  return factor_ * above + factor_ * below;
}

void QuadraticSection::add_to(Draft& draft, std::string_view file) {
  if (row_ == dropped_row) return;
  const auto pair_of = [](const Entry& entry) -> std::pair<int, int> {
    return std::minmax(entry.first, entry.second);
  };
  if (!std::ranges::is_sorted(entries_, {}, pair_of)) std::ranges::stable_sort(entries_, {}, pair_of);
  for (auto first = entries_.begin(), end = first; first != entries_.end(); first = end) {
    while (end != entries_.end() && pair_of(*end) == pair_of(*first)) ++end;
    const Entry& last = *(end - 1);
    const auto in_last_place = [&](const Entry& entry) { return entry.first == last.first; };
    const std::ptrdiff_t like_last = std::count_if(first, end, in_last_place);
    const std::ptrdiff_t mirrored = end - first - like_last;
    if (std::max(like_last, mirrored) > 1 && !repeat_) repeat_ = last.line;
    const std::optional<double> value = coefficient({first, end});
    if (!value) {
      throw SyntaxError(
          file, last.line,
          fmt::format("the matrix is not symmetric: the entry of {} and {} {}",
                      in_quotes(draft.columns[last.first].name), in_quotes(draft.columns[last.second].name),
                      mirrored > 0 ? "differs from its mirror image"
                                   : "has no mirror image, and this section needs both triangles"));
    }
    body(draft, row_).quadratic.push_back({last.first, last.second, *value});
  }
}

}  // namespace bw::io
