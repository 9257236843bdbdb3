// Files that give a number to each of some variables: solutions and priorities.
#include <algorithm>
#include <cmath>
#include <utility>

#include "branchwork/io.hpp"
#include "core/floating_point.hpp"
#include "core/io/formats.hpp"
#include "core/io/limits.hpp"
#include "core/io/name_index.hpp"
#include "core/io/text.hpp"
#include "core/io/writer.hpp"

namespace bw {
namespace {

constexpr int solution_version = 1;
constexpr int priorities_version = 1;

using Words = std::span<const std::string_view>;

// The numbers that lines give to variables. Variables that share a name take lines in turn.
class Assignments {
 public:
  Assignments(const Model& model, const io::LineReader& lines)
      : lines_(lines),
        values_(model.variables().size()),
        namesake_(values_.size(), -1),
        turn_(values_.size()) {
    std::vector<int> latest(values_.size());
    for (int j = 0; j < std::ssize(values_); ++j) {
      const int first = index_.add(std::string_view(model.variables()[j].name), j);
      if (first != j) namesake_[latest[first]] = j;
      latest[first] = turn_[j] = j;
    }
  }

  bool knows(std::string_view name) const { return index_.contains(name); }

  // False if the model has no such variable.
  bool assign(std::string_view name, std::string_view number) {
    const std::optional<int> first = index_.find(name);
    if (!first) return name == io::constant_variable && io::to_number(number) == 1;
    const int variable = turn_[*first];
    if (variable < 0) lines_.fail(io::in_quotes(name) + " is given twice");
    turn_[*first] = namesake_[variable];
    values_[variable] = lines_.finite_number(number);
    return true;
  }

  // "name value", where the name may hold blanks and more may follow.
  bool assign(Words words) {
    for (std::size_t count = words.size(); count-- > 1;) {
      const std::string_view name = io::from_to(words[0], words[count - 1]);
      if ((count == 1 || name.size() <= io::longest_name) && assign(name, words[count])) return true;
    }
    return false;
  }

  [[noreturn]] void fail_unknown() const {
    lines_.fail("expected a variable of the model and a number, found " +
                io::in_quotes(io::trim(lines_.line())));
  }

  std::vector<std::optional<double>> values() && { return std::move(values_); }

 private:
  const io::LineReader& lines_;
  std::vector<std::optional<double>> values_;
  io::NameIndex index_;        // The first variable of each name.
  std::vector<int> namesake_;  // The next variable of the same name, or −1.
  std::vector<int> turn_;      // By the first variable of a name: the one that its next line is for, or −1.
};

// The first line tells which solver's layout follows.
class SolutionReader {
 public:
  SolutionReader(const Model& model, io::Source source)
      : model_(model), lines_(source), found_(model, lines_) {}

  SolutionFile read() && {
    if (!next()) lines_.fail("the file is empty");
    if (lower_ == "model status") {
      read_highs_raw();
    } else if (lower_ == "columns") {
      read_highs_table();
    } else if (lower_.find("- objective value") != std::string::npos) {
      read_cbc();
    } else if (lower_.starts_with("<?xml")) {
      lines_.fail("solutions in XML are not read; write lines of a name and a value");
    } else {
      do read_plain_line();
      while (next());
    }
    return {std::move(found_).values(), objective_};
  }

 private:
  // Goes to the next line that has words. In lower_ they are one blank apart.
  bool next() {
    do {
      if (!lines_.next()) return false;
      io::split(lines_.line(), words_);
    } while (words_.empty());
    lower_.clear();
    for (const std::string_view word : words_) (lower_ += lower_.empty() ? "" : " ") += io::lower_case(word);
    return true;
  }

  void take_objective() { objective_ = lines_.number(words_.back()); }
  [[noreturn]] void fail_without_point() const { lines_.fail("the file holds no solution"); }

  // Ours, MIPLIB's, SCIP's and Gurobi's.
  void read_plain_line() {
    lines_.check_version("solution", solution_version);
    if (lower_.starts_with("=obj= ") || lower_.starts_with("objective value") ||
        lower_.starts_with("# objective value =")) {
      return take_objective();
    }
    if (words_[0] == "#" || (lower_[0] == '#' && !found_.knows(words_[0]))) return;
    if (lower_.starts_with("=infeas=") || lower_.starts_with("no solution")) fail_without_point();
    if (!lower_.starts_with("solution status") && !found_.assign(words_)) found_.fail_unknown();
  }

  void read_highs_raw() {
    while (!lower_.starts_with("# columns ")) {
      if (lower_.starts_with("objective ")) take_objective();
      if (!next()) fail_without_point();
    }
    // A negative count announces the nonzeros only.
    for (double left = std::abs(lines_.finite_number(words_[2])); left > 0; --left) {
      if (!next()) lines_.fail("the file ends before the last of its columns");
      if (!found_.assign(words_)) found_.fail_unknown();
    }
  }

  // "index [status] lower upper value [multiplier] [type] name".
  void read_highs_table() {
    next();
    while (next() && lower_ != "rows") {
      const std::size_t value = words_.size() > 1 && io::to_number(words_[1]) ? 3 : 4;
      bool known = false;
      for (std::size_t name = value + 1; !known && name < std::min(value + 4, words_.size()); ++name)
        known = found_.assign(io::from_to(words_[name], words_.back()), words_[value]);
      if (!known) found_.fail_unknown();
    }
  }

  // "[**] index name value multiplier". The stars mark a violation.
  Words after_stars() const { return Words(words_).subspan(words_[0] == "**" && words_.size() > 1 ? 1 : 0); }

  void read_cbc() {
    take_objective();
    skip_cbc_rows();
    while (next()) {
      if (!found_.assign(after_stars().subspan(1))) found_.fail_unknown();
    }
  }

  // On request CBC lists all rows first. Columns may have the rows' names, and then their indices start anew.
  void skip_cbc_rows() {
    const io::LineReader start = lines_;
    std::size_t rows = 0;
    bool may_be_columns = true;
    for (const Constraint& row : model_.constraints()) {
      if (!next() || after_stars().size() < 2 || after_stars()[1] != row.name) break;
      may_be_columns = may_be_columns && found_.knows(row.name);
      ++rows;
    }
    const io::LineReader after_rows = lines_;
    const bool restarts =
        next() && io::to_number(after_stars()[0]).value_or(infinity) < static_cast<double>(rows);
    lines_ = rows == model_.constraints().size() && (restarts || !may_be_columns) ? after_rows : start;
  }

  const Model& model_;
  io::LineReader lines_;
  std::vector<std::string_view> words_;
  std::string lower_;
  Assignments found_;
  std::optional<double> objective_;
};

// Most solvers leave out the zeros. A file does so if, with them, it has the objective that it claims and
// holds.
void restore_zeros(const Model& model, SolutionFile& file) {
  if (!file.objective || std::ranges::count(file.values, std::optional<double>()) == 0) return;
  std::vector<double> point(file.values.size());
  std::ranges::transform(file.values, point.begin(), [](auto value) { return value.value_or(0); });
  const PointCheck whole = check(model, point);
  constexpr double printed_accuracy = 1e-5;
  if (whole.violation <= printed_accuracy &&
      std::abs(whole.objective - *file.objective) <=
          printed_accuracy * std::max(1.0, std::abs(whole.objective))) {
    file.values.assign(point.begin(), point.end());
  }
}

}  // namespace

SolutionFile read_solution(const Model& model, const std::string& path) {
  const NoTraps no_traps;
  const std::string text = read_text(path);
  SolutionFile file = SolutionReader(model, {path, text}).read();
  restore_zeros(model, file);
  return file;
}

void write_solution(const Model& model, const Result& result, const std::string& path) {
  const NoTraps no_traps;
  std::string text =
      fmt::format("# branchwork solution {}\n# status {}\n", solution_version, to_string(result.status));
  if (result.objective) {
    if (result.variables.size() != model.variables().size()) {
      throw Error(fmt::format("{}: the result has {} values for {} variables", path, result.variables.size(),
                              model.variables().size()));
    }
    io::append(text, "=obj= {}\n", *result.objective);
    for (std::size_t j = 0; j < result.variables.size(); ++j) {
      io::append(text, "{} {}\n", model.variables()[j].name, 0 + result.variables[j].value);
    }
  } else {
    text += result.status == Status::infeasible ? "=infeas=\n" : "no solution available\n";
  }
  write_file(path, text);
}

void read_priorities(Model& model, const std::string& path) {
  const NoTraps no_traps;
  const std::string text = read_text(path);
  io::LineReader lines({path, text});
  Assignments found(model, lines);
  for (std::vector<std::string_view> words; lines.next();) {
    lines.check_version("priorities", priorities_version);
    io::split(lines.line(), words);
    if (words.empty() || (words[0][0] == '#' && !found.knows(words[0]))) continue;
    if (!found.assign(words)) found.fail_unknown();
  }
  const std::vector<std::optional<double>> priorities = std::move(found).values();
  for (int j = 0; j < std::ssize(priorities); ++j) {
    if (priorities[j]) model.set_priority({j}, *priorities[j]);
  }
}

}  // namespace bw
