// The triangular solves with the factors.
#include <algorithm>

#include "core/kernels/blocks.hpp"
#include "core/linalg/factors.hpp"

namespace bw::linalg {
namespace {

constexpr int solve_group = 4;  // Columns that the kernels take at once.

// Whether to copy a panel's part of the vector together, so that the kernels can work on it.
bool repays_gathering(const Panel& panel) { return panel.width >= 3 && panel.height >= 16; }

void solve_forward(const Panel& panel, const double* block, double* x) {
  const std::ptrdiff_t stride = panel.height;
  for (int first = 0; first < panel.width; first += solve_group) {
    const int end = std::min(first + solve_group, panel.width);
    for (int c = first; c < end; ++c) {
      for (int r = c + 1; r < end; ++r) x[r] -= block[c * stride + r] * x[c];
    }
    kernels::block_table().subtract_columns(block + first * stride + end, stride, panel.height - end,
                                            end - first, x + first, x + end);
  }
}

void solve_backward(const Panel& panel, const double* block, double* x) {
  const std::ptrdiff_t stride = panel.height;
  for (int first = (panel.width - 1) / solve_group * solve_group; first >= 0; first -= solve_group) {
    const int end = std::min(first + solve_group, panel.width);
    kernels::block_table().subtract_dots(block + first * stride + end, stride, panel.height - end,
                                         end - first, x + end, x + first);
    for (int c = end - 1; c >= first; --c) {
      for (int r = c + 1; r < end; ++r) x[c] -= block[c * stride + r] * x[r];
    }
  }
}

}  // namespace

void Factors::solve(std::span<double> x) {
  double* const part = gathered_.data();
  for (const Panel& panel : structure_.panels) {
    const int* const rows = structure_.rows.data() + panel.rows;
    const double* column = blocks_.get() + panel.block;
    if (repays_gathering(panel)) {
      for (int r = 0; r < panel.height; ++r) part[r] = x[rows[r]];
      solve_forward(panel, column, part);
      for (int r = 0; r < panel.height; ++r) x[rows[r]] = part[r];
      continue;
    }
    for (int c = 0; c < panel.width; ++c, column += panel.height) {
      const double value = x[panel.first + c];
      for (int r = c + 1; r < panel.height; ++r) x[rows[r]] -= value * column[r];
    }
  }
  for (std::size_t j = 0; j < x.size(); ++j) x[j] *= inverse_pivots_[j];
  for (auto p = std::ssize(structure_.panels) - 1; p >= 0; --p) {
    const Panel& panel = structure_.panels[p];
    const int* const rows = structure_.rows.data() + panel.rows;
    const double* const block = blocks_.get() + panel.block;
    if (repays_gathering(panel)) {
      for (int r = 0; r < panel.height; ++r) part[r] = x[rows[r]];
      solve_backward(panel, block, part);
      std::copy_n(part, panel.width, x.begin() + panel.first);
      continue;
    }
    for (int c = panel.width - 1; c >= 0; --c) {
      const double* const column = block + std::ptrdiff_t{c} * panel.height;
      double value = x[panel.first + c];
      // From the bottom, so that the entry computed last is needed last.
      for (int r = panel.height - 1; r > c; --r) value -= column[r] * x[rows[r]];
      x[panel.first + c] = value;
    }
  }
}

}  // namespace bw::linalg
