#include "lp/presolve/dynamic_matrix.hpp"

#include <algorithm>

#include "core/prefetch.hpp"
#include "core/scatter.hpp"

namespace bw::presolving {

DynamicMatrix::DynamicMatrix(const SparseMatrix& a) : memory_(2 * sizeof(Entry) * (a.nonzeros() + 16)) {
  std::vector<int> lengths(a.rows);
  for (int k = 0; k < a.nonzeros(); ++k) ++lengths[a.index[k]];
  rows_.reserve(a.rows);
  for (const int length : lengths) rows_.emplace_back(&memory_).reserve(length);
  columns_.reserve(a.columns());
  constexpr int ahead = 24;
  std::ranges::fill(lengths, 0);
  for (int j = 0; j < a.columns(); ++j) {
    auto& column = columns_.emplace_back(&memory_);
    column.reserve(a.length(j));
    for (int k = a.start[j]; k < a.start[j + 1]; ++k) {
      if (k + ahead < a.nonzeros()) prefetch_line(&lengths[a.index[k + ahead]]);
      if (a.value[k] != 0) column.push_back({a.index[k], lengths[a.index[k]]++, a.value[k]});
    }
  }
  struct Item {
    int row;
    Entry entry;
  };
  const auto generate = [&](const auto& emit) {
    for (int j = 0; j < a.columns(); ++j) {
      int place = 0;
      for (const Entry& entry : columns_[j]) emit(Item{entry.index, {j, place++, entry.value}});
    }
  };
  scatter_by_row<Item>(a.nonzeros(), a.rows, generate,
                       [&](const Item& item) { rows_[item.row].push_back(item.entry); });
}

int DynamicMatrix::find(int i, int j) const {
  if (columns_[j].size() <= rows_[i].size()) {
    for (const Entry& entry : columns_[j]) {
      if (entry.index == i) return entry.mirror;
    }
  } else {
    for (const Entry& entry : rows_[i]) {
      if (entry.index == j) return static_cast<int>(&entry - rows_[i].data());
    }
  }
  return -1;
}

SparseMatrix DynamicMatrix::extract(std::span<const int> rows, std::span<const int> columns,
                                    std::size_t nonzeros) const {
  SparseMatrix part{.rows = static_cast<int>(rows.size())};
  part.reserve(columns.size(), nonzeros);
  std::vector<Entry> sorted;
  for (const int j : columns) {
    Line line = column(j);
    if (!std::ranges::is_sorted(line, {}, &Entry::index)) {
      sorted.assign(line.begin(), line.end());
      std::ranges::sort(sorted, {}, &Entry::index);
      line = sorted;
    }
    for (const Entry& entry : line) {
      part.index.push_back(entry.index);
      part.value.push_back(entry.value);
    }
    part.start.push_back(static_cast<int>(part.index.size()));
  }
  if (rows.size() == rows_.size()) return part;
  std::vector<int> new_row(rows_.size());
  for (int k = 0; k < part.rows; ++k) new_row[rows[k]] = k;
  for (int& i : part.index) i = new_row[i];
  return part;
}

void DynamicMatrix::insert(int i, int j, double value) {
  rows_[i].push_back({j, static_cast<int>(columns_[j].size()), value});
  columns_[j].push_back({i, static_cast<int>(rows_[i].size()) - 1, value});
}

void DynamicMatrix::assign(int i, int place, double value) {
  Entry& entry = rows_[i][place];
  entry.value = columns_[entry.index][entry.mirror].value = value;
}

void DynamicMatrix::unlink(Lines& lines, Lines& across, int line, int place) {
  const Entry last = lines[line].back();
  lines[line].pop_back();
  if (place == std::ssize(lines[line])) return;
  lines[line][place] = last;
  across[last.index][last.mirror].mirror = place;
}

void DynamicMatrix::erase(int i, int place) {
  const Entry entry = rows_[i][place];
  unlink(rows_, columns_, i, place);
  unlink(columns_, rows_, entry.index, entry.mirror);
}

}  // namespace bw::presolving
