#pragma once

#include "core/context.hpp"
#include "core/sparse_matrix.hpp"
#include "qp/basics/settings.hpp"

namespace bw::qp {

// The symmetric matrix behind a product, from its n columns; nothing if the product or a limit stops it.
std::optional<SparseMatrix> form_hessian(int n, const HessianProduct& product, const Limits& limits);

}  // namespace bw::qp
