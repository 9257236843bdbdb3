// Checks of the C functions' arguments. Each throws Error with a message that counts from `base`.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "branchwork/matrix_view.hpp"

namespace bw::c {

// The variables or the constraints, as a range of indices.
struct IndexRange {
  std::string_view kind;
  int size;
  int base;

  // These return indices that count from 0.
  int checked(std::string_view name, int index) const;
  std::vector<int> listed(std::string_view name, int count, const int* indices) const;
  std::vector<int> chosen(int count, const int* indices) const;    // All of them if `indices` is null.
  std::vector<int> distinct(int count, const int* indices) const;  // The same, and none twice.
};

void check_count(std::string_view name, int count);
void check_present(std::string_view name, const void* pointer);
const char* text(std::string_view name, const char* characters);

template <class Value>
std::span<const Value> array(std::string_view name, int count, const Value* values) {
  check_count("count", count);
  if (count > 0) check_present(name, values);
  return {values, static_cast<std::size_t>(count)};
}

std::span<const double> finite(std::string_view name, int count, const double* values, int base);
// Constants of an enumeration, from 0 to `last`.
void check_constant(std::string_view name, int value, int last);
void check_constants(std::string_view name, int count, const int* values, int last, int base);
MatrixView dense(std::string_view name, const double* values, int rows, int columns,
                 std::ptrdiff_t row_stride, std::ptrdiff_t column_stride);
// Either array may be null.
void check_bounds(int count, const double* lower, const double* upper, int base);
void check_no_repeats(std::span<const int> rows, std::span<const int> columns, int base);

// What variables and constraints have in common.

template <class Item>
void set_bounds(std::vector<Item>& items, const IndexRange& range, int count, const int* indices,
                const double* lower, const double* upper) {
  const std::vector<int> chosen = range.chosen(count, indices);
  check_bounds(count, lower, upper, range.base);
  for (int k = 0; k < count; ++k) {
    if (lower) items[chosen[k]].lower = lower[k];
    if (upper) items[chosen[k]].upper = upper[k];
  }
}

template <class Item>
Item with_infinities(Item item, double infinite_bound) {
  if (item.lower <= -infinite_bound) item.lower = -infinity;
  if (item.upper >= infinite_bound) item.upper = infinity;
  return item;
}

std::vector<std::string> copy_names(int count, const char* const* names, int base);

template <class Item>
void set_names(std::vector<Item>& items, const IndexRange& range, int count, const int* indices,
               const char* const* names) {
  const std::vector<int> chosen = range.chosen(count, indices);
  std::vector<std::string> copies = copy_names(count, names, range.base);
  for (int k = 0; k < count; ++k) items[chosen[k]].name = std::move(copies[k]);
}

template <class Value>
void store(Value* output, Value value) {
  if (output) *output = value;
}

}  // namespace bw::c
