// The MPS basis format. Constraints are basic and variables at their lower bounds unless a line says
// otherwise: XU or XL pairs a basic variable with a constraint at its upper or lower bound, and UL or
// LL puts a variable at a bound. Tabs separate the fields of a line whose names hold blanks.
#include "lp/basis_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "branchwork/io.hpp"
#include "core/floating_point.hpp"

namespace bw {
namespace lp {
namespace {

constexpr std::string_view signature = "* branchwork basis ";
constexpr int version = 1;

class Names {
 public:
  template <class Item>
  Names(std::span<const Item> items, std::string_view kind) : kind_(kind) {
    for (int k = 0; k < std::ssize(items); ++k) {
      if (!positions_.emplace(items[k].name, k).second)
        throw Error(fmt::format("a basis file needs distinct names, but two {}s are called '{}'", kind,
                                items[k].name));
    }
  }
  int find(std::string_view name, const io::LineReader& reader) const {
    const auto found = positions_.find(name);
    if (found == positions_.end())
      reader.fail(fmt::format("the model has no {} {}", kind_, io::in_quotes(name)));
    return found->second;
  }

 private:
  std::string_view kind_;
  std::unordered_map<std::string_view, int> positions_;
};

void split_fields(std::string_view line, std::vector<std::string_view>& fields) {
  if (line.find('\t') == std::string_view::npos) return io::split(line, fields);
  fields.clear();
  while (!line.empty()) {
    const std::string_view field = line.substr(0, line.find('\t'));
    line.remove_prefix(std::min(line.size(), field.size() + 1));
    if (!io::trim(field).empty()) fields.push_back(io::trim(field));
  }
}

std::string format_line(std::string_view code, const std::string& variable, const std::string& constraint) {
  if ((variable + constraint).find(' ') != std::string::npos)
    return fmt::format(" {}\t{}\t{}\n", code, variable, constraint);
  return constraint.empty() ? fmt::format(" {} {}\n", code, variable)
                            : fmt::format(" {} {:9} {}\n", code, variable, constraint);
}

}  // namespace

void require_fit(const Model& model, const Basis& basis) {
  if (basis.variables.size() != model.variables().size() ||
      basis.constraints.size() != model.constraints().size())
    throw Error(fmt::format("the basis has {} variables and {} constraints, but the model has {} and {}",
                            basis.variables.size(), basis.constraints.size(), model.variables().size(),
                            model.constraints().size()));
}

std::string format_basis(const Model& model, const Basis& basis) {
  require_fit(model, basis);
  const Names distinct_variables(model.variables(), "variable");
  const Names distinct_constraints(model.constraints(), "constraint");
  const auto basic =
      std::ranges::count(basis.variables, State::free) + std::ranges::count(basis.constraints, State::free);
  if (basic != std::ssize(basis.constraints))
    throw Error(
        fmt::format("the basis has {} basic entries for {} constraints", basic, basis.constraints.size()));

  std::string text = fmt::format("{}{}\nNAME          {}\n", signature, version, model.name());
  for (std::size_t j = 0, i = 0; j < basis.variables.size(); ++j) {
    if (basis.variables[j] == State::upper) text += format_line("UL", model.variables()[j].name, "");
    if (basis.variables[j] != State::free) continue;
    while (basis.constraints[i] == State::free) ++i;
    text += format_line(basis.constraints[i] == State::upper ? "XU" : "XL", model.variables()[j].name,
                        model.constraints()[i].name);
    ++i;
  }
  return text + "ENDATA\n";
}

Basis parse_basis(const Model& model, io::Source source) {
  const Names variables(model.variables(), "variable");
  const Names constraints(model.constraints(), "constraint");
  Basis basis{std::vector(model.variables().size(), State::lower),
              std::vector(model.constraints().size(), State::free)};
  io::LineReader reader(source);
  std::vector<std::string_view> fields;
  while (reader.next()) {
    if (reader.line().starts_with(signature) &&
        reader.number(io::trim(reader.line().substr(signature.size()))) > version)
      reader.fail(
          fmt::format("this basis file is newer than version {}, the latest that can be read", version));
    split_fields(reader.line(), fields);
    if (fields.empty() || reader.line().starts_with('*')) continue;
    const std::string code = io::lower_case(fields[0]);
    if (code.starts_with("name")) continue;
    if (code == "endata") return basis;
    const bool pair = code == "xu" || code == "xl";
    if (!pair && code != "ul" && code != "ll")
      reader.fail(fmt::format("expected XU, XL, UL, LL or ENDATA, found {}", io::in_quotes(fields[0])));
    if (std::ssize(fields) < (pair ? 3 : 2)) reader.fail("a name is missing");
    const State side = code.find('u') != std::string::npos ? State::upper : State::lower;
    basis.variables[variables.find(fields[1], reader)] = pair ? State::free : side;
    if (pair) basis.constraints[constraints.find(fields[2], reader)] = side;
  }
  reader.fail("the file ends without ENDATA");
}

}  // namespace lp

Basis read_basis(const Model& model, const std::string& path) {
  const NoTraps no_traps;
  return lp::parse_basis(model, {path, read_text(path)});
}

void write_basis(const Model& model, const Basis& basis, const std::string& path) {
  const NoTraps no_traps;
  write_file(path, lp::format_basis(model, basis));
}

}  // namespace bw
