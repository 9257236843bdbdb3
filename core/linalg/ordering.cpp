#include "core/linalg/ordering.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/linalg/dissection.hpp"
#include "core/linalg/minimum_degree.hpp"

namespace bw::linalg {
namespace {

std::vector<int> inverse_of(std::span<const int> order) {
  std::vector<int> place(order.size());
  for (int j = 0; j < std::ssize(order); ++j) place[order[j]] = j;
  return place;
}

// Liu's algorithm, with path compression.
std::vector<int> elimination_tree(const SparseMatrix& pattern, std::span<const int> order) {
  const std::vector<int> place = inverse_of(order);
  std::vector<int> parent(order.size(), -1);
  std::vector<int> ancestor(order.size(), -1);
  for (int j = 0; j < std::ssize(order); ++j) {
    for (const int neighbour : pattern.indices(order[j])) {
      for (int i = place[neighbour]; i >= 0 && i < j;) {
        const int next = std::exchange(ancestor[i], j);
        if (next < 0) parent[i] = j;
        i = next;
      }
    }
  }
  return parent;
}

std::vector<int> subtree_sizes(std::span<const int> parent) {
  std::vector<int> size(parent.size(), 1);
  for (std::size_t j = 0; j < parent.size(); ++j) {
    if (parent[j] >= 0) size[parent[j]] += size[j];
  }
  return size;
}

// Renumbers the pivots in a postorder of the tree. Each node takes the last place in a range, which its
// children then share from the top down, beginning with the one of the greatest count.
void postorder(Ordering& ordering) {
  const std::vector<int>& parent = ordering.parent;
  const int n = static_cast<int>(parent.size());
  const std::vector<int> size = subtree_sizes(parent);
  std::vector<int> last_child(n, -1);
  for (int j = 0; j < n; ++j) {
    if (parent[j] < 0) continue;
    int& last = last_child[parent[j]];
    if (last < 0 || ordering.counts[j] >= ordering.counts[last]) last = j;
  }
  std::vector<int> place(n);
  std::vector<int> free_end(n);
  int root_end = n;
  for (int j = n - 1; j >= 0; --j) {
    if (parent[j] >= 0 && last_child[parent[j]] == j) {
      place[j] = place[parent[j]] - 1;
    } else {
      int& end = parent[j] < 0 ? root_end : free_end[parent[j]];
      place[j] = end - 1;
      end -= size[j];
    }
    free_end[j] = place[j] - (last_child[j] < 0 ? 0 : size[last_child[j]]);
  }
  Ordering result{std::vector<int>(n), std::vector<int>(n), std::vector<int>(n)};
  for (int j = 0; j < n; ++j) {
    result.order[place[j]] = ordering.order[j];
    result.parent[place[j]] = parent[j] < 0 ? -1 : place[parent[j]];
    result.counts[place[j]] = ordering.counts[j];
  }
  ordering = std::move(result);
}

// Gilbert, Ng and Peyton, for a postordered tree. Row i of L is a subtree with the root i. Put +1 on each
// of its leaves, and −1 on the common ancestor of consecutive leaves and above the root: the sum over the
// descendants of j is then 1 if the row has an entry in column j, and otherwise 0.
std::vector<int> column_counts(const SparseMatrix& pattern, const Ordering& ordering) {
  const std::vector<int>& parent = ordering.parent;
  const int n = static_cast<int>(parent.size());
  const std::vector<int> place = inverse_of(ordering.order);
  const std::vector<int> size = subtree_sizes(parent);
  std::vector<int> counts(n);
  std::vector<int> last_leaf(n, -1);  // Of each row.
  std::vector<int> ancestor(n);       // Leads from a finished node to the lowest unfinished one above it.
  std::iota(ancestor.begin(), ancestor.end(), 0);
  const auto lowest_unfinished = [&](int node) {
    while (ancestor[node] != node) {
      ancestor[node] = ancestor[ancestor[node]];
      node = ancestor[node];
    }
    return node;
  };
  for (int j = 0; j < n; ++j) {
    const int first_descendant = j - size[j] + 1;
    for (const int neighbour : pattern.indices(ordering.order[j])) {
      const int i = place[neighbour];
      if (i <= j || last_leaf[i] >= first_descendant) continue;
      ++counts[j];
      if (last_leaf[i] >= 0) --counts[lowest_unfinished(last_leaf[i])];
      last_leaf[i] = j;
    }
    if (size[j] == 1) ++counts[j];  // The row's only leaf is its diagonal.
    if (parent[j] < 0) continue;
    --counts[parent[j]];
    ancestor[j] = parent[j];
  }
  for (int j = 0; j < n; ++j) {
    if (parent[j] >= 0) counts[parent[j]] += counts[j];
  }
  return counts;
}

std::optional<Ordering> order_in_stages(const SparseMatrix& pattern, std::span<const int> stages,
                                        const Watch& watch, std::int64_t& work) {
  std::optional<std::vector<int>> pivots = minimum_degree(pattern, stages, watch, work);
  if (!pivots || watch.reached()) return std::nullopt;
  Ordering ordering;
  ordering.order = std::move(*pivots);
  ordering.parent = elimination_tree(pattern, ordering.order);
  ordering.counts.resize(ordering.order.size());
  postorder(ordering);
  if (watch.reached()) return std::nullopt;
  ordering.counts = column_counts(pattern, ordering);
  postorder(ordering);
  for (const double count : ordering.counts) {
    ordering.entries += count;
    ordering.operations += count * count;
  }
  work += 6 * std::int64_t{pattern.nonzeros()} + 60 * std::int64_t{pattern.columns()};
  return ordering;
}

}  // namespace

// The blocked kernels do some 30 operations in the time of one step of a sparse loop.
double Ordering::factorization_work() const {
  return operations / 30 + 8 * entries + 40 * static_cast<double>(order.size());
}

double Ordering::solve_work() const { return entries + 12 * static_cast<double>(order.size()); }

std::optional<Ordering> order_by_minimum_degree(const SparseMatrix& pattern, const Watch& watch,
                                                std::int64_t& work) {
  return order_in_stages(pattern, {}, watch, work);
}

std::optional<Ordering> order_by_dissection(const SparseMatrix& pattern, const Watch& watch,
                                            std::int64_t& work) {
  const std::optional<std::vector<int>> stages = dissect(pattern, watch, work);
  if (!stages) return std::nullopt;
  return order_in_stages(pattern, *stages, watch, work);
}

bool may_repay_dissection(const SparseMatrix& pattern, const Ordering& by_degree, int factorizations) {
  constexpr double usual_saving = 0.25;  // Over models on which it is tried, those that it loses included.
  // Only fill can be saved, and there is little of that in a small factor.
  const double fill_share = 1 - (0.5 * pattern.nonzeros() + pattern.columns()) / by_degree.entries;
  return usual_saving * fill_share * factorizations * by_degree.factorization_work() >
         static_cast<double>(dissection_work(pattern));
}

std::optional<Ordering> best_ordering(const SparseMatrix& pattern, int factorizations, const Watch& watch,
                                      std::int64_t& work) {
  std::optional<Ordering> by_degree = order_by_minimum_degree(pattern, watch, work);
  if (!by_degree || !may_repay_dissection(pattern, *by_degree, factorizations)) return by_degree;
  std::optional<Ordering> dissected = order_by_dissection(pattern, watch, work);
  if (watch.reached()) return std::nullopt;
  if (dissected && dissected->factorization_work() < by_degree->factorization_work()) return dissected;
  return by_degree;
}

}  // namespace bw::linalg
