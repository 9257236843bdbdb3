// CPLEX LP, kept to what the other solvers read as well.
#include <algorithm>
#include <array>
#include <cmath>

#include "core/io/draft.hpp"
#include "core/io/formats.hpp"
#include "core/io/lp_lexer.hpp"
#include "core/io/writer.hpp"

namespace bw::io {
namespace {

std::string legal_lp_name(std::string name) {
  constexpr std::array reserved = {"st",      "s.t.",    "st.",      "subject",  "such",     "bound",
                                   "bounds",  "gen",     "general",  "generals", "integer",  "integers",
                                   "bin",     "binary",  "binaries", "semi",     "semis",    "sos",
                                   "end",     "free",    "min",      "max",      "minimize", "maximize",
                                   "minimum", "maximum", "lazy",     "user",     "pwlobj"};
  const bool typeset = is_typeset(name);
  for (char& c : name) {
    if (typeset && (c & 0x80) != 0) c = '_';
    if (is_blank(c) || std::string_view("+-*/^<>=:\\").find(c) != std::string_view::npos) c = '_';
    if (c == '[' || c == ']') c = c == '[' ? '(' : ')';
  }
  const std::string lower = lower_case(name);
  const bool like_number =
      is_digit(name[0]) || name[0] == '.' || lower.starts_with("inf") || lower.starts_with("nan");
  return like_number || name == constant_variable || std::ranges::count(reserved, lower) > 0 ? "_" + name
                                                                                             : name;
}

class LpWriter {
 public:
  explicit LpWriter(const Model& model)
      : model_(model), columns_(UniqueNames(legal_lp_name).claim_all(model.variables())) {}

  std::string write() && {
    write_objective();
    text_ += "Subject To\n";
    for (const Constraint& row : model_.constraints()) write_constraint(row);
    text_ += "Bounds\n";
    for (std::size_t j = 0; j < columns_.size(); ++j) write_bounds(model_.variables()[j], columns_[j]);
    if (model_.objective().constant != 0) append(text_, " {} = 1\n", constant_variable);
    write_list("General", is_integer);
    write_list("Semi-Continuous", is_semi);
    write_sets();
    text_ += "End\n";
    return std::move(text_);
  }

 private:
  // Some readers limit the length of a line.
  void wrap() {
    if (text_.size() - (text_.rfind('\n') + 1) > 90) text_ += "\n ";
  }

  void term(double value, std::string_view name) {
    wrap();
    append(text_, " {} {} {}", value < 0 ? '-' : '+', std::abs(value), name);
  }

  void write_quadratic(const std::vector<QuadraticTerm>& terms, double factor) {
    text_ += " + [";
    for (const auto& [first, second, value] : terms) {
      term(factor * value, columns_[first]);
      text_ += first == second ? "^2" : " * " + columns_[second];
    }
    text_ += " ]";
  }

  // Every variable appears in the objective, so that a reader meets them in the model's order.
  void write_objective() {
    const Expression& objective = model_.objective();
    append(text_, "{}\n {}:", model_.sense() == Sense::minimize ? "Minimize" : "Maximize",
           row_names_.claim("obj"));
    std::vector<double> costs(columns_.size());
    for (const auto& [j, value] : objective.linear) costs[j] = value;
    for (std::size_t j = 0; j < costs.size(); ++j) term(costs[j], columns_[j]);
    if (objective.constant != 0) term(objective.constant, constant_variable);
    if (!objective.quadratic.empty()) {
      write_quadratic(objective.quadratic, 2);
      text_ += " / 2";
    }
    text_ += '\n';
  }

  // The format has no ranged row that all readers take, so one becomes two.
  void write_constraint(const Constraint& row) {
    if (row.lower == row.upper) return write_row(row, row.name, "=", row.lower);
    if (row.upper == infinity) return write_row(row, row.name, ">=", std::max(row.lower, -1e30));
    if (row.lower == -infinity) return write_row(row, row.name, "<=", row.upper);
    write_row(row, row.name + "_lower", ">=", row.lower);
    write_row(row, row.name + "_upper", "<=", row.upper);
  }

  void write_row(const Constraint& row, const std::string& name, std::string_view relation, double side) {
    append(text_, " {}:", row_names_.claim(name));
    if (row.when) append(text_, " {} = {} ->", columns_[row.when->binary.index], row.when->value ? 1 : 0);
    for (const auto& [j, value] : row.body.linear) term(value, columns_[j]);
    if (!row.body.quadratic.empty()) {
      write_quadratic(row.body.quadratic, 1);
    } else if (row.body.linear.empty() && !columns_.empty()) {
      term(0, columns_[0]);
    }
    append(text_, " {} {}\n", relation, side);
  }

  void write_bounds(const Column& column, const std::string& name) {
    if (column.lower == column.upper) {
      append(text_, " {} = {}\n", name, column.lower);
    } else if (column.upper < infinity) {
      append(text_, " {} <= {} <= {}\n", column.lower, name, column.upper);
    } else if (column.lower == -infinity) {
      append(text_, " {} free\n", name);
    } else if (column.lower != 0) {
      append(text_, " {} >= {}\n", name, column.lower);
    }
  }

  void write_list(std::string_view section, bool (*belongs)(VariableType)) {
    if (std::ranges::none_of(model_.variables(), belongs, &Column::type)) return;
    append(text_, "{}\n", section);
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      if (!belongs(model_.variables()[j].type)) continue;
      wrap();
      append(text_, " {}", columns_[j]);
    }
    text_ += '\n';
  }

  void write_sets() {
    if (!model_.special_ordered_sets().empty()) text_ += "SOS\n";
    for (const SpecialOrderedSet& set : model_.special_ordered_sets()) {
      append(text_, " {}: S{}::", row_names_.claim(set.name), set.order);
      for (const auto& [variable, weight] : set.members) {
        wrap();
        append(text_, " {}:{}", columns_[variable.index], weight);
      }
      text_ += '\n';
    }
  }

  const Model& model_;
  std::vector<std::string> columns_;
  UniqueNames row_names_{legal_lp_name};
  std::string text_;
};

}  // namespace

std::string format_lp(const Model& model) { return LpWriter(model).write(); }

}  // namespace bw::io
