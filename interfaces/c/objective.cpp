#include <fmt/core.h>

#include <cmath>

#include "interfaces/c/solver.hpp"
#include "qp/api/matrices.hpp"

using namespace bw;
using namespace bw::c;

namespace {

// ½xᵀHx has the term H(i, j) for each pair i < j, and half of H(j, j) for each square.
void replace_hessian(Parts& parts, const SparseMatrix& h) {
  std::vector<QuadraticTerm> terms;
  for (int j = 0; j < h.columns(); ++j) {
    for (int e = h.start[j]; e < h.start[j + 1] && h.index[e] <= j; ++e)
      terms.push_back({h.index[e], j, h.index[e] == j ? h.value[e] / 2 : h.value[e]});
  }
  parts.objective.quadratic = std::move(terms);
  parts.hessian_stopped = false;
}

void set_symmetric(bw_solver& self, std::span<const Triplet> entries) {
  const int n = self.variables().size;
  replace_hessian(self.parts, qp::symmetric_hessian(SparseMatrix::from_triplets(n, n, entries), self.base));
}

void check_rows(std::string_view name, int rows, int variables) {
  if (rows > variables)
    throw Error(fmt::format("the {} has {} rows for {} variables", name, rows, variables));
}

}  // namespace

bw_code bw_set_sense(bw_solver* solver, bw_sense sense) {
  return change(solver, [&](bw_solver& self) {
    check_constant("sense", sense, BW_MAXIMIZE);
    self.parts.sense = sense == BW_MAXIMIZE ? Sense::maximize : Sense::minimize;
  });
}

bw_code bw_set_constant(bw_solver* solver, double constant) {
  return change(solver, [&](bw_solver& self) {
    if (!std::isfinite(constant)) throw Error(fmt::format("the constant is {}", constant));
    self.parts.objective.constant = constant;
  });
}

bw_code bw_set_costs(bw_solver* solver, int count, const int* indices, const double* costs) {
  return change(solver, [&](bw_solver& self) {
    const std::vector<int> chosen = self.variables().chosen(count, indices);
    finite("costs", count, costs, self.base);
    for (int k = 0; k < count; ++k) self.parts.costs[chosen[k]] = costs[k];
  });
}

bw_code bw_set_hessian(bw_solver* solver, int count, const int* rows, const int* columns,
                       const double* values) {
  return change(solver, [&](bw_solver& self) {
    const std::vector<int> i = self.variables().listed("rows", count, rows);
    const std::vector<int> j = self.variables().listed("columns", count, columns);
    finite("values", count, values, self.base);
    std::vector<Triplet> entries(count);
    for (int k = 0; k < count; ++k) entries[k] = {i[k], j[k], values[k]};
    set_symmetric(self, entries);
  });
}

bw_code bw_set_dense_hessian(bw_solver* solver, int order, const double* h, ptrdiff_t row_stride,
                             ptrdiff_t column_stride) {
  return change(solver, [&](bw_solver& self) {
    check_rows("hessian", order, self.variables().size);
    const MatrixView matrix = dense("hessian", h, order, order, row_stride, column_stride);
    set_symmetric(self, qp::read_entries("hessian", matrix, self.base));
  });
}

bw_code bw_set_hessian_factor(bw_solver* solver, int rows, const double* r, ptrdiff_t row_stride,
                              ptrdiff_t column_stride) {
  return change(solver, [&](bw_solver& self) {
    const int n = self.variables().size;
    check_rows("factor", rows, n);
    const std::vector<Triplet> entries =
        qp::read_entries("factor", dense("factor", r, rows, n, row_stride, column_stride), self.base);
    replace_hessian(self.parts,
                    qp::hessian_of_factor(SparseMatrix::from_triplets(rows, n, entries), self.base));
  });
}

bw_code bw_set_hessian_product(bw_solver* solver, bw_hessian_product* product, void* data) {
  return change(solver, [&](bw_solver& self) {
    if (!product) throw Error("product is null");
    const int n = self.variables().size;
    std::vector<Triplet> entries;
    std::vector<double> unit(n);
    std::vector<double> column;
    for (int j = 0; j < n; ++j) {
      column.assign(n, 0);
      unit[j] = 1;
      const int answer = product(n, unit.data(), column.data(), data);
      if (answer < 0) {
        self.parts.hessian_stopped = true;
        return;
      }
      if (answer > 0) throw Error(fmt::format("the Hessian's product gave up at column {}", j + self.base));
      unit[j] = 0;
      for (int i = 0; i < n; ++i) {
        if (!std::isfinite(column[i]))
          throw Error(fmt::format("hessian({}, {}) is {}", i + self.base, j + self.base, column[i]));
        if (column[i] != 0) entries.push_back({i, j, column[i]});
      }
    }
    set_symmetric(self, entries);
  });
}
