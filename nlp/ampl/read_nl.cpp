#include "nlp/ampl/read_nl.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include "branchwork/io.hpp"
#include "core/floating_point.hpp"
#include "core/io/files.hpp"
#include "core/io/limits.hpp"
#include "core/io/text.hpp"
#include "nlp/ampl/read_expression.hpp"
#include "nlp/expressions/polynomials.hpp"

namespace bw {
namespace nlp {
namespace {

// Beyond this, a quadratic model is better left as the sum of products that it was written as.
constexpr double most_multiplied_terms = 2e7;

struct NlNames {
  std::vector<std::string> variables;
  std::vector<std::string> constraints;
};

class Reader {
 public:
  Reader(std::string_view contents, const std::string& name, std::optional<int> objective_number)
      : name_(name), scanner_(contents, name), objective_number_(objective_number) {}

  NlFile read(const NlNames& names) {
    read_header();
    while (!scanner_.at_end()) read_segment(scanner_.letter());
    if (!columns_.empty() && !has_variable_bounds_) scanner_.fail("the variables' bounds are missing");
    if (!rows_.empty() && !has_row_bounds_) scanner_.fail("the constraints' bounds are missing");
    if (lacks_linear_terms()) scanner_.fail("the file has fewer linear terms than its header says");
    if (file_.objective && !has_objective_ && linear_terms_missing_ > 0)
      scanner_.fail("the objective is missing");
    try {
      multiply_out();
      build_model(names);
    } catch (const Error& error) {
      throw Error(fmt::format("{}: {}", name_, error.what()));
    }
    return std::move(file_);
  }

 private:
  // A file that is cut short lacks linear terms. But some writers count the variables of a row's expression
  // and list none of them; they write no column lengths, and their bounds come before the expressions.
  bool lacks_linear_terms() const {
    if (linear_terms_missing_ <= 0) return false;
    if (has_column_lengths_ || !(bounds_came_first_ || has_linear_parts_)) return true;
    return symbols_.occurrences < linear_terms_missing_;
  }

  // Missing counts are zero. Each counted thing takes at least a byte, which bounds what is allocated.
  std::vector<int> read_counts(std::size_t least, bool bounded = true) {
    std::vector<int> counts;
    scanner_.next_line();
    for (const double count : scanner_.line_of_numbers(least)) {
      if (count < 0 || count != std::floor(count)) scanner_.fail(fmt::format("{} is no count", count));
      if (count > io::most_items)
        scanner_.fail(fmt::format("the count {:.0f} is past the limit of {}", count, io::most_items));
      if (bounded && count > static_cast<double>(scanner_.bytes_left()))
        scanner_.fail(fmt::format("the file is too short to hold {:.0f} items", count));
      counts.push_back(static_cast<int>(count));
    }
    counts.resize(6);
    return counts;
  }

  void read_header_options() {
    const std::vector<double> numbers = scanner_.line_of_numbers(0);
    if (numbers.empty()) return;
    if (numbers[0] < 0 || numbers[0] > 9 || numbers[0] >= std::ssize(numbers)) {
      scanner_.fail("the first line does not hold the options that it announces");
    }
    const int count = static_cast<int>(numbers[0]);
    for (int k = 1; k <= count; ++k)
      file_.header_options.push_back(static_cast<int>(std::clamp(numbers[k], -1e9, 1e9)));
    if (count >= 2 && numbers[2] == 3 && std::ssize(numbers) > count + 1)
      file_.bound_tolerance = numbers[count + 1];
  }

  void read_header() {
    const char format = scanner_.letter();
    if (format != 'g' && format != 'b') scanner_.fail("a .nl file starts with g or b");
    read_header_options();
    const std::vector<int> sizes = read_counts(3);
    if (sizes[5] > 0) scanner_.fail("logical constraints are not supported");
    objectives_ = sizes[2];
    if (objective_number_ && (*objective_number_ < 0 || *objective_number_ > objectives_))
      scanner_.fail(
          fmt::format("there is no objective {} among the file's {}", *objective_number_, objectives_));
    const int chosen = objective_number_.value_or(std::min(objectives_, 1));
    file_.objective = chosen > 0 ? std::optional(chosen - 1) : std::nullopt;
    symbols_.variables = sizes[0];
    read_counts(2);  // Nonlinear and network rows are recognised by what they hold.
    read_counts(2);
    const std::vector<int> nonlinear = read_counts(2);
    const int arithmetic = read_counts(2)[2];
    const std::vector<int> discrete = read_counts(2);
    const std::vector<int> nonzeros = read_counts(2, false);
    linear_terms_missing_ = nonzeros[0] + nonzeros[1];
    read_counts(2, false);
    std::size_t defined = 0;
    for (const int count : read_counts(3)) defined += count;
    if (defined > scanner_.bytes_left()) scanner_.fail("the file cannot hold so many defined variables");
    if (defined > io::most_items) scanner_.fail("the file is past the limit on defined variables");
    columns_.resize(sizes[0]);
    rows_.resize(sizes[1]);
    symbols_.defined.resize(defined);
    mark_integers(nonlinear, discrete);
    if (format == 'g') return;
    if (arithmetic > 2) scanner_.fail("the file's arithmetic is not IEEE");
    scanner_.switch_to_binary(arithmetic == (std::endian::native == std::endian::little ? 2 : 1));
  }

  // Integrality is only recorded by position: last in each class of variables.
  void mark_integers(const std::vector<int>& nonlinear, const std::vector<int>& discrete) {
    const int n = symbols_.variables;
    const auto mark = [&](int end, int count) {
      if (count > 0 && (count > end || end > n)) scanner_.fail("the counts of integer variables do not fit");
      for (int j = end - count; j < end; ++j) columns_[j].type = VariableType::integer;
    };
    mark(nonlinear[2], discrete[2]);
    mark(nonlinear[0], discrete[3]);
    mark(nonlinear[1], discrete[4]);
    mark(n, discrete[0] + discrete[1]);
    first_binary_ = n - discrete[0] - discrete[1];
    end_of_binaries_ = n - discrete[1];
  }

  int variable() { return scanner_.index(symbols_.variables, "variable"); }
  int row() { return scanner_.index(static_cast<int>(rows_.size()), "constraint"); }

  void read_segment(char letter) {
    Expression ignored;  // Only one objective counts.
    switch (letter) {
      case 'C': {
        Expression& body = rows_[row()].body;
        body += read_expression(scanner_, symbols_);
        bounds_came_first_ = has_variable_bounds_;
        return;
      }
      case 'O': {
        const bool counts = scanner_.index(objectives_, "objective") == file_.objective;
        if (scanner_.integer() != 0 && counts) maximize_ = true;
        has_objective_ = has_objective_ || counts;
        (counts ? objective_ : ignored) += read_expression(scanner_, symbols_);
        return;
      }
      case 'J':
        return read_linear_part(rows_[row()].body);
      case 'G':
        return read_linear_part(scanner_.index(objectives_, "objective") == file_.objective ? objective_
                                                                                            : ignored);
      case 'V':
        return read_defined_variable();
      case 'r':
        for (Constraint& constraint : rows_) read_bounds(constraint.lower, constraint.upper);
        has_row_bounds_ = true;
        return;
      case 'b':
        for (Column& column : columns_) read_bounds(column.lower, column.upper);
        has_variable_bounds_ = true;
        return;
      case 'k':
      case 'K':
        for (int k = scanner_.count(); k > 0; --k) scanner_.integer();
        has_column_lengths_ = true;
        return;
      case 'x':
        for (int k = scanner_.count(); k > 0; --k) {
          Column& column = columns_[variable()];
          column.start = scanner_.real();
        }
        return;
      case 'd':
        for (int k = scanner_.count(); k > 0; --k) {
          row();
          scanner_.real();
        }
        return;
      case 'S':
        return read_suffix();
      case 'F':
        scanner_.fail("imported functions are not supported");
      default:
        scanner_.fail(
            fmt::format("no segment starts with the character of code {}", static_cast<int>(letter)));
    }
  }

  void read_linear_part(Expression& sum) {
    const int count = scanner_.count();
    linear_terms_missing_ -= count;
    has_linear_parts_ = true;
    for (int k = 0; k < count; ++k) sum.linear.push_back({variable(), scanner_.real()});
  }

  void read_defined_variable() {
    const int index =
        scanner_.index(symbols_.variables + static_cast<int>(symbols_.defined.size()), "variable");
    if (index < symbols_.variables) scanner_.fail(fmt::format("variable {} is no defined variable", index));
    const int count = scanner_.count();
    scanner_.integer();
    Expression sum;
    for (int k = 0; k < count; ++k) {
      const Expression term = symbols_.read(scanner_);
      sum += scanner_.real() * term;
    }
    sum += read_expression(scanner_, symbols_);
    symbols_.defined[index - symbols_.variables] = shareable(std::move(sum));
  }

  void read_bounds(double& lower, double& upper) {
    const char kind = scanner_.letter();
    if (kind == '5') scanner_.fail("complementarity constraints are not supported");
    if (kind < '0' || kind > '4') scanner_.fail("expected a kind of bound from 0 to 4");
    lower = kind == '1' || kind == '3' ? -infinity : io::as_bound(scanner_.real());
    upper = kind == '4' ? lower : kind == '2' || kind == '3' ? infinity : io::as_bound(scanner_.real());
  }

  void read_suffix() {
    const int kind = scanner_.integer();
    const int count = scanner_.count();
    const std::string name = scanner_.word();
    const bool on_variables = (kind & 3) == 0;
    for (int k = 0; k < count; ++k) {
      const int index = on_variables ? variable() : scanner_.integer();
      const double value = (kind & 4) != 0 ? scanner_.real() : scanner_.integer();
      if (on_variables) suffixes_[name][index] = value;
    }
  }

  // Rows that are linear in disguise always lose their nodes; the others only if none then remains.
  void multiply_out() {
    std::vector<Expression*> expressions = {&objective_};
    for (Constraint& constraint : rows_) expressions.push_back(&constraint.body);
    Polynomials polynomials;
    Polynomials::Shape all;
    for (const Expression* expression : expressions) {
      const Polynomials::Shape shape = polynomials.shape(*expression);
      all = {std::max(all.degree, shape.degree), all.terms + shape.terms};
    }
    const int degree = all.degree <= 2 && all.terms <= most_multiplied_terms ? 2 : 1;
    std::vector<Expression> replaced;  // Keeps the nodes alive that `polynomials` remembers.
    for (Expression* expression : expressions) {
      if (expression->nonlinear.empty() || polynomials.shape(*expression).degree > degree) continue;
      replaced.push_back(std::exchange(*expression, polynomials.multiplied_out(*expression)));
    }
  }

  // A user's sets are of order two if their number is negative; those that AMPL makes always are.
  void add_sets(const std::string& numbers, const std::string& weights, bool always_two) {
    std::map<double, SpecialOrderedSet> sets;
    for (const auto& [index, number] : suffixes_[numbers]) {
      if (number == 0) continue;
      sets[number].order = always_two || number < 0 ? 2 : 1;
      sets[number].members.push_back({Variable{index}, suffixes_[weights][index]});
    }
    for (auto& [number, set] : sets) file_.model.add_special_ordered_set(std::move(set));
  }

  void build_model(const NlNames& names) {
    Model& model = file_.model;
    for (const auto& [index, priority] : suffixes_["priority"]) columns_[index].priority = priority;
    for (int j = 0; j < symbols_.variables; ++j) {
      Column& column = columns_[j];
      if (j < std::ssize(names.variables)) column.name = names.variables[j];
      if (j >= first_binary_ && j < end_of_binaries_) {
        column.lower = std::max(column.lower, 0.0);
        column.upper = std::min(column.upper, 1.0);
      }
      model.add_variable(std::move(column));
    }
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (i < names.constraints.size()) rows_[i].name = names.constraints[i];
      model.add_constraint(std::move(rows_[i]));
    }
    maximize_ ? model.maximize(std::move(objective_)) : model.minimize(std::move(objective_));
    add_sets("sosno", "ref", false);
    add_sets("sos", "sosref", true);
  }

  std::string name_;
  Scanner scanner_;
  std::optional<int> objective_number_;
  NlFile file_;
  Symbols symbols_;
  std::vector<Column> columns_;
  std::vector<Constraint> rows_;
  Expression objective_;
  std::map<std::string, std::map<int, double>> suffixes_;
  int objectives_ = 0;
  int first_binary_ = 0;
  int end_of_binaries_ = 0;
  std::int64_t linear_terms_missing_ = 0;
  bool maximize_ = false;
  bool has_objective_ = false;
  bool has_variable_bounds_ = false;
  bool has_row_bounds_ = false;
  bool has_column_lengths_ = false;
  bool has_linear_parts_ = false;
  bool bounds_came_first_ = false;
};

// Names are optional, and lie beside the model.
std::vector<std::string> read_names(const std::string& path) {
  std::vector<std::string> names;
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return names;
  const std::string text = read_text(path);
  for (io::LineReader lines({path, text}); lines.next();) {
    const std::string_view name = io::trim(lines.line());
    io::check_name(name, path, lines.line_number());
    if (!name.empty()) names.emplace_back(name);
  }
  return names;
}

}  // namespace

bool looks_like_nl(std::string_view contents) {
  while (!contents.empty() && io::is_blank(contents[0])) contents.remove_prefix(1);
  return contents.size() > 2 && (contents[0] == 'g' || contents[0] == 'b') && io::is_digit(contents[1]) &&
         io::is_blank(contents[2]);
}

bool is_binary_nl(std::string_view contents) {
  return contents.size() > 1 && contents[0] == 'b' && contents[1] != '\0';
}

NlFile parse_nl(std::string_view contents, const std::string& path, std::optional<int> objective_number) {
  std::filesystem::path stub = io::without_compression(path);
  if (io::format_extension(path) == ".nl") stub.replace_extension();
  NlFile file = Reader(contents, path, objective_number)
                    .read({read_names(stub.string() + ".col"), read_names(stub.string() + ".row")});
  file.model.set_name(stub.filename().string());
  return file;
}

namespace {

NlFile read_and_parse(const std::string& path, std::optional<int> objective_number) {
  const NoTraps no_traps;
  std::string bytes = io::read_bytes(path);
  if (!is_binary_nl(bytes)) bytes = io::decode_text(std::move(bytes));
  return parse_nl(bytes, path, objective_number);
}

}  // namespace
}  // namespace nlp

NlFile read_nl(const std::string& path) { return nlp::read_and_parse(path, std::nullopt); }

NlFile read_nl(const std::string& path, int objective_number) {
  return nlp::read_and_parse(path, objective_number);
}

}  // namespace bw
