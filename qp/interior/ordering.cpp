#include "qp/interior/ordering.hpp"

#include <utility>

#include "qp/interior/minimum_degree.hpp"

namespace bw::qp {
namespace {

// The strict upper triangle in the given order, unsorted.
SparseMatrix permuted_upper(const SparseMatrix& matrix, const std::vector<int>& order) {
  const int n = matrix.columns();
  std::vector<int> place(n);
  for (int j = 0; j < n; ++j) place[order[j]] = j;
  SparseMatrix upper{.rows = n};
  for (int j = 0; j < n; ++j) {
    for (int e = matrix.start[order[j]]; e < matrix.start[order[j] + 1]; ++e) {
      if (place[matrix.index[e]] >= j) continue;
      upper.index.push_back(place[matrix.index[e]]);
      upper.value.push_back(matrix.value[e]);
    }
    upper.start.push_back(static_cast<int>(upper.index.size()));
  }
  return upper;
}

// Liu's algorithm, with path compression.
std::vector<int> elimination_tree(const SparseMatrix& upper) {
  std::vector<int> parent(upper.columns(), -1);
  std::vector<int> ancestor(upper.columns(), -1);
  for (int j = 0; j < upper.columns(); ++j) {
    for (int i : upper.indices(j)) {
      while (i >= 0 && i != j) {
        const int next = std::exchange(ancestor[i], j);
        if (next < 0) parent[i] = j;
        i = next;
      }
    }
  }
  return parent;
}

// Each node takes the last place in a range that its children then share from the top down.
std::vector<int> postordered(const std::vector<int>& order, const std::vector<int>& parent) {
  const int n = static_cast<int>(order.size());
  std::vector<int> size(n, 1);
  for (int j = 0; j < n; ++j) {
    if (parent[j] >= 0) size[parent[j]] += size[j];
  }
  std::vector<int> result(n);
  std::vector<int> free_end(n);
  int root_end = n;
  for (int j = n - 1; j >= 0; --j) {
    int& end = parent[j] < 0 ? root_end : free_end[parent[j]];
    free_end[j] = end - 1;
    result[end - 1] = order[j];
    end -= size[j];
  }
  return result;
}

}  // namespace

std::optional<Ordering> Ordering::of(const SparseMatrix& matrix, const Limits& limits) {
  const std::optional<std::vector<int>> pivots = minimum_degree(matrix, limits);
  if (!pivots || limits.reached()) return std::nullopt;
  Ordering ordering;
  auto& [order, lower, parent, counts] = ordering;
  order = postordered(*pivots, elimination_tree(permuted_upper(matrix, *pivots)));
  if (limits.reached()) return std::nullopt;
  const SparseMatrix upper = permuted_upper(matrix, order);
  parent = elimination_tree(upper);
  lower = upper.transposed();

  // Row j of L is the part of the tree between j and the entries of row j of the matrix.
  counts.assign(order.size(), 1);
  std::vector<int> visited(order.size(), -1);
  for (int j = 0; j < upper.columns(); ++j) {
    if (j % 256 == 255 && limits.reached()) return std::nullopt;
    visited[j] = j;
    for (const int entry : upper.indices(j)) {
      for (int i = entry; visited[i] != j; i = parent[i]) {
        visited[i] = j;
        ++counts[i];
      }
    }
  }
  return ordering;
}

}  // namespace bw::qp
