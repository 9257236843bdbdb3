// Checks the caller's arrays and copies them into a Problem. Each function throws Error.
#pragma once

#include "branchwork/qp.hpp"
#include "core/problem.hpp"
#include "qp/basics/settings.hpp"

namespace bw::qp {

Problem to_problem(const DenseQp& qp, double infinite_bound);
Problem to_problem(const SparseQp& qp, double infinite_bound);

// `values` must be empty or hold `size` finite numbers.
void check_vector(std::string_view name, std::span<const double> values, std::size_t size);
void check_size(std::string_view name, std::size_t size, std::size_t expected);
// Also turns huge bounds into infinite ones.
void check_bounds(std::string_view kind, int index, double infinite_bound, double& lower, double& upper);
// The same product, with its results checked.
HessianProduct checked(const HessianProduct& product);

}  // namespace bw::qp
