#include "core/sparse_matrix.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <set>

#include "core/numerics.hpp"

namespace bw::testing {
namespace {

TEST(SparseMatrix, ALargeOneIsTransposedWhetherItIsBandedOrScattered) {
  constexpr int size = 50'000;
  for (const int band : {20, size}) {
    Random random(1);
    SparseMatrix matrix{.rows = size};
    for (int j = 0; j < size; ++j) {
      std::set<int> rows;
      while (rows.size() < 10) rows.insert((j + random.below(band)) % size);
      std::vector<double> values(rows.size());
      std::iota(values.begin(), values.end(), j);
      matrix.append_column(std::vector(rows.begin(), rows.end()), values);
    }
    const SparseMatrix again = matrix.transposed().transposed();
    EXPECT_TRUE(again.start == matrix.start && again.index == matrix.index && again.value == matrix.value)
        << band;
  }
}

}  // namespace
}  // namespace bw::testing
