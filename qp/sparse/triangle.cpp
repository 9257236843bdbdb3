#include "qp/sparse/triangle.hpp"

#include <algorithm>
#include <cmath>

namespace bw::qp {

void Triangle::reserve(int size) {
  if (size <= stride_) return;
  const int stride = size + size / 2 + 8;
  std::vector<double> entries(static_cast<std::size_t>(stride) * stride);
  for (int i = 0; i < size_; ++i)
    std::copy_n(row(i), size_, entries.data() + static_cast<std::size_t>(i) * stride);
  entries_.swap(entries);
  stride_ = stride;
}

void Triangle::copy_from(const Triangle& other) {
  reserve(other.size_);
  size_ = other.size_;
  for (int i = 0; i < size_; ++i) std::copy(other.row(i) + i, other.row(i) + size_, row(i) + i);
}

void Triangle::solve(std::span<double> x) const {
  for (int i = size_ - 1; i >= 0; --i) {
    const double* entries = row(i);
    double even = 0;
    double odd = 0;
    int j = i + 1;
    for (; j + 1 < size_; j += 2) {
      even += entries[j] * x[j];
      odd += entries[j + 1] * x[j + 1];
    }
    if (j < size_) even += entries[j] * x[j];
    x[i] = (x[i] - even - odd) / entries[i];
  }
}

void Triangle::solve_transposed(std::span<double> x) const {
  for (int i = 0; i < size_; ++i) {
    if (x[i] == 0) continue;
    const double* entries = row(i);
    const double value = x[i] /= entries[i];
    for (int j = i + 1; j < size_; ++j) x[j] -= value * entries[j];
  }
}

void Triangle::append(std::span<const double> above, double diagonal) {
  reserve(size_ + 1);
  for (int i = 0; i < size_; ++i) row(i)[size_] = above[i];
  row(size_)[size_] = diagonal;
  ++size_;
}

// Turns two rows over the columns [first, end) so that clear[pivot] becomes zero.
void Triangle::rotate(double* keep, double* clear, int pivot, int first, int end) {
  if (clear[pivot] == 0) return;
  const double length = std::sqrt(keep[pivot] * keep[pivot] + clear[pivot] * clear[pivot]);
  const double cosine = keep[pivot] / length;
  const double sine = clear[pivot] / length;
  for (int j = first; j < end; ++j) {
    const double kept = keep[j];
    keep[j] = cosine * kept + sine * clear[j];
    clear[j] = cosine * clear[j] - sine * kept;
  }
  clear[pivot] = 0;
}

void Triangle::remove(int q, std::span<const double> weights) {
  // Column q moves to the end, which leaves one entry below the diagonal in each later row.
  const int last = size_ - 1;
  for (int i = 0; i < size_; ++i) {
    double* entries = row(i);
    const double moved = i <= q ? entries[q] : 0;
    const int from = std::max(i, q + 1);
    std::copy(entries + from, entries + size_, entries + from - 1);
    entries[last] = moved;
  }
  for (int i = q; i < last; ++i) rotate(row(i), row(i + 1), i, i, size_);

  if (!weights.empty()) {
    // The moved column is rotated into the last row, which then takes the whole change of rank one and
    // is eliminated again.
    double* spike = row(last);
    std::fill_n(spike, last, 0.0);
    for (int i = last - 1; i >= 0; --i) rotate(spike, row(i), last, i, size_);
    for (int j = 0; j < last; ++j) spike[j] += spike[last] * weights[j < q ? j : j + 1];
    for (int i = 0; i < last; ++i) rotate(row(i), spike, i, i, last);
  }
  size_ = last;
}

}  // namespace bw::qp
