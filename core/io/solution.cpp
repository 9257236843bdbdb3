// Files that give a number to each of some variables: solutions and priorities.
#include <algorithm>
#include <utility>

#include "branchwork/io.hpp"
#include "core/io/draft.hpp"
#include "core/io/text.hpp"
#include "core/io/writer.hpp"

namespace bw {
namespace {

constexpr int solution_version = 1;
constexpr int priorities_version = 1;

// Finds the variable and its number on a line. Variables that share a name take lines in turn.
class Assignments {
 public:
  explicit Assignments(const Model& model) : next_namesake_(model.variables().size(), -1) {
    for (int j = static_cast<int>(model.variables().size()) - 1; j >= 0; --j) {
      const auto [place, added] = index_.emplace(model.variables()[j].name, j);
      if (!added) next_namesake_[j] = std::exchange(place->second, j);
    }
  }

  // "name value", where the name may hold blanks and more may follow; CBC puts an index first.
  std::optional<std::pair<int, double>> parse(const io::LineReader& lines,
                                              std::span<const std::string_view> words, bool indexed = false) {
    if (indexed) words = words.subspan(std::min<std::size_t>(words[0] == "**" ? 2 : 1, words.size()));
    for (std::size_t count = words.size(); count-- > 1;) {
      const auto found = index_.find({words[0].data(), words[count - 1].data() + words[count - 1].size()});
      if (found == index_.end()) continue;
      const int variable = found->second;
      if (variable < 0) lines.fail(io::quoted(found->first) + " is given twice");
      found->second = next_namesake_[variable];
      return std::pair(variable, lines.finite_number(words[count]));
    }
    return std::nullopt;
  }

  bool knows(std::string_view name) const { return index_.contains(name); }

 private:
  io::NameIndex index_;
  std::vector<int> next_namesake_;
};

[[noreturn]] void fail_unknown(const io::LineReader& lines) {
  lines.fail("expected a variable of the model and a number, found " + io::quoted(io::trim(lines.line())));
}

// The lines that other solvers write before the values.
bool is_heading(const std::string& line) {
  return line.starts_with("=obj=") || line.starts_with("solution status") || line.starts_with("objective") ||
         line.find("- objective value") != std::string::npos;
}

}  // namespace

SolutionFile read_solution(const Model& model, const std::string& path) {
  const std::string text = read_text(path);
  SolutionFile solution{std::vector<std::optional<double>>(model.variables().size()), {}};
  Assignments assignments(model);
  std::vector<std::string_view> words;
  bool indexed = false;
  bool in_highs_header = text.starts_with("Model status");
  for (io::LineReader lines({path, text}); lines.next();) {
    lines.check_version("solution", solution_version);
    io::split(lines.line(), words);
    if (words.empty()) continue;
    const std::string lower = io::lower_case(io::trim(lines.line()));
    if (lower.starts_with("# rows ")) break;
    if (lower.starts_with("# columns ")) in_highs_header = false;
    if (words[0] == "#" || (lower[0] == '#' && !assignments.knows(words[0]))) continue;
    if (lower.starts_with("=infeas=") || lower.starts_with("no solution"))
      lines.fail("the file holds no solution");
    if (const auto found = in_highs_header || lower.find("objective value") != std::string::npos
                               ? std::nullopt
                               : assignments.parse(lines, words, indexed)) {
      solution.values[found->first] = found->second;
    } else if (is_heading(lower)) {
      if (const auto value = io::to_number(words.back())) solution.objective = value;
      indexed = lower.find("- objective value") != std::string::npos;
    } else if (!in_highs_header) {
      fail_unknown(lines);
    }
  }
  return solution;
}

void write_solution(const Model& model, const Result& result, const std::string& path) {
  std::string text =
      fmt::format("# branchwork solution {}\n# status {}\n", solution_version, to_string(result.status));
  if (result.objective) {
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
  const std::string text = read_text(path);
  Assignments assignments(model);
  std::vector<std::pair<int, double>> priorities;
  std::vector<std::string_view> words;
  for (io::LineReader lines({path, text}); lines.next();) {
    lines.check_version("priorities", priorities_version);
    io::split(lines.line(), words);
    if (words.empty() || (words[0][0] == '#' && !assignments.knows(words[0]))) continue;
    const auto found = assignments.parse(lines, words);
    if (!found) fail_unknown(lines);
    priorities.push_back(*found);
  }
  for (const auto& [variable, priority] : priorities) model.set_priority({variable}, priority);
}

}  // namespace bw
