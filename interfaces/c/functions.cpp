// Nonlinear functions that are computed by the caller's code.
#include "interfaces/c/solver.hpp"

using namespace bw;
using namespace bw::c;

namespace {

static_assert(BW_EVALUATION_STOP == static_cast<int>(Evaluation::stop));

Evaluation to_evaluation(bw_evaluation returned) {
  check_constant("what a nonlinear function returned", returned, BW_EVALUATION_STOP);
  return static_cast<Evaluation>(returned);
}

double* or_null(std::span<double> derivatives) { return derivatives.empty() ? nullptr : derivatives.data(); }

std::vector<MatrixEntry> to_pattern(std::span<const int> rows, std::span<const int> columns, int base) {
  check_no_repeats(rows, columns, base);
  std::vector<MatrixEntry> pattern(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) pattern[k] = {rows[k], columns[k]};
  return pattern;
}

}  // namespace

bw_code bw_set_objective_function(bw_solver* solver, int count, const int* indices,
                                  bw_objective_function* function, void* data) {
  return change(solver, [&](bw_solver& self) {
    std::vector<Variable> variables;
    for (const int j : self.variables().distinct(function ? count : 0, indices)) variables.push_back({j});
    NonlinearFunctions& functions = self.parts.functions;
    functions.objective_variables = std::move(variables);
    functions.objective = nullptr;
    if (!function) return;
    functions.objective = [=](std::span<const double> x, double& value, std::span<double> gradient) {
      return to_evaluation(function(std::ssize(x), x.data(), &value, or_null(gradient), data));
    };
  });
}

bw_code bw_set_constraint_function(bw_solver* solver, int count, const int* rows, const int* columns,
                                   bw_constraint_function* function, void* data) {
  return change(solver, [&](bw_solver& self) {
    if (function && count == 0) throw Error("a constraint function needs a pattern");
    const std::vector<int> i = self.constraints().listed("rows", function ? count : 0, rows);
    const std::vector<int> j = self.variables().listed("columns", function ? count : 0, columns);
    NonlinearFunctions& functions = self.parts.functions;
    functions.jacobian_pattern = to_pattern(i, j, self.base);
    functions.constraints = nullptr;
    if (!function) return;
    functions.constraints = [=](std::span<const double> x, std::span<double> values,
                                std::span<double> jacobian) {
      return to_evaluation(function(std::ssize(x), x.data(), std::ssize(values), values.data(),
                                    std::ssize(jacobian), or_null(jacobian), data));
    };
  });
}

bw_code bw_set_hessian_function(bw_solver* solver, int count, const int* rows, const int* columns,
                                bw_hessian_function* function, void* data) {
  return change(solver, [&](bw_solver& self) {
    std::vector<int> i = self.variables().listed("rows", function ? count : 0, rows);
    std::vector<int> j = self.variables().listed("columns", function ? count : 0, columns);
    for (std::size_t k = 0; k < i.size(); ++k) {
      if (i[k] < j[k]) std::swap(i[k], j[k]);
    }
    NonlinearFunctions& functions = self.parts.functions;
    functions.hessian_pattern = to_pattern(i, j, self.base);
    functions.hessian = nullptr;
    if (!function) return;
    functions.hessian = [=](std::span<const double> x, double objective_weight,
                            std::span<const double> weights, std::span<double> entries) {
      return to_evaluation(function(std::ssize(x), x.data(), objective_weight, std::ssize(weights),
                                    weights.data(), std::ssize(entries), entries.data(), data));
    };
  });
}
