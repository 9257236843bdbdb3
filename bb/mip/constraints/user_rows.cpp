#include "bb/mip/constraints/user_rows.hpp"

#include <fmt/core.h>

#include <cmath>

namespace bw::mip {

void check_user_row(const Constraint& row, int variables, std::string_view kind) {
  if (!row.body.is_linear() || row.when)
    throw Error(fmt::format("{} must be linear and unconditional", kind));
  if (std::isnan(row.lower) || std::isnan(row.upper) || !std::isfinite(row.body.constant)) {
    throw Error(fmt::format("{} has a bound that is not a number", kind));
  }
  for (const auto& [j, a] : row.body.linear) {
    if (j < 0 || j >= variables)
      throw Error(fmt::format("{}: variable {} is not one of the model's {}", kind, j, variables));
    if (!std::isfinite(a)) throw Error(fmt::format("{}: the coefficient of variable {} is {}", kind, j, a));
  }
}

void append_user_rows(std::span<const Constraint> rows, int variables, std::string_view kind,
                      RowBatch& batch) {
  for (const Constraint& row : rows) {
    check_user_row(row, variables, kind);
    std::vector<Triplet> entries;
    entries.reserve(row.body.linear.size());
    for (const auto& [j, a] : row.body.linear) entries.push_back({j, 0, a});
    const SparseMatrix merged = SparseMatrix::from_triplets(variables, 1, entries);
    batch.coefficients.append_column(merged.index, merged.value);
    batch.lower.push_back(row.lower - row.body.constant);
    batch.upper.push_back(row.upper - row.body.constant);
  }
}

}  // namespace bw::mip
