#include "stress/nonlinear/formulas.hpp"

#include <fmt/format.h>

#include <array>

#include "core/expression_node.hpp"

namespace bw::stress {
namespace {

constexpr std::array operation_names = {
    "",      "sqrt", "exp",   "log",       "log10",    "sin",        "cos",      "tan",
    "asin",  "acos", "atan",  "sinh",      "cosh",     "tanh",       "asinh",    "acosh",
    "atanh", "abs",  "floor", "ceil",      "truncate", "product",    "quotient", "power",
    "atan2", "min",  "max",   "remainder", "less",     "less_equal", "equal",    "if_else"};
static_assert(operation_names.size() == static_cast<std::size_t>(Operation::if_else) + 1);

std::string formula(const Expression& sum) {
  std::vector<std::string> terms;
  terms.reserve(sum.linear.size());
  for (const auto& [j, a] : sum.linear) terms.push_back(fmt::format("{:+}*x{}", a, j));
  for (const auto& [i, j, a] : sum.quadratic) terms.push_back(fmt::format("{:+}*x{}*x{}", a, i, j));
  for (const auto& [node, a] : sum.nonlinear) {
    std::vector<std::string> arguments;
    for (const Expression& argument : node->arguments) arguments.push_back(formula(argument));
    terms.push_back(fmt::format("{:+}*{}({})", a, operation_names.at(static_cast<int>(node->operation)),
                                fmt::join(arguments, ", ")));
  }
  if (sum.constant != 0 || terms.empty()) terms.push_back(fmt::format("{:+}", sum.constant));
  return fmt::format("{}", fmt::join(terms, " "));
}

}  // namespace

std::string as_formulas(const Model& model) {
  std::string text = fmt::format("{} {}\n", model.sense() == Sense::maximize ? "maximize" : "minimize",
                                 formula(model.objective()));
  for (const Constraint& row : model.constraints()) {
    if (row.when) text += fmt::format("if x{} = {:d}: ", row.when->binary.index, row.when->value);
    text += fmt::format("{} <= {} <= {}\n", row.lower, formula(row.body), row.upper);
  }
  for (int j = 0; const Column& column : model.variables()) {
    text += fmt::format("{} <= x{} <= {}{}\n", column.lower, j++, column.upper,
                        column.type == VariableType::integer ? ", integer" : "");
  }
  return text;
}

}  // namespace bw::stress
