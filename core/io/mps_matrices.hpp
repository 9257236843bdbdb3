// The two kinds of matrix in an MPS file, while they are being read.
#pragma once

#include <deque>

#include "core/io/draft.hpp"
#include "core/io/text.hpp"
#include "core/sparse_matrix.hpp"

namespace bw::io {

// What the index of rows holds for an N row.
inline constexpr int objective_row = -1;
inline constexpr int dropped_row = -2;

[[noreturn]] void fail_undeclared_row(std::string_view file, std::int64_t line, std::string_view name);

// The entries of COLUMNS. They come by columns and go to rows all over memory, so their rows are looked
// up a batch at a time, and each row is filled only once its length is known.
class ColumnEntries {
 public:
  ColumnEntries(std::string_view file, const NameIndex& rows, Draft& draft)
      : file_(file), rows_(rows), draft_(draft) {}

  void add(std::string_view row, int column, double value, std::int64_t line) {
    constexpr std::size_t batch = 64;
    waiting_.push_back({row, column, value, line});
    if (waiting_.size() == batch) look_up();
  }
  void look_up();  // Throws if a waiting entry names no row.
  void fill_rows();

  // The first line on which a variable has a second entry in one row.
  std::optional<std::int64_t> first_repeat() const { return first_repeat_; }

 private:
  struct Waiting {
    NameIndex::Key row;
    int column;
    double value;
    std::int64_t line;
    int index = 0;
  };
  struct Tally {
    std::uint32_t length = 0;
    int last_column = -1;
  };

  std::string_view file_;
  const NameIndex& rows_;
  Draft& draft_;
  std::vector<Waiting> waiting_;
  std::deque<Triplet> entries_;
  std::vector<Tally> tallies_;  // The objective's, then the rows'.
  std::optional<std::int64_t> first_repeat_;
};

// One section of quadratic terms. Each holds H of ½xᵀHx, except QCMATRIX, which holds Q of xᵀQx.
class QuadraticSection {
 public:
  QuadraticSection(std::string_view lower_case_heading, int row);

  void add(int first, int second, double value, std::int64_t line) {
    entries_.push_back({first, second, value, line});
  }
  // Throws if the matrix is not symmetric.
  void add_to(Draft& draft, std::string_view file);
  // After add_to: a line whose entry was added to another.
  std::optional<std::int64_t> repeat() const { return repeat_; }

 private:
  struct Entry {
    int first;
    int second;
    double value;
    std::int64_t line;
  };
  std::optional<double> coefficient(std::span<const Entry> of_one_pair) const;

  int row_;
  double factor_;
  bool one_triangle_;
  std::vector<Entry> entries_;
  std::optional<std::int64_t> repeat_;
};

}  // namespace bw::io
