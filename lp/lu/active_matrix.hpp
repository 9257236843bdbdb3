// The part of a matrix that Gaussian elimination has yet to reach: values by column, the pattern by
// row, and both filed by their counts for Markowitz's search.
#pragma once

#include <cstdint>
#include <vector>

#include "lp/lu/triangle.hpp"

namespace bw::lp {

// Doubly linked lists of items with equal counts.
class CountLists {
 public:
  void reset(int items) {
    first_.assign(items + 1, -1);
    links_.resize(items);
  }
  int first(int count) const { return first_[count]; }
  int next(int item) const { return links_[item].next; }
  void insert(int item, int count) {
    links_[item] = {-1 - count, first_[count]};
    if (first_[count] >= 0) links_[first_[count]].previous = item;
    first_[count] = item;
  }
  void erase(int item) {
    const auto [previous, next] = links_[item];
    (previous >= 0 ? links_[previous].next : first_[-1 - previous]) = next;
    if (next >= 0) links_[next].previous = previous;
  }

 private:
  struct Link {
    int previous;  // −1 − count at the head of a list.
    int next;
  };
  std::vector<int> first_;
  std::vector<Link> links_;
};

// Lines that can grow: a full one moves to the end of the pool.
struct GrowingLines : Lines {
  std::vector<int> limit;

  int length(int line) const { return range[line].end - range[line].begin; }
  void reserve(int line, int more) {
    if (range[line].end + more <= limit[line]) return;
    const int begin = size();
    const int used = length(line);
    resize(begin + used + more + used / 2 + 4);
    std::copy_n(index.begin() + range[line].begin, used, index.begin() + begin);
    std::copy_n(value.begin() + range[line].begin, used, value.begin() + begin);
    range[line] = {begin, begin + used};
    limit[line] = size();
  }
  void transpose_with_room(const Lines& other, int room) {
    transpose(other, room);
    limit.resize(range.size());
    for (std::size_t line = 0; line < range.size(); ++line) limit[line] = range[line].end + room;
  }
};

class ActiveMatrix {
 public:
  struct Pivot {
    int row = -1;
    int column = -1;
  };
  struct Term {
    int index;
    double value;
  };

  // Pivots below this make the matrix singular.
  static constexpr double smallest_pivot = 1e-10;

  // Takes a square matrix, given by rows. A column is dropped once it has no entry of the size `least_pivot`.
  void load(const Lines& by_row, double least_pivot = smallest_pivot);
  // An entry of least (row count − 1)(column count − 1) among a few short rows and columns, and at least
  // `threshold` times the largest in its column. There is none if what is left is singular.
  Pivot find_pivot(double threshold);
  // Returns the pivot's value, and leaves its multipliers and the rest of its row to be read.
  double eliminate(Pivot pivot);

  const std::vector<Term>& multipliers() const { return multipliers_; }
  const std::vector<Term>& pivot_row() const { return pivot_row_; }
  const Lines& columns() const { return columns_; }
  int row_length(int row) const { return rows_.length(row); }
  std::int64_t nonzeros() const { return nonzeros_; }
  std::int64_t work() const { return work_; }

 private:
  double largest(int column);
  void drop_column(int column);
  double take(int row, int column);
  void update_column(int column, double factor);

  GrowingLines columns_;
  GrowingLines rows_;  // Its values are unused.
  CountLists column_lists_;
  CountLists row_lists_;
  std::vector<double> largest_;  // By column; negative if out of date.
  std::vector<int> place_;       // By row: its place among the multipliers, or −1.
  std::vector<std::uint8_t> met_;
  std::vector<Term> multipliers_;
  std::vector<Term> pivot_row_;
  double least_pivot_ = smallest_pivot;
  double noise_ = drop_tolerance;
  std::int64_t nonzeros_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace bw::lp
