#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "nlp/functions/differences.hpp"

namespace bw::nlp {
namespace {

bool is_defined(Evaluation outcome) {
  if (outcome == Evaluation::stop) throw Stopped{Status::interrupted};
  return outcome == Evaluation::done;
}

DifferenceSettings difference_settings(const Problem& linear, const Options& options) {
  const double precision = options.function_precision;
  const double forward = options.forward_difference_interval;
  const double central = options.central_difference_interval;
  return {linear.lower, linear.upper, forward > 0 ? forward : std::sqrt(precision),
          central > 0 ? central : std::cbrt(precision), precision};
}

VectorFunction objective_as_row(const NonlinearFunctions& callbacks, const std::vector<int>& variables) {
  VectorFunction row{.call = {}, .pattern = {}, .rows = 1};
  for (const int j : variables) row.pattern.push_back({0, j});
  row.call = [&callbacks, variables](std::span<const double> x, std::span<double> value,
                                     std::span<double> entries) {
    std::vector<double> gradient(entries.empty() ? 0 : x.size(), entries.empty() ? 0 : entries[0]);
    if (!is_defined(callbacks.objective(x, value[0], gradient))) return false;
    for (std::size_t k = 0; k < entries.size(); ++k) entries[k] = gradient[variables[k]];
    return std::isfinite(value[0]);
  };
  return row;
}

VectorFunction constraints_as_rows(const NonlinearFunctions& callbacks, int rows) {
  const auto call = [&callbacks](std::span<const double> x, std::span<double> values,
                                 std::span<double> jacobian) {
    std::ranges::fill(values, 0);
    return is_defined(callbacks.constraints(x, values, jacobian)) &&
           std::ranges::all_of(callbacks.jacobian_pattern,
                               [&](MatrixEntry entry) { return std::isfinite(values[entry.row]); });
  };
  return {call, callbacks.jacobian_pattern, rows};
}

class CallbackFunctions final : public Functions {
 public:
  CallbackFunctions(const Model& model, const NonlinearFunctions& callbacks, const Program& program,
                    const Options& options)
      : model_(model),
        callbacks_(callbacks),
        objective_variables_(program.objective_variables),
        objective_(objective_as_row(callbacks, objective_variables_),
                   difference_settings(program.linear, options)),
        constraints_(constraints_as_rows(callbacks, program.rows()),
                     difference_settings(program.linear, options)),
        check_(options.derivative_check),
        first_checked_(options.derivative_check_first),
        last_checked_(options.derivative_check_last) {}

  std::unique_ptr<Functions> clone() const override { return std::make_unique<CallbackFunctions>(*this); }

  void evaluate(std::span<const double> x, Derivatives wanted, const Limits& limits,
                FunctionValues& values) override {
    std::vector<double> entries(objective_variables_.size());
    values.objective = 0;
    const bool defined =
        (!callbacks_.constraints || constraints_.evaluate(x, wanted, limits, values.rows, values.jacobian)) &&
        (!callbacks_.objective || objective_.evaluate(x, wanted, limits, {&values.objective, 1}, entries));
    if (!defined) values.objective = std::nan("");
    for (std::size_t k = 0; k < entries.size(); ++k) values.gradient[objective_variables_[k]] = entries[k];
  }

  void hessian(std::span<const double> x, double objective_weight, std::span<const double> row_weights,
               std::span<double> entries) override {
    std::ranges::fill(entries, 0);
    if (!is_defined(callbacks_.hessian(x, objective_weight, row_weights, entries)))
      std::ranges::fill(entries, std::nan(""));
  }

  bool estimates() const override { return objective_.estimates() || constraints_.estimates(); }

  std::string find_wrong_derivative(std::span<const double> x, const Context& context) override {
    if (check_ == DerivativeCheck::none) return {};
    const std::string in_rows =
        callbacks_.constraints ? check(constraints_, DerivativeCheck::constraints, x, context) : "";
    const std::string in_objective =
        callbacks_.objective ? check(objective_, DerivativeCheck::objective, x, context) : "";
    return in_rows.empty() ? in_objective : in_rows;
  }

 private:
  // A cheap check that fails is followed by a full one, which either names the entry or clears them all.
  std::string check(Differences& function, DerivativeCheck part, std::span<const double> x,
                    const Context& context) {
    const bool by_entry = check_ == part || check_ == DerivativeCheck::full;
    if (!by_entry && (check_ != DerivativeCheck::cheap || function.passes_cheap_check(x, context.limits)))
      return {};
    const int last = by_entry ? last_checked_ : static_cast<int>(x.size());
    std::string first_message;
    for (const auto& [entry, given, estimate] :
         function.wrong_entries(x, by_entry ? first_checked_ : 0, last, context.limits)) {
      const std::string row = part == DerivativeCheck::objective
                                  ? "the objective"
                                  : "constraint " + model_.constraints()[entry.row].name;
      const std::string message = fmt::format(
          "the derivative of {} with respect to {} is given as {:.8g}, but differences give {:.8g}", row,
          model_.variables()[entry.column].name, given, estimate);
      context.log.print(LogLevel::progress, "Derivative check: {}", message);
      if (first_message.empty()) first_message = message;
    }
    return first_message;
  }

  const Model& model_;
  const NonlinearFunctions& callbacks_;
  std::vector<int> objective_variables_;
  Differences objective_;
  Differences constraints_;
  DerivativeCheck check_;
  int first_checked_;
  int last_checked_;
};

void check_pattern(std::string_view name, std::span<const MatrixEntry> pattern, int rows, int columns,
                   bool symmetric) {
  std::vector<std::pair<int, int>> sorted;
  for (const auto& [row, column] : pattern) {
    if (row < 0 || row >= rows || column < 0 || column >= columns) {
      throw Error(fmt::format("{}: the entry ({}, {}) lies outside {} rows and {} columns", name, row, column,
                              rows, columns));
    }
    sorted.push_back(symmetric && row < column ? std::pair(column, row) : std::pair(row, column));
  }
  std::ranges::sort(sorted);
  if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end()) {
    throw Error(fmt::format("{}: the entry ({}, {}) is there twice", name, twice->first, twice->second));
  }
}

std::vector<int> objective_variables(const NonlinearFunctions& callbacks, int n) {
  if (!callbacks.objective) return {};
  std::vector<int> variables(callbacks.objective_variables.empty() ? n : 0);
  std::iota(variables.begin(), variables.end(), 0);
  std::vector<MatrixEntry> as_row;
  for (const Variable variable : callbacks.objective_variables) {
    variables.push_back(variable.index);
    as_row.push_back({0, variable.index});
  }
  check_pattern("objective_variables", as_row, 1, n, false);
  return variables;
}

}  // namespace

Program make_program(const Model& model, const NonlinearFunctions& callbacks, const Options& options) {
  if (!has_callbacks(callbacks)) return make_program(model, options);
  if (!model.objective().is_linear()) throw Error("the objective: a model with callbacks must be linear");
  for (const Constraint& constraint : model.constraints()) {
    if (!constraint.body.is_linear())
      throw Error(fmt::format("constraint {}: a model with callbacks must be linear", constraint.name));
  }
  if (!callbacks.constraints != callbacks.jacobian_pattern.empty()) {
    throw Error("the constraints callback and jacobian_pattern must be given together");
  }
  if (options.hessian == HessianKind::exact && !callbacks.hessian) {
    throw Error("the option hessian is exact, but there is no hessian callback");
  }
  Program program{to_problem(model, options.infinite_bound), model.sense() == Sense::maximize ? -1.0 : 1.0};
  program.linear.hessian = {};
  const int n = program.variables();
  check_pattern("jacobian_pattern", callbacks.jacobian_pattern, program.rows(), n, false);
  check_pattern("hessian_pattern", callbacks.hessian_pattern, n, n, true);
  program.objective_variables = objective_variables(callbacks, n);
  program.jacobian_pattern = callbacks.jacobian_pattern;
  program.has_hessian = static_cast<bool>(callbacks.hessian);
  if (program.has_hessian) program.hessian_pattern = callbacks.hessian_pattern;
  program.functions = std::make_shared<CallbackFunctions>(model, callbacks, program, options);
  return program;
}

}  // namespace bw::nlp
