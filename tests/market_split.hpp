#pragma once

#include <random>

#include "branchwork/model.hpp"

namespace bw::testing {

// Market split (Cornuéjols and Dawande): split each row's weights in half as nearly as possible. The
// tree has thousands of nodes with 3 rows, and too many for any test with 6.
inline Model market_split(int rows) {
  std::mt19937 random(rows);
  Model model;
  const int items = 10 * (rows - 1);
  for (int j = 0; j < items; ++j) model.add_binary("");
  Expression misses;
  for (int i = 0; i < rows; ++i) {
    const Variable over = model.add_continuous("");
    const Variable under = model.add_continuous("");
    Expression share = under - over;
    int total = 0;
    for (int j = 0; j < items; ++j) {
      const int weight = static_cast<int>(random() % 100);
      share += weight * Variable{j};
      total += weight;
    }
    model.add_constraint(share == (total >> 1));
    misses += over + under;
  }
  model.minimize(misses);
  return model;
}

}  // namespace bw::testing
