#include "lp/lu/active_matrix.hpp"

#include <limits>

namespace bw::lp {

void ActiveMatrix::load(const Lines& by_row, double least_pivot) {
  constexpr double noise_share = 1e-7;
  least_pivot_ = least_pivot;
  noise_ = std::max(drop_tolerance, noise_share * least_pivot);
  const int size = static_cast<int>(by_row.range.size());
  columns_.transpose_with_room(by_row, 4);
  rows_.transpose_with_room(columns_, 4);
  column_lists_.reset(size);
  row_lists_.reset(size);
  nonzeros_ = 0;
  for (int k = size - 1; k >= 0; --k) {
    column_lists_.insert(k, columns_.length(k));
    row_lists_.insert(k, rows_.length(k));
    nonzeros_ += columns_.length(k);
  }
  largest_.assign(size, -1);
  place_.assign(size, -1);
  met_.assign(size, 0);
  work_ = 10 * nonzeros_ + 30 * size;
}

double ActiveMatrix::largest(int column) {
  if (largest_[column] < 0) {
    double result = 0;
    for (int k = columns_.range[column].begin; k < columns_.range[column].end; ++k)
      result = std::max(result, std::abs(columns_.value[k]));
    largest_[column] = result;
  }
  return largest_[column];
}

ActiveMatrix::Pivot ActiveMatrix::find_pivot(double threshold) {
  constexpr int lines_to_search = 4;
  Pivot best;
  double best_merit = std::numeric_limits<double>::infinity();
  int searched = 0;
  // The size of the entry only breaks ties.
  const auto consider = [&](int i, int j, double entry, double fill) {
    if (entry < least_pivot_ || entry < threshold * largest(j)) return;
    const double merit = fill - 0.5 * entry / largest(j);
    if (merit >= best_merit) return;
    best_merit = merit;
    best = {i, j};
  };
  const auto enough = [&](double least_fill) {
    return best.row >= 0 && (++searched >= lines_to_search || best_merit <= least_fill);
  };

  const int size = static_cast<int>(place_.size());
  for (int count = 1; count <= size; ++count) {
    const double others = count - 1;
    for (int j = column_lists_.first(count), next = -1; j >= 0; j = next) {
      next = column_lists_.next(j);
      if (largest(j) < least_pivot_) {
        drop_column(j);
        continue;
      }
      for (int k = columns_.range[j].begin; k < columns_.range[j].end; ++k) {
        const int i = columns_.index[k];
        consider(i, j, std::abs(columns_.value[k]), others * (rows_.length(i) - 1));
      }
      work_ += 5 * count;
      if (enough(others * others)) return best;
    }
    for (int i = row_lists_.first(count), next = -1; i >= 0; i = next) {
      next = row_lists_.next(i);
      for (int p = rows_.range[i].begin; p < rows_.range[i].end; ++p) {
        const int j = rows_.index[p];
        const double fill = others * (columns_.length(j) - 1);
        if (fill - 0.5 >= best_merit) continue;
        int k = columns_.range[j].begin;
        while (columns_.index[k] != i) ++k;
        consider(i, j, std::abs(columns_.value[k]), fill);
        work_ += 5 + columns_.length(j);
      }
      if (enough(others * count)) return best;
      if (best.row < 0) {
        // It has no acceptable entry, and is not searched again until it changes.
        row_lists_.erase(i);
        row_lists_.insert(i, 0);
      }
    }
  }
  return best;
}

void ActiveMatrix::drop_column(int column) {
  Lines::Range& range = columns_.range[column];
  for (int k = range.begin; k < range.end; ++k) {
    const int i = columns_.index[k];
    rows_.erase(i, column);
    row_lists_.erase(i);
    row_lists_.insert(i, rows_.length(i));
  }
  nonzeros_ -= range.end - range.begin;
  range.end = range.begin;
  column_lists_.erase(column);
  column_lists_.insert(column, 0);
}

// Removes an entry from its column and returns it.
double ActiveMatrix::take(int row, int column) {
  int k = columns_.range[column].begin;
  while (columns_.index[k] != row) ++k;
  const double value = columns_.value[k];
  const int last = --columns_.range[column].end;
  columns_.index[k] = columns_.index[last];
  columns_.value[k] = columns_.value[last];
  --nonzeros_;
  return value;
}

// column −= factor · multipliers
void ActiveMatrix::update_column(int column, double factor) {
  int missing = static_cast<int>(multipliers_.size());
  work_ += 10 + 2 * (missing + columns_.length(column));
  Lines::Range& range = columns_.range[column];
  for (int k = range.end - 1; k >= range.begin; --k) {
    const int i = columns_.index[k];
    const int place = place_[i];
    if (place < 0) continue;
    met_[place] = 1;
    --missing;
    columns_.value[k] -= factor * multipliers_[place].value;
    if (std::abs(columns_.value[k]) > noise_) continue;
    --range.end;
    columns_.index[k] = columns_.index[range.end];
    columns_.value[k] = columns_.value[range.end];
    rows_.erase(i, column);
    --nonzeros_;
  }
  columns_.reserve(column, missing);
  nonzeros_ += missing;
  for (std::size_t place = 0; place < multipliers_.size(); ++place) {
    if (met_[place]) {
      met_[place] = 0;
      continue;
    }
    const auto [i, multiplier] = multipliers_[place];
    columns_.append(column, i, -factor * multiplier);
    rows_.reserve(i, 1);
    rows_.index[rows_.range[i].end++] = column;
  }
}

double ActiveMatrix::eliminate(Pivot pivot) {
  column_lists_.erase(pivot.column);
  row_lists_.erase(pivot.row);
  const double value = take(pivot.row, pivot.column);

  multipliers_.clear();
  Lines::Range& column = columns_.range[pivot.column];
  for (int k = column.begin; k < column.end; ++k) {
    const int i = columns_.index[k];
    place_[i] = static_cast<int>(multipliers_.size());
    multipliers_.push_back({i, columns_.value[k] / value});
    rows_.erase(i, pivot.column);
    work_ += 15 + rows_.length(i) / 2;
  }
  nonzeros_ -= column.end - column.begin;
  column.end = column.begin;

  pivot_row_.clear();
  for (int p = rows_.range[pivot.row].begin; p < rows_.range[pivot.row].end; ++p) {
    const int j = rows_.index[p];
    if (j == pivot.column) continue;
    const double entry = take(pivot.row, j);
    pivot_row_.push_back({j, entry});
    if (!multipliers_.empty()) update_column(j, entry);
    largest_[j] = -1;
    column_lists_.erase(j);
    column_lists_.insert(j, columns_.length(j));
  }
  for (const Term& term : multipliers_) {
    place_[term.index] = -1;
    row_lists_.erase(term.index);
    row_lists_.insert(term.index, rows_.length(term.index));
  }
  work_ += 50 + 15 * static_cast<int>(pivot_row_.size());
  return value;
}

}  // namespace bw::lp
