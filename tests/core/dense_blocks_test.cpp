#include <gtest/gtest.h>

#include <cmath>

#include "core/kernels/blocks.hpp"
#include "core/linalg/dense_lu.hpp"
#include "core/numerics.hpp"

namespace bw {
namespace {

// Small whole numbers, so that every order of summation gives the same result.
std::vector<double> whole_numbers(Random& random, int count) {
  std::vector<double> values(count);
  for (double& value : values) value = random.between(-4, 4);
  return values;
}

std::vector<int> ascending_places(Random& random, int count) {
  std::vector<int> places;
  for (int k = 0, next = 0; k < count; ++k) {
    next += random.below(6) == 0 ? 1 : 0;
    places.push_back(next++);
  }
  return places;
}

TEST(BlockKernels, ProductsMatchPlainLoopsOnEveryInstructionSet) {
  std::vector<double> scratch(kernels::product_scratch);
  for (const kernels::BlockTable* table : kernels::all_block_tables()) {
    for (int seed = 0; seed < 40; ++seed) {
      Random random(seed);
      const int rows = random.between(1, 110);
      const int columns = seed == 0 ? kernels::widest_block : random.between(1, 20);
      const int depth = seed == 0 ? kernels::widest_block : random.between(1, 9);
      const std::vector<double> a = whole_numbers(random, rows * depth);
      const std::vector<double> b = whole_numbers(random, columns * depth);
      const std::vector<double> scale = whole_numbers(random, depth);
      const std::vector<int> row_place = ascending_places(random, rows);
      const std::vector<int> column_place = ascending_places(random, columns);
      const int stride = row_place.back() + 1;
      std::vector<double> c = whole_numbers(random, stride * (column_place.back() + 1));
      std::vector<double> expected = c;
      for (int j = 0; j < columns; ++j) {
        for (int i = 0; i < rows; ++i) {
          for (int k = 0; k < depth; ++k)
            expected[column_place[j] * stride + row_place[i]] -=
                a[k * rows + i] * scale[k] * b[k * columns + j];
        }
      }
      table->subtract_product({.rows = rows,
                               .columns = columns,
                               .depth = depth,
                               .a = a.data(),
                               .a_stride = rows,
                               .b = b.data(),
                               .b_stride = columns,
                               .scale = scale.data(),
                               .c = c.data(),
                               .c_stride = stride,
                               .row_place = row_place.data(),
                               .column_place = column_place.data()},
                              scratch.data());
      ASSERT_EQ(c, expected) << seed;
    }
  }
}

TEST(BlockKernels, SolvesMatchPlainLoopsOnEveryInstructionSet) {
  for (const kernels::BlockTable* table : kernels::all_block_tables()) {
    for (int seed = 0; seed < 30; ++seed) {
      Random random(seed);
      const int rows = random.between(1, 70);
      const int columns = random.between(1, 9);
      std::vector<double> a = whole_numbers(random, rows * columns);
      const std::vector<double> x = whole_numbers(random, columns);
      const std::vector<double> y = whole_numbers(random, rows);
      const std::vector<double> weights = whole_numbers(random, columns * columns);
      std::vector<double> less_columns = y;
      std::vector<double> less_dots = x;
      std::vector<double> substituted = a;
      table->subtract_columns(a.data(), rows, rows, columns, x.data(), less_columns.data());
      table->subtract_dots(a.data(), rows, rows, columns, y.data(), less_dots.data());
      table->substitute_columns(substituted.data(), rows, rows, columns, weights.data(), x.data());
      for (int j = 0; j < columns; ++j) {
        for (int i = 0; i < rows; ++i) {
          double& entry = a[j * rows + i];
          less_columns[i] += entry * x[j];
          less_dots[j] += entry * y[i];
          for (int k = 0; k < j; ++k) entry -= weights[j * columns + k] * a[k * rows + i];
          entry *= x[j];
        }
      }
      ASSERT_EQ(less_columns, y) << seed;
      ASSERT_EQ(less_dots, x) << seed;
      ASSERT_EQ(substituted, a) << seed;
    }
  }
}

TEST(DenseLu, FindsThePlantedRankAndReproducesItsColumns) {
  linalg::DenseLu lu;
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const int rows = random.between(1, 130);
    const int columns = random.between(1, 130);
    // Every third column repeats the one before it.
    std::vector<std::vector<double>> matrix(columns, std::vector<double>(rows));
    lu.reset(rows, columns);
    for (int j = 0; j < columns; ++j) {
      for (int i = 0; i < rows; ++i) matrix[j][i] = j % 3 == 2 ? 2 * matrix[j - 1][i] : random.uniform(-1, 1);
      std::ranges::copy(matrix[j], lu.column(j));
    }
    const int rank = lu.factorize(1e-8);
    ASSERT_EQ(rank, std::min(rows, columns - columns / 3)) << seed;
    for (int j = 0; j < rank; ++j) {
      for (int i = 0; i < rows; ++i) {
        double sum = 0;
        for (int k = 0; k <= std::min(i, j); ++k) sum += (k == i ? 1 : lu.column(k)[i]) * lu.column(j)[k];
        ASSERT_NEAR(sum, matrix[lu.column_order()[j]][lu.row_order()[i]], 1e-11) << seed;
      }
    }
  }
}

}  // namespace
}  // namespace bw
