// Dense vector loops, compiled for several instruction sets and chosen once at run time.
//
// The vectors are short (tens to hundreds), so remainders and dispatch would cost as much as the
// arithmetic. Hence every length is a multiple of `lanes`, with padding behind the data, a kernel
// handles many rows in one call, and callers keep a reference to the table of functions.
#pragma once

#include <cstddef>
#include <new>
#include <span>
#include <vector>

namespace bw::kernels {

inline constexpr int lanes = 8;

constexpr int padded(int length) { return (length + lanes - 1) / lanes * lanes; }

template <class T>
struct CacheAligned {
  using value_type = T;
  static constexpr std::align_val_t alignment{64};

  CacheAligned() = default;
  template <class U>
  explicit CacheAligned(const CacheAligned<U>& /*other*/) {}
  T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), alignment)); }
  void deallocate(T* data, std::size_t /*count*/) { ::operator delete(data, alignment); }
  bool operator==(const CacheAligned&) const = default;
};

using Vector = std::vector<double, CacheAligned<double>>;

// Some rows of a matrix, cut to their first `length` entries.
struct Rows {
  std::span<const int> index;
  std::ptrdiff_t stride;
  int length;
};

struct Choice {
  int index = -1;
  double value = 0;
};

// How far values + step · sign · rates may go within [lower, upper], where `mask` is 1.
struct RatioTest {
  const double* values;
  const double* rates;
  const double* lower;
  const double* upper;
  const double* mask;
  int length;
  double sign;
  double slack;          // Allowed beyond each bound, so that a larger rate can be chosen.
  double smallest_rate;  // Rates up to this size never block.
  double longest;        // The step wanted.
};

struct Steps {
  double forward;
  double backward;
};

struct Table {
  double (*dot)(const double* x, const double* y, int length);
  double (*largest_magnitude)(const double* x, int length);
  // y += factor · x
  void (*add_scaled)(double factor, const double* x, double* y, int length);
  // out = x ∘ y, for any length.
  void (*multiply)(const double* x, const double* y, double* out, int length);
  // out += Σ weights[i] · row i
  void (*combine)(const double* matrix, const Rows& rows, const double* weights, double* out);
  // out[i] = row i · x
  void (*dots)(const double* matrix, const Rows& rows, const double* x, double* out);
  // row i += factor · weights[i] · x
  void (*rank_one)(double* matrix, const Rows& rows, double factor, const double* weights, const double* x);
  // The largest positive weight · distance outside [lower, upper], and where it is.
  Choice (*largest_excess)(const double* values, const double* lower, const double* upper,
                           const double* weights, int length);
  // Harris's two passes: the blocking entry and its step, or no entry and `longest`.
  Choice (*ratio_test)(const RatioTest& test);
  // The first pass alone, for the sign and its opposite at once; every rate counts, however small.
  Steps (*longest_steps)(const RatioTest& test);
};

// The kernels for this processor.
const Table& table();
// Those of every instruction set that it can run, to compare them.
std::vector<const Table*> all_tables();

}  // namespace bw::kernels
