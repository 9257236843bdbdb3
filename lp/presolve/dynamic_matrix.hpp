#pragma once

#include <memory_resource>

#include "core/sparse_matrix.hpp"

namespace bw::presolving {

// A sparse matrix by rows and by columns at once. Entries come and go in constant time, in no order.
class DynamicMatrix {
 public:
  struct Entry {
    int index;
    int mirror;  // Its place in line `index` of the other direction.
    double value;
  };
  using Line = std::span<const Entry>;

  explicit DynamicMatrix(const SparseMatrix& a);

  Line row(int i) const { return rows_[i]; }
  Line column(int j) const { return columns_[j]; }
  int find(int i, int j) const;  // The place in row i, or −1. It searches the shorter line.
  double at(int i, int j) const {
    const int place = find(i, j);
    return place < 0 ? 0 : rows_[i][place].value;
  }
  // The part in these rows and columns, both ascending, which must hold all entries of the columns.
  SparseMatrix extract(std::span<const int> rows, std::span<const int> columns, std::size_t nonzeros) const;

  void insert(int i, int j, double value);
  void assign(int i, int place, double value);
  void erase(int i, int place);

 private:
  using Lines = std::vector<std::pmr::vector<Entry>>;
  static void unlink(Lines& lines, Lines& across, int line, int place);

  std::pmr::monotonic_buffer_resource memory_;
  Lines rows_;
  Lines columns_;
};

}  // namespace bw::presolving
