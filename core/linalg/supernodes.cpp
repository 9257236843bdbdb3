#include "core/linalg/supernodes.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/kernels/blocks.hpp"

namespace bw::linalg {
namespace {

// The share of zeros that a supernode may store. A narrow one gains most by growing, since each of its
// updates costs a scattered write for little arithmetic.
double allowed_zeros(int width) { return width < 4 ? 0.25 : width < 16 ? 0.2 : width < 64 ? 0.1 : 0.03; }

// The first column of each supernode, and then the order of the matrix. A run of columns with nested
// patterns takes in the supernode of its last child if that adds few zeros (Ashcraft and Grimes).
std::vector<int> relaxed_supernodes(const Ordering& ordering) {
  const std::vector<int>& counts = ordering.counts;
  const int n = static_cast<int>(counts.size());
  std::vector<int> first;
  double nonzeros = 0;  // Of the last supernode.
  for (int begin = 0, end = 0; begin < n; begin = end) {
    end = begin + 1;
    while (end < n && ordering.parent[end - 1] == end && counts[end - 1] == counts[end] + 1) ++end;
    bool joins = false;
    if (begin > 0 && ordering.parent[begin - 1] == begin) {
      const int width = begin - first.back();
      const double stored = width * (counts[begin] + 0.5 * (width + 1));
      joins = stored - nonzeros <= allowed_zeros(width) * stored;
    }
    if (!joins) {
      first.push_back(begin);
      nonzeros = 0;
    }
    nonzeros += std::accumulate(counts.begin() + begin, counts.begin() + end, 0.0);
  }
  first.push_back(n);
  return first;
}

void cut_into_panels(int first, int end, std::size_t rows, Supernodes& result) {
  const int height = static_cast<int>(result.rows.size() - rows);
  result.tallest = std::max(result.tallest, height);
  for (int column = first; column < end; column += kernels::widest_block) {
    const Panel panel{.first = column,
                      .width = std::min(kernels::widest_block, end - column),
                      .height = height - (column - first),
                      .rows = rows + (column - first),
                      .block = result.stored};
    result.panels.push_back(panel);
    result.stored += static_cast<std::size_t>(panel.height) * panel.width;
  }
}

// A supernode's rows are those of its columns in the matrix, and what its children leave.
bool find_rows(const SparseMatrix& pattern, const Ordering& ordering, const Watch& watch,
               Supernodes& result) {
  const std::vector<int> first = relaxed_supernodes(ordering);
  const int count = static_cast<int>(first.size()) - 1;
  std::vector<int> place(ordering.order.size());
  std::vector<int> supernode_of(ordering.order.size());
  std::size_t total_rows = 0;
  for (int s = 0; s < count; ++s) {
    for (int j = first[s]; j < first[s + 1]; ++j) {
      place[ordering.order[j]] = j;
      supernode_of[j] = s;
    }
    total_rows += first[s + 1] - first[s] + ordering.counts[first[s + 1] - 1] - 1;
  }
  std::vector<int>& rows = result.rows;
  rows.reserve(total_rows);
  result.panels.reserve(count);
  std::vector<std::size_t> start(count + 1);
  std::vector<int> first_child(count, -1);
  std::vector<int> next_sibling(count, -1);
  std::vector<int> seen(ordering.order.size(), -1);
  for (int s = 0; s < count; ++s) {
    if (s % 256 == 255 && watch.reached()) return false;
    const int end = first[s + 1];
    for (int j = first[s]; j < end; ++j) rows.push_back(j);
    const std::ptrdiff_t below = std::ssize(rows);
    const auto note = [&](int i) {
      if (i < end || seen[i] == s) return;
      seen[i] = s;
      rows.push_back(i);
    };
    for (int child = first_child[s]; child >= 0; child = next_sibling[child]) {
      for (std::size_t e = start[child]; e < start[child + 1]; ++e) note(rows[e]);
    }
    for (int j = first[s]; j < end; ++j) {
      for (const int i : pattern.indices(ordering.order[j])) note(place[i]);
    }
    std::sort(rows.begin() + below, rows.end());
    if (below < std::ssize(rows)) next_sibling[s] = std::exchange(first_child[supernode_of[rows[below]]], s);
    start[s + 1] = rows.size();
    cut_into_panels(first[s], end, start[s], result);
  }
  return true;
}

void list_updates(int order, Supernodes& result) {
  const int count = static_cast<int>(result.panels.size());
  std::vector<int> panel_of(order);
  for (int p = 0; p < count; ++p)
    std::fill_n(panel_of.begin() + result.panels[p].first, result.panels[p].width, p);
  const auto for_each_update = [&](const auto& visit) {
    for (int source = 0; source < count; ++source) {
      const Panel& panel = result.panels[source];
      const std::span<const int> rows = result.rows_of(panel);
      for (int from = panel.width, to = from; from < panel.height; from = to) {
        const int target = panel_of[rows[from]];
        while (to < panel.height && panel_of[rows[to]] == target) ++to;
        visit(target, PanelUpdate{source, from, to});
      }
    }
  };
  result.update_start.assign(count + 1, 0);
  for_each_update([&](int target, const PanelUpdate&) { ++result.update_start[target + 1]; });
  std::partial_sum(result.update_start.begin(), result.update_start.end(), result.update_start.begin());
  result.updates.resize(result.update_start.back());

  // Each entry of a product costs one write, and its depth in operations at the kernels' speed.
  const auto product_work = [](double rows, double columns, double depth) {
    return static_cast<float>(20 + rows * columns * (1 + depth / 16));
  };
  for (const Panel& panel : result.panels)
    result.work.push_back(product_work(panel.height, panel.width, panel.width));
  std::vector<std::size_t> next = result.update_start;
  for_each_update([&](int target, const PanelUpdate& update) {
    Panel& source = result.panels[update.source];
    if (source.parent < 0) source.parent = target;
    result.updates[next[target]++] = update;
    result.work[target] += product_work(source.height - update.from, update.to - update.from, source.width);
  });
}

}  // namespace

std::optional<Supernodes> Supernodes::of(const SparseMatrix& pattern, const Ordering& ordering,
                                         const Watch& watch) {
  Supernodes result;
  if (!find_rows(pattern, ordering, watch, result)) return std::nullopt;
  list_updates(pattern.columns(), result);
  return result;
}

}  // namespace bw::linalg
