// Checks and copies the caller's matrices. Each function throws Error, and its message counts rows and
// columns from `base`.
#pragma once

#include "branchwork/matrix_view.hpp"
#include "core/sparse_matrix.hpp"

namespace bw::qp {

// The nonzeros, counted from 0.
std::vector<Triplet> read_entries(std::string_view name, const MatrixView& matrix, int base = 0);
std::vector<Triplet> read_entries(std::string_view name, const SparseMatrixView& matrix);

// The whole matrix from either triangle, or from both if they agree but for rounding.
SparseMatrix symmetric_hessian(const SparseMatrix& given, int base = 0);

// RᵀR for an upper trapezoidal R.
SparseMatrix hessian_of_factor(const SparseMatrix& factor, int base = 0);

}  // namespace bw::qp
