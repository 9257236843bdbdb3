#include "nlp/domain/row_propagation.hpp"

#include "nlp/expressions/implied_bounds.hpp"

namespace bw::nlp {

RowPropagation::RowPropagation(const Layout& layout)
    : variables_(layout.program.variables()), rows_(layout.program.rows()) {
  const SparseMatrix& a = layout.program.linear.a;
  for (int j = 0; j < variables_; ++j) {
    for (int k = a.start[j]; k < a.start[j + 1]; ++k) {
      if (layout.is_nonlinear[variables_ + a.index[k]] == 0) rows_[a.index[k]].push_back({j, a.value[k]});
    }
  }
}

std::vector<Interval> RowPropagation::box_within(const Bounds& bounds,
                                                 std::span<const Interval> known) const {
  constexpr int most_passes = 20;
  std::vector<Interval> box(variables_);
  for (int j = 0; j < variables_; ++j) {
    const double lower = std::min(bounds.lower[j], bounds.upper[j]);
    const Interval range = j < std::ssize(known) ? known[j] : Interval{};
    box[j] = {std::clamp(range.lower, lower, bounds.upper[j]),
              std::clamp(range.upper, lower, bounds.upper[j])};
  }
  // Passes go on while they fix variables or find their first bounds.
  const auto count_freedoms = [&] {
    int freedoms = 0;
    for (const auto& [lower, upper] : box)
      freedoms += static_cast<int>(lower < upper) + (lower == -infinity) + (upper == infinity);
    return freedoms;
  };
  for (int pass = 0; pass < most_passes; ++pass) {
    const int freedoms = count_freedoms();
    for (int i = 0; i < std::ssize(rows_); ++i) {
      if (!rows_[i].empty())
        tighten_by_row(rows_[i], {bounds.lower[variables_ + i], bounds.upper[variables_ + i]}, box);
    }
    if (pass > 0 && count_freedoms() == freedoms) break;
  }
  return box;
}

void RowPropagation::fix_forced(std::span<const int> variables, std::span<const Interval> known,
                                Bounds& bounds) const {
  if (variables.empty()) return;
  const std::vector<Interval> box = box_within(bounds, known);
  for (const int j : variables) {
    const double value = box[j].lower;
    const bool is_at_end = value == known[j].lower || value == known[j].upper;
    if (value == box[j].upper && is_at_end && bounds.lower[j] < bounds.upper[j])
      bounds.lower[j] = bounds.upper[j] = value;
  }
}

}  // namespace bw::nlp
