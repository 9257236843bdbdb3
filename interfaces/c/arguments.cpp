#include "interfaces/c/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bw::c {
namespace {

// The same in C and in Fortran, whose brackets differ.
std::string entry(std::string_view name, int k, int base) {
  return fmt::format("entry {} of {}", k + base, name);
}

}  // namespace

int IndexRange::checked(std::string_view name, int index) const {
  if (index >= base && index - base < size) return index - base;
  if (size == 0) throw Error(fmt::format("{} is {}, but there are no {}", name, index, kind));
  throw Error(fmt::format("{} is {}, but the {} are {} to {}", name, index, kind, base, size - 1 + base));
}

std::vector<int> IndexRange::listed(std::string_view name, int count, const int* indices) const {
  std::vector<int> result;
  for (const int index : array(name, count, indices)) {
    const bool is_valid = index >= base && index - base < size;
    result.push_back(is_valid ? index - base : checked(entry(name, std::ssize(result), base), index));
  }
  return result;
}

std::vector<int> IndexRange::chosen(int count, const int* indices) const {
  if (indices || count == 0) return listed("indices", count, indices);
  if (count != size)
    throw Error(fmt::format("there are {} entries for {} {}, and no indices", count, size, kind));
  std::vector<int> all(size);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

std::vector<int> IndexRange::distinct(int count, const int* indices) const {
  std::vector<int> result = chosen(count, indices);
  std::vector<int> sorted = result;
  std::ranges::sort(sorted);
  if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end())
    throw Error(fmt::format("indices holds {} twice", *twice + base));
  return result;
}

void check_count(std::string_view name, int count) {
  if (count < 0) throw Error(fmt::format("{} is {}", name, count));
}

void check_present(std::string_view name, const void* pointer) {
  if (!pointer) throw Error(fmt::format("{} is null", name));
}

const char* text(std::string_view name, const char* characters) {
  check_present(name, characters);
  return characters;
}

std::span<const double> finite(std::string_view name, int count, const double* values, int base) {
  const std::span<const double> all = array(name, count, values);
  for (int k = 0; k < count; ++k) {
    if (!std::isfinite(all[k])) throw Error(fmt::format("{} is {}", entry(name, k, base), all[k]));
  }
  return all;
}

void check_constant(std::string_view name, int value, int last) {
  if (value < 0 || value > last)
    throw Error(fmt::format("{} is {}, but its constants are 0 to {}", name, value, last));
}

void check_constants(std::string_view name, int count, const int* values, int last, int base) {
  const std::span<const int> all = array(name, count, values);
  for (int k = 0; k < count; ++k) {
    if (all[k] < 0 || all[k] > last) check_constant(entry(name, k, base), all[k], last);
  }
}

MatrixView dense(std::string_view name, const double* values, int rows, int columns,
                 std::ptrdiff_t row_stride, std::ptrdiff_t column_stride) {
  // Either whole rows or whole columns follow each other. Anything else is a wrong leading dimension.
  const std::ptrdiff_t down = std::abs(row_stride);
  const std::ptrdiff_t across = std::abs(column_stride);
  const bool overlaps = (rows > 1 && down == 0) || (columns > 1 && across == 0) ||
                        (rows > 1 && columns > 1 && down / columns < across && across / rows < down);
  if (overlaps) {
    throw Error(fmt::format("{} is {} by {}, so its entries overlap with the strides {} and {}", name, rows,
                            columns, row_stride, column_stride));
  }
  return {values, rows, columns, row_stride, column_stride};
}

void check_bounds(int count, const double* lower, const double* upper, int base) {
  check_count("count", count);
  for (int k = 0; k < count; ++k) {
    if (lower && !(lower[k] < infinity))
      throw Error(fmt::format("{} is {}", entry("lower", k, base), lower[k]));
    if (upper && !(upper[k] > -infinity))
      throw Error(fmt::format("{} is {}", entry("upper", k, base), upper[k]));
  }
}

void check_no_repeats(std::span<const int> rows, std::span<const int> columns, int base) {
  std::vector<std::pair<int, int>> places(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) places[k] = {rows[k], columns[k]};
  std::ranges::sort(places);
  if (const auto twice = std::ranges::adjacent_find(places); twice != places.end())
    throw Error(fmt::format("the entry ({}, {}) is given twice", twice->first + base, twice->second + base));
}

std::vector<std::string> copy_names(int count, const char* const* names, int base) {
  std::vector<std::string> copies;
  for (const char* name : array("names", count, names)) {
    if (!name || *name == '\0')
      throw Error(fmt::format("{} is empty", entry("names", std::ssize(copies), base)));
    copies.emplace_back(name);
  }
  return copies;
}

}  // namespace bw::c
