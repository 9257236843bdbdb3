#include "qp/interior/ldl.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "qp/interior/ordering.hpp"

namespace bw::qp {
namespace {

constexpr int widest = 64;       // Of a supernode.
constexpr int chunk_rows = 128;  // Of one product, so that it stays in the cache until it is subtracted.

}  // namespace

Ldl::Ldl(const SparseMatrix& matrix, const Limits& limits) {
  std::optional<Ordering> ordering = Ordering::of(matrix, limits);
  if (!ordering) return;
  order_ = std::move(ordering->order);
  lower_ = std::move(ordering->lower);
  find_supernodes(ordering->parent, ordering->counts);
  is_analysed_ = find_patterns(limits);
  pivots_.resize(order_.size());
  pivot_terms_.resize(order_.size());
  place_.resize(order_.size());
  permuted_.resize(order_.size());
  identity_.resize(widest);
  std::iota(identity_.begin(), identity_.end(), 0);
}

// A column joins the supernode of its last child if that stores few more zeros.
void Ldl::find_supernodes(std::span<const int> parent, std::span<const int> counts) {
  double nonzeros = 0;
  for (int j = 0; j < static_cast<int>(order_.size()); ++j) {
    const double width = j == 0 ? 0 : j - first_column_.back() + 1;
    const double stored = width * counts[j] + width * (width - 1) / 2;
    const bool joins = j > 0 && parent[j - 1] == j && width <= widest &&
                       stored <= 1.15 * (nonzeros + counts[j]) + (counts[j] > 8 ? 16 : 0);
    if (!joins) {
      first_column_.push_back(j);
      nonzeros = 0;
    }
    nonzeros += counts[j];
    supernode_of_.push_back(static_cast<int>(first_column_.size()) - 1);
    operations_ += static_cast<double>(counts[j]) * counts[j];
  }
  first_column_.push_back(static_cast<int>(order_.size()));
}

// A supernode's rows are those of its columns in the matrix, and what its children leave.
bool Ldl::find_patterns(const Limits& limits) {
  std::vector<int> first_child(supernodes(), -1);
  std::vector<int> next_sibling(supernodes(), -1);
  std::vector<int> seen(order_.size(), -1);
  for (int s = 0; s < supernodes(); ++s) {
    if (s % 256 == 255 && limits.reached()) return false;
    const int end = first_column_[s + 1];
    for (int j = first_column_[s]; j < end; ++j) rows_.push_back(j);
    const auto below = static_cast<std::ptrdiff_t>(rows_.size());
    const auto note = [&](int i) {
      if (i >= end && std::exchange(seen[i], s) != s) rows_.push_back(i);
    };
    for (int e = lower_.start[first_column_[s]]; e < lower_.start[end]; ++e) note(lower_.index[e]);
    for (int child = first_child[s]; child >= 0; child = next_sibling[child]) {
      for (std::size_t e = row_start_[child]; e < row_start_[child + 1]; ++e) note(rows_[e]);
    }
    std::sort(rows_.begin() + below, rows_.end());
    if (below < std::ssize(rows_))
      next_sibling[s] = std::exchange(first_child[supernode_of_[rows_[below]]], s);
    block_start_.push_back(block_start_.back() +
                           (rows_.size() - row_start_.back()) * (end - first_column_[s]));
    row_start_.push_back(rows_.size());
  }
  return true;
}

Ldl::Supernode Ldl::supernode(int s) {
  return {first_column_[s],
          first_column_[s + 1] - first_column_[s],
          {rows_.data() + row_start_[s], rows_.data() + row_start_[s + 1]},
          blocks_.data() + block_start_[s]};
}

std::optional<int> Ldl::factorize(std::span<const double> diagonal, const Limits& limits) {
  if (!is_analysed_) return std::nullopt;
  blocks_.clear();
  blocks_.reserve(block_start_.back() + kernels::lanes);  // The product reads a little past a block.
  scaled_.resize(static_cast<std::size_t>(widest) * widest);
  product_.resize(static_cast<std::size_t>(chunk_rows) * widest);
  // Each finished supernode waits in the list of the next one that it updates.
  std::vector<int> waiting(supernodes(), -1);
  std::vector<int> next(supernodes(), -1);
  std::vector<int> reached(supernodes());
  const auto enlist = [&](int s, const Supernode& node, int row) {
    reached[s] = row;
    if (row < node.height()) next[s] = std::exchange(waiting[supernode_of_[node.rows[row]]], s);
  };

  int replaced = 0;
  for (int s = 0; s < supernodes(); ++s) {
    // Zeroing a large factor all at once would keep the limits waiting.
    if (const std::size_t end = block_start_[s + 1] + kernels::lanes; end > blocks_.size())
      blocks_.resize(std::min(end + 4096, block_start_.back() + kernels::lanes));
    const Supernode node = supernode(s);
    if ((node.height() > 200 || s % 4096 == 4095) && limits.reached()) return std::nullopt;
    for (int r = 0; r < node.height(); ++r) place_[node.rows[r]] = r;
    for (int c = 0; c < node.width; ++c) {
      const int j = node.first + c;
      node.column(c)[c] = diagonal[order_[j]];
      pivot_terms_[j] = std::abs(diagonal[order_[j]]);
      for (int e = lower_.start[j]; e < lower_.start[j + 1]; ++e)
        node.column(c)[place_[lower_.index[e]]] = lower_.value[e];
    }
    for (int source = waiting[s]; source >= 0;) {
      const int following = next[source];
      const Supernode descendant = supernode(source);
      enlist(source, descendant, update(node, descendant, reached[source]));
      source = following;
    }
    replaced += factorize_block(node, diagonal);
    enlist(s, node, node.width);
  }
  return replaced;
}

std::optional<int> Ldl::count_positive_pivots(std::span<const double> diagonal, const Limits& limits) {
  replaces_pivots_ = false;
  const bool finished = factorize(diagonal, limits).has_value();
  replaces_pivots_ = true;
  if (!finished) return std::nullopt;
  if (!std::ranges::all_of(pivots_, [](double pivot) { return std::isnormal(pivot); })) return -1;
  return static_cast<int>(std::ranges::count_if(pivots_, [](double pivot) { return pivot > 0; }));
}

// Subtracts L·D·Lᵀ of the source's rows from `from` on. Returns the first of them beyond the target.
int Ldl::update(const Supernode& target, const Supernode& source, int from) {
  int to = from;
  while (to < source.height() && source.rows[to] < target.first + target.width) ++to;
  const int columns = to - from;
  for (int c = 0; c < columns; ++c) {
    double terms = 0;
    for (int k = 0; k < source.width; ++k) {
      const double entry = source.column(k)[from + c];
      scaled_[k * widest + c] = entry * pivots_[source.first + k];
      terms += std::abs(entry * scaled_[k * widest + c]);
    }
    pivot_terms_[source.rows[from + c]] += terms;
  }
  if (source.width == 1) {
    for (int c = 0; c < columns; ++c) {
      double* column = target.column(source.rows[from + c] - target.first);
      for (int r = from + c; r < source.height(); ++r)
        column[place_[source.rows[r]]] -= scaled_[c] * source.block[r];
    }
    return to;
  }
  int places[chunk_rows];
  for (int top = from; top < source.height(); top += chunk_rows) {
    const int rows = std::min(chunk_rows, source.height() - top);
    simd_.product(source.block + top, source.height(), scaled_.data(), widest, product_.data(), chunk_rows,
                  rows, columns, source.width);
    for (int r = 0; r < rows; ++r) places[r] = place_[source.rows[top + r]];
    for (int c = 0; c < columns; ++c) {
      double* column = target.column(source.rows[from + c] - target.first);
      const double* product = product_.data() + static_cast<std::ptrdiff_t>(c) * chunk_rows;
      for (int r = std::max(0, from + c - top); r < rows; ++r) column[places[r]] -= product[r];
    }
  }
  return to;
}

int Ldl::factorize_block(const Supernode& node, std::span<const double> diagonal) {
  int replaced = 0;
  double weights[widest];
  for (int c = 0; c < node.width; ++c) {
    const int j = node.first + c;
    double* column = node.column(c);
    for (int k = 0; k < c; ++k) {
      weights[k] = -node.column(k)[c] * pivots_[node.first + k];
      pivot_terms_[j] += std::abs(weights[k] * node.column(k)[c]);
    }
    const int whole = c == 0 ? 0 : (node.height() - c) / kernels::lanes * kernels::lanes;
    if (whole > 0)
      simd_.combine(node.block + c, {std::span(identity_).first(c), node.height(), whole}, weights,
                    column + c);
    for (int k = 0; k < c; ++k) {
      for (int r = c + whole; r < node.height(); ++r) column[r] += weights[k] * node.column(k)[r];
    }
    const double sign = std::copysign(1.0, diagonal[order_[j]]);
    pivots_[j] = column[c];
    if (replaces_pivots_ && !(sign * pivots_[j] > 1e-15 * pivot_terms_[j])) {
      pivots_[j] = sign * std::max(1e-11 * pivot_terms_[j], std::abs(pivots_[j]));
      ++replaced;
    }
    const double inverse = 1 / pivots_[j];
    for (int r = c + 1; r < node.height(); ++r) column[r] *= inverse;
  }
  return replaced;
}

void Ldl::solve(std::span<double> x) {
  for (std::size_t j = 0; j < order_.size(); ++j) permuted_[j] = x[order_[j]];
  for (int s = 0; s < supernodes(); ++s) {
    const Supernode node = supernode(s);
    for (int c = 0; c < node.width; ++c) {
      const double value = permuted_[node.first + c];
      const double* column = node.column(c);
      for (int r = c + 1; r < node.height(); ++r) permuted_[node.rows[r]] -= value * column[r];
    }
  }
  for (int s = supernodes() - 1; s >= 0; --s) {
    const Supernode node = supernode(s);
    for (int c = node.width - 1; c >= 0; --c) {
      const double* column = node.column(c);
      double even = permuted_[node.first + c] / pivots_[node.first + c];
      double odd = 0;
      int r = c + 1;
      for (; r + 1 < node.height(); r += 2) {
        even -= column[r] * permuted_[node.rows[r]];
        odd -= column[r + 1] * permuted_[node.rows[r + 1]];
      }
      if (r < node.height()) even -= column[r] * permuted_[node.rows[r]];
      permuted_[node.first + c] = even + odd;
    }
  }
  for (std::size_t j = 0; j < order_.size(); ++j) x[order_[j]] = permuted_[j];
}

}  // namespace bw::qp
