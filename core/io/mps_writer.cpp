// Free MPS. Short names and numbers also fall in the fixed columns.
#include <algorithm>
#include <cmath>

#include "core/io/draft.hpp"
#include "core/io/formats.hpp"
#include "core/io/writer.hpp"

namespace bw::io {
namespace {

std::string legal_mps_name(std::string name) {
  std::ranges::replace_if(name, is_blank, '_');
  if (name.starts_with('$') || name.starts_with('\'')) return '_' + name;
  return name;
}

char row_type(const Constraint& row) {
  return row.lower == row.upper ? 'E' : row.lower > -infinity ? 'G' : 'L';
}

class MpsWriter {
 public:
  explicit MpsWriter(const Model& model)
      : model_(model), columns_(UniqueNames(legal_mps_name).claim_all(model.variables())) {
    UniqueNames names(legal_mps_name);
    rows_ = names.claim_all(model.constraints());
    objective_ = names.claim("obj");
  }

  std::string write() && {
    append(text_, "NAME          {}\n", legal_mps_name(model_.name()));
    if (model_.sense() == Sense::maximize) text_ += "OBJSENSE\n    MAX\n";
    write_rows();
    write_columns();
    write_sides();
    for (std::size_t j = 0; j < columns_.size(); ++j) write_bounds(model_.variables()[j], columns_[j]);
    write_sets();
    write_quadratics();
    write_indicators();
    text_ += "ENDATA\n";
    return std::move(text_);
  }

 private:
  void open(std::string_view section) {
    if (section != section_) append(text_, "{}\n", section_ = section);
  }

  void entry(std::string_view first, std::string_view second, double value) {
    append(text_, "    {:8}  {:8}  {}\n", first, second,
           std::isinf(value) ? std::copysign(1e30, value) : value);
  }

  void write_rows() {
    append(text_, "ROWS\n N  {}\n", objective_);
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const Constraint& row = model_.constraints()[i];
      if (row.lower > row.upper)
        throw Error("constraint " + row.name + ": MPS cannot hold crossed bounds on a row");
      append(text_, " {}  {}\n", row_type(row), rows_[i]);
    }
  }

  void write_columns() {
    std::vector<std::vector<std::pair<const std::string*, double>>> entries(columns_.size());
    for (const auto& [j, value] : model_.objective().linear) entries[j].emplace_back(&objective_, value);
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      for (const auto& [j, value] : model_.constraints()[i].body.linear)
        entries[j].emplace_back(&rows_[i], value);
    }
    open("COLUMNS");
    bool in_integers = false;
    const auto mark = [&](bool integer) {
      if (integer != in_integers)
        append(text_, "    MARKER    'MARKER'                 'INT{}'\n", integer ? "ORG" : "END");
      in_integers = integer;
    };
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      mark(is_integer(model_.variables()[j].type));
      if (entries[j].empty()) entry(columns_[j], objective_, 0);
      for (const auto& [row, value] : entries[j]) entry(columns_[j], *row, value);
    }
    mark(false);
  }

  void write_sides() {
    open("RHS");
    if (model_.objective().constant != 0) entry("RHS", objective_, -model_.objective().constant);
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const Constraint& row = model_.constraints()[i];
      const double side = row_type(row) == 'L' ? row.upper : row.lower;
      if (side != 0) entry("RHS", rows_[i], side);
    }
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const Constraint& row = model_.constraints()[i];
      if (row_type(row) != 'G' || row.upper == infinity) continue;
      open("RANGES");
      entry("RNG", rows_[i], row.upper - row.lower);
    }
  }

  // Bounds on which readers' defaults differ are written out.
  void write_bounds(const Column& column, const std::string& name) {
    const auto bound = [&](std::string_view type, std::optional<double> value = {}) {
      open("BOUNDS");
      value ? append(text_, " {} BND       {:8}  {}\n", type, name, *value)
            : append(text_, " {} BND       {}\n", type, name);
    };
    const bool semi = is_semi(column.type);
    if (!semi && column.lower == column.upper) return bound("FX", column.lower);
    if (!semi && column.lower == -infinity && column.upper == infinity) return bound("FR");
    if (column.lower == -infinity) {
      bound("MI");
    } else if (column.lower != 0 || column.upper < 0) {
      bound("LO", column.lower);
    }
    if (semi) {
      bound(is_integer(column.type) ? "SI" : "SC", std::min(column.upper, 1e30));
    } else if (column.upper < infinity) {
      bound("UP", column.upper);
    } else if (is_integer(column.type)) {
      bound("PL");
    }
  }

  void write_sets() {
    for (const SpecialOrderedSet& set : model_.special_ordered_sets()) {
      open("SOS");
      append(text_, " S{} {}\n", set.order, legal_mps_name(set.name));
      for (const auto& [variable, weight] : set.members)
        append(text_, "    {:8}  {}\n", columns_[variable.index], weight);
    }
  }

  void write_quadratics() {
    for (const auto& [first, second, value] : model_.objective().quadratic) {
      open("QUADOBJ");
      entry(columns_[first], columns_[second], first == second ? 2 * value : value);
    }
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const std::vector<QuadraticTerm>& terms = model_.constraints()[i].body.quadratic;
      if (!terms.empty()) append(text_, "QCMATRIX   {}\n", rows_[i]);
      for (const auto& [first, second, value] : terms) {
        entry(columns_[first], columns_[second], first == second ? value : value / 2);
        if (first != second) entry(columns_[second], columns_[first], value / 2);
      }
    }
  }

  void write_indicators() {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const std::optional<Indicator>& when = model_.constraints()[i].when;
      if (!when) continue;
      open("INDICATORS");
      append(text_, " IF {:8}  {:8}  {}\n", rows_[i], columns_[when->binary.index], when->value ? 1 : 0);
    }
  }

  const Model& model_;
  std::vector<std::string> columns_;
  std::vector<std::string> rows_;
  std::string objective_;
  std::string text_;
  std::string_view section_;
};

}  // namespace

std::string format_mps(const Model& model) { return MpsWriter(model).write(); }

}  // namespace bw::io
