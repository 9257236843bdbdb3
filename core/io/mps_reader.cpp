// A file is read as free MPS first. Only names with blanks need the fixed columns, and they make the
// free reading fail, so the fixed reading is a second attempt.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/io/draft.hpp"
#include "core/io/formats.hpp"
#include "core/io/mps_matrices.hpp"

namespace bw::io {
namespace {

class MpsReader {
 public:
  MpsReader(Source source, bool fixed) : file_(source.name), lines_(source), scout_(source), fixed_(fixed) {}

  Model read(const LogSink& warn) && {
    try {
      read_lines();
    } catch (const SyntaxError&) {
      entries_.look_up();  // It may hold an earlier fault.
      throw;
    }
    entries_.fill_rows();
    if (const auto line = entries_.first_repeat()) {
      warnings_.push_back(
          fmt::format("{}:{}: a variable has two entries in one row; they are added up", file_, *line));
    }
    for (QuadraticSection& section : quadratics_) {
      section.add_to(draft_, file_);
      if (const auto line = section.repeat())
        warnings_.push_back(
            fmt::format("{}:{}: a quadratic entry is given twice; they are added up", file_, *line));
    }
    finish_rows();
    finish_columns();
    Model model = std::move(draft_).finish(file_);
    if (warn) std::ranges::for_each(warnings_, warn);
    return model;
  }

 private:
  using Section = void (MpsReader::*)();

  struct RowSides {
    char type;
    double side = 0;
    std::optional<double> range = {};
  };
  struct ColumnMarks {
    bool any_bound = false;
    bool lower_set = false;
    bool binary = false;  // Its other bounds, before or after, can only narrow [0, 1].
    std::int64_t line = 0;
  };

  template <class... Arguments>
  [[noreturn]] void fail(fmt::format_string<Arguments...> format, Arguments&&... arguments) const {
    lines_.fail(fmt::format(format, std::forward<Arguments>(arguments)...));
  }

  void warn_once(bool& warned, std::string_view message) {
    if (!std::exchange(warned, true)) warnings_.push_back(lines_.located(message));
  }

  void expect_words(std::size_t fewest, std::size_t most, std::string_view what) const {
    if (words_.size() < fewest || words_.size() > most) fail("expected {}", what);
  }

  void read_lines() {
    while (!ended_ && lines_.next()) {
      const std::string_view line = lines_.line();
      if (line.starts_with('*')) {
        read_comment();
        continue;
      }
      split(line, words_);
      if (words_.empty()) continue;
      const bool indented = is_blank(line[0]);
      if ((!indented || section_ == nullptr || words_.size() == 1) && open_section(indented)) continue;
      if (section_ == nullptr)
        fail("expected a section such as NAME or ROWS, found {}", in_quotes(words_[0]));
      if (fixed_) split_fixed(line);
      prefetch_names();
      (this->*section_)();
    }
    if (!ended_) fail("the file ends without ENDATA");
  }

  // An index too large for the cache fetches the slots of the names that the next lines will need.
  void prefetch_names() {
    constexpr std::size_t cached_names = 20'000;
    constexpr int lead = 64;
    const bool in_columns = section_ == &MpsReader::read_entries;
    const NameIndex& index = in_columns ? draft_.column_index : row_index_;
    if (index.size() < cached_names || section_ == &MpsReader::read_bound) return;
    if (scout_.line_number() > lines_.line_number()) return;
    scout_ = lines_;
    scouted_.clear();
    while (scout_.line_number() < lines_.line_number() + lead && scout_.next()) {
      std::string_view rest = scout_.line();
      const std::string_view first = take_word(rest);
      const std::string_view name = in_columns ? first : take_word(rest);
      if (scouted_.empty() || scouted_.back().name() != name) scouted_.emplace_back(name);
    }
    for (const NameIndex::Key& key : scouted_) index.prefetch(key);
  }

  // PuLP gives the sense only in a comment at the top.
  void read_comment() {
    if (section_ != nullptr || !equal_ignoring_case(trim(lines_.line()), "*sense:maximize")) return;
    draft_.sense = Sense::maximize;
    warnings_.push_back(
        lines_.located("the model is maximised, as this comment says; other readers ignore it"));
  }

  // An older layout has the objective's quadratic terms after ENDATA, as a second file would.
  bool has_quadratic_sequel() const {
    std::vector<std::string_view> words;
    for (LineReader ahead = lines_; ahead.next();) {
      split(ahead.line(), words);
      if (words.empty() || words[0][0] == '*' || equal_ignoring_case(words[0], "name")) continue;
      return is_quadratic_heading(lower_case(words[0]));
    }
    return false;
  }

  static bool is_quadratic_heading(std::string_view key) {
    return key == "quadobj" || key == "qmatrix" || key == "qsection" || key == "qcmatrix";
  }

  void refuse_unsupported(std::string_view key) const {
    if (key == "csection") fail("cones (CSECTION) are not supported");
    if (words_.size() > 1) return;
    if (key == "gencons") fail("general constraints (GENCONS) are not supported");
    if (key == "pwlobj" || key == "pwlnam" || key == "pwlcon")
      fail("piecewise linear functions ({}) are not supported", words_[0]);
  }

  void split_fixed(std::string_view line) {
    constexpr std::array<std::size_t, 7> starts = {0, 4, 14, 23, 39, 48, 72};
    words_.clear();
    std::size_t at = 0;
    for (std::size_t field = 0; field + 1 < starts.size(); ++field) {
      const std::size_t first = at;
      for (std::size_t column = starts[field]; column < starts[field + 1] && at < line.size(); ++column) {
        ++at;
        while (at < line.size() && (line[at] & 0xc0) == 0x80) ++at;  // The rest of a UTF-8 character.
      }
      if (const auto word = trim(line.substr(first, at - first)); !word.empty()) words_.push_back(word);
    }
    if (words_.empty()) fail("the line has nothing in the fixed columns");
  }

  // Data may also start in the first column, even with a name like RHS; the count of words decides.
  bool open_section(bool indented) {
    const std::string key = lower_case(words_[0]);
    if (key == "name" && (draft_.rows.empty() || section_ == nullptr)) {
      if (words_.size() > 1) draft_.name = checked(words_[1]);
      return true;
    }
    refuse_unsupported(key);
    if (words_.size() > 2) return false;
    if (key == "objsense" || key == "objsens" || key == "objname") {
      section_ = key == "objname" ? &MpsReader::read_objective_name : &MpsReader::read_sense;
      if (words_.size() == 2) (this->*section_)();
      return true;
    }
    if (is_quadratic_heading(key)) {
      open_quadratic(key);
      return true;
    }
    // These may be followed by the name of a set, or by Gurobi's level of laziness.
    if (words_.size() > 1 && key != "rhs" && key != "ranges" && key != "bounds" && key != "lazycons")
      return false;
    constexpr std::array<std::pair<std::string_view, Section>, 10> sections = {
        {{"rows", &MpsReader::read_row},
         {"lazycons", &MpsReader::read_row},
         {"usercuts", &MpsReader::read_row},
         {"columns", &MpsReader::read_entries},
         {"rhs", &MpsReader::read_sides},
         {"ranges", &MpsReader::read_ranges},
         {"bounds", &MpsReader::read_bound},
         {"sos", &MpsReader::read_set},
         {"indicators", &MpsReader::read_indicator},
         {"endata", nullptr}}};
    const auto found = std::ranges::find(sections, key, &std::pair<std::string_view, Section>::first);
    if (found == sections.end()) {
      if (section_ == &MpsReader::read_sense || section_ == &MpsReader::read_objective_name) return false;
      if (section_ == &MpsReader::read_set || section_ == nullptr || indented) return false;
      fail("the section {} is not supported", in_quotes(words_[0]));
    }
    if (words_.size() > 1 && to_number(words_[1]) && row_index_.contains(words_[0])) return false;
    section_ = found->second;
    ended_ = section_ == nullptr && !has_quadratic_sequel();
    return true;
  }

  std::string_view checked(std::string_view name) const {
    check_name(name, file_, lines_.line_number());
    return name;
  }

  void read_sense() {
    const std::string word = lower_case(words_.back());
    if (!word.starts_with("max") && !word.starts_with("min"))
      fail("expected MIN or MAX, found {}", in_quotes(word));
    draft_.sense = word.starts_with("max") ? Sense::maximize : Sense::minimize;
  }

  void read_objective_name() { objective_name_ = words_.back(); }

  void read_row() {
    if (words_.size() > 2 && words_[2].starts_with('$')) words_.resize(2);
    if (words_.size() == 6 && equal_ignoring_case(words_[0], "n") && to_number(words_[2]))
      fail("several objectives with priorities are not supported");
    expect_words(2, 2, "a row's type and name");
    const char type = words_[0].size() == 1 ? lower_case(words_[0])[0] : '?';
    int index = static_cast<int>(draft_.rows.size());
    if (type == 'n') {
      if (objective_name_.empty()) objective_name_ = words_[1];
      index = words_[1] == objective_name_ ? objective_row : dropped_row;
    } else if (type == 'e' || type == 'l' || type == 'g') {
      draft_.rows.push_back({.name = std::string(words_[1])});
      sides_.push_back({type});
    } else {
      fail("the row type {} is none of N, E, L and G", in_quotes(words_[0]));
    }
    const std::size_t known = row_index_.size();
    row_index_.add(checked(words_[1]), index);
    if (row_index_.size() == known) fail("the row {} is declared twice", in_quotes(words_[1]));
  }

  int row(std::string_view name) const {
    const std::optional<int> found = row_index_.find(name);
    if (!found) fail_undeclared_row(file_, lines_.line_number(), name);
    return *found;
  }

  int column(std::string_view name) {
    const std::optional<int> found = draft_.find_variable(name);
    if (!found) fail("the variable {} is not declared in COLUMNS", in_quotes(name));
    return *found;
  }

  int declare_column(std::string_view name) {
    const int index = draft_.variable(checked(name));
    if (index == std::ssize(marks_)) marks_.push_back({.line = lines_.line_number()});
    return index;
  }

  // A dollar sign in the place of a row's name starts a comment.
  void drop_comment() {
    for (std::size_t k = 1; k < words_.size(); k += 2) {
      if (words_[k].starts_with('$') && !row_index_.contains(words_[k])) words_.resize(k);
    }
  }

  void read_marker() {
    if (equal_ignoring_case(words_.back(), "'intorg'")) {
      in_integers_ = true;
    } else if (equal_ignoring_case(words_.back(), "'intend'")) {
      in_integers_ = false;
    } else {
      fail("the marker {} is not supported", in_quotes(words_.back()));
    }
  }

  void read_entries() {
    if (words_.size() >= 2 && equal_ignoring_case(words_[words_.size() - 2], "'marker'"))
      return read_marker();
    drop_comment();
    if (words_.size() % 2 == 0) fail("expected a variable and pairs of a row and a value");
    if (words_[0] != column_name_) {
      column_name_ = words_[0];
      column_ = declare_column(column_name_);
      if (in_integers_) draft_.make_integer(column_);
    }
    for (std::size_t k = 1; k < words_.size(); k += 2)
      entries_.add(words_[k], column_, lines_.finite_number(words_[k + 1]), lines_.line_number());
  }

  // Of several sets of right-hand sides, ranges or bounds, the first counts.
  bool in_first_set(std::optional<std::string_view>& first, std::string_view name) {
    if (name.empty()) return true;
    if (!first) first = name;
    if (name != *first && !warned_sets_)
      warn_once(warned_sets_, fmt::format("the further set {} is ignored", in_quotes(name)));
    return name == *first;
  }

  template <class Store>
  void read_row_values(std::optional<std::string_view>& first_set, Store store) {
    drop_comment();
    expect_words(2, 5, "a set's name and pairs of a row and a value");
    const std::size_t first = words_.size() % 2;
    for (std::size_t k = first; k < words_.size(); k += 2) {
      const int index = row(words_[k]);
      const double value = as_bound(lines_.number(words_[k + 1]));
      if (in_first_set(first_set, first == 1 ? words_[0] : "")) store(index, value);
    }
  }

  void read_sides() {
    read_row_values(side_set_, [&](int index, double value) {
      if (index == dropped_row) return;
      const char type = index == objective_row ? 'n' : sides_[index].type;
      if (std::isinf(value) && type != (value > 0 ? 'l' : 'g'))
        fail("this right-hand side cannot be {}", value);
      (index == objective_row ? draft_.objective.constant : sides_[index].side) =
          type == 'n' ? 0 - value : value;
    });
  }

  void read_ranges() {
    read_row_values(range_set_, [&](int index, double value) {
      if (index >= 0) sides_[index].range = value;
    });
  }

  void read_bound() {
    expect_words(2, 4, "a bound's type, set, variable and value");
    const std::string type = lower_case(words_[0]);
    const bool needs_value = type != "fr" && type != "mi" && type != "pl" && type != "bv" && type != "sc";
    // The set's name may be blank, and some types need no value.
    const bool has_set = words_.size() == 4 || (words_.size() == 3 && !needs_value &&
                                                (!to_number(words_[2]) || draft_.find_variable(words_[2])));
    const bool has_value = words_.size() == 3U + has_set;
    if (needs_value && !has_value) fail("the bound has no value");
    const double value = has_value ? as_bound(lines_.number(words_.back())) : infinity;
    if (!in_first_set(bound_set_, has_set ? words_[1] : "")) return;
    const std::string_view name = words_[1 + has_set];
    const std::optional<int> known = draft_.find_variable(name);
    if (!known) {
      warn_once(warned_undeclared_,
                fmt::format("{} is not in COLUMNS; it becomes a new variable", in_quotes(name)));
    }
    apply_bound(type, known ? *known : declare_column(name), value);
  }

  void apply_bound(std::string_view type, int index, double value) {
    Column& column = draft_.columns[index];
    ColumnMarks& marks = marks_[index];
    const auto set_lower = [&](double lower) {
      column.lower = lower;
      marks.lower_set = true;
    };
    marks.any_bound = true;
    if (type == "up" || type == "ui") {
      column.upper = value;
      if (value < 0 && !marks.lower_set) {
        column.lower = -infinity;
        warn_once(warned_negative_, "a negative upper bound with no lower bound makes that -infinity");
      }
    } else if (type == "lo" || type == "li") {
      set_lower(value);
    } else if (type == "fx") {
      set_lower(column.upper = value);
    } else if (type == "fr" || type == "mi") {
      set_lower(-infinity);
      if (type == "fr") column.upper = infinity;
    } else if (type == "pl") {
      column.upper = infinity;
    } else if (type == "bv") {
      marks.binary = marks.lower_set = true;
    } else if (type == "sc" || type == "si") {
      column.upper = value;
      draft_.make_semi_continuous(index);
    } else {
      fail("the bound type {} is unknown", in_quotes(words_[0]));
    }
    if (type == "ui" || type == "li" || type == "bv" || type == "si") draft_.make_integer(index);
    if (column.lower == infinity || column.upper == -infinity) fail("this bound cannot be {}", value);
  }

  void open_quadratic(std::string_view key) {
    const bool names_row = key == "qsection" || key == "qcmatrix";
    if (key == "qcmatrix") expect_words(2, 2, "a row's name after QCMATRIX");
    quadratics_.emplace_back(key, names_row && words_.size() == 2 ? row(words_[1]) : objective_row);
    section_ = &MpsReader::read_quadratic;
  }

  void read_quadratic() {
    if (words_.size() != 3 && words_.size() != 5) fail("expected two variables and a value");
    for (std::size_t k = 1; k < words_.size(); k += 2) {
      const int first = column(words_[0]);
      const int second = column(words_[k]);
      quadratics_.back().add(first, second, lines_.finite_number(words_[k + 1]), lines_.line_number());
    }
  }

  // " S1 SOS name priority" opens a set; a member is "[set] variable weight" or "[set] variable:weight".
  void read_set() {
    const std::string first = lower_case(words_[0]);
    const bool is_member =
        words_.size() == 2 && to_number(words_[1]) && draft_.column_index.contains(words_[0]);
    const bool in_named_set = !draft_.sets.empty() && draft_.sets.back().name == words_[0] &&
                              words_.size() > 1 &&
                              draft_.column_index.contains(words_[1].substr(0, words_[1].rfind(':')));
    if ((first == "s1" || first == "s2") && !is_member && !in_named_set) {
      const std::size_t at = words_.size() > 2 && equal_ignoring_case(words_[1], "sos") ? 2 : 1;
      draft_.sets.push_back(
          {.order = first[1] - '0', .name = std::string(at < words_.size() ? checked(words_[at]) : "")});
      return;
    }
    if (draft_.sets.empty()) fail("expected S1 or S2 before the members of a set");
    std::string_view weight = words_.back();
    std::string_view name = words_[words_.size() > 1 ? words_.size() - 2 : 0];
    if (const std::size_t colon = weight.rfind(':'); colon != std::string_view::npos) {
      name = weight.substr(0, colon);
      weight.remove_prefix(colon + 1);
    }
    draft_.sets.back().members.push_back({{column(name)}, lines_.finite_number(weight)});
  }

  void read_indicator() {
    expect_words(4, 4, "IF, a row, a variable, and 0 or 1");
    const int index = row(words_[1]);
    const double value = lines_.number(words_[3]);
    if (index < 0 || (value != 0 && value != 1)) fail("expected IF, a constraint, a variable, and 0 or 1");
    draft_.rows[index].when = Indicator{{column(words_[2])}, value == 1};
  }

  void finish_rows() {
    if (!objective_name_.empty() && (!row_index_.contains(objective_name_) || row(objective_name_) >= 0)) {
      fail("OBJNAME gives {}, which is no N row", in_quotes(objective_name_));
    }
    for (std::size_t i = 0; i < sides_.size(); ++i) {
      const RowSides& sides = sides_[i];
      const double range = sides.range.value_or(sides.type == 'e' ? 0 : infinity);
      const bool downward = sides.type == 'l' || (sides.type == 'e' && range < 0);
      const double far =
          std::isinf(range) ? infinity : std::abs(range) + (downward ? -sides.side : sides.side);
      draft_.rows[i].lower = downward ? 0 - far : sides.side;
      draft_.rows[i].upper = downward ? sides.side : far;
    }
  }

  void finish_columns() {
    bool warned = false;
    for (std::size_t j = 0; j < marks_.size(); ++j) {
      Column& column = draft_.columns[j];
      if (marks_[j].binary) {
        column.lower = std::max(column.lower, 0.0);
        column.upper = std::min(column.upper, 1.0);
      }
      if (column.type != VariableType::integer || marks_[j].any_bound) continue;
      column.upper = 1;
      if (std::exchange(warned, true)) continue;
      warnings_.push_back(fmt::format("{}:{}: integers with no bound line, such as {}, are taken as binary",
                                      file_, marks_[j].line, in_quotes(column.name)));
    }
  }

  std::string_view file_;
  LineReader lines_;
  LineReader scout_;
  std::vector<NameIndex::Key> scouted_;
  bool fixed_;
  std::vector<std::string_view> words_;
  Section section_ = nullptr;
  bool ended_ = false;

  Draft draft_;
  NameIndex row_index_;
  ColumnEntries entries_{file_, row_index_, draft_};
  std::vector<QuadraticSection> quadratics_;
  std::deque<RowSides> sides_;
  std::deque<ColumnMarks> marks_;
  std::string_view objective_name_;
  std::string_view column_name_;
  int column_ = -1;
  bool in_integers_ = false;
  std::optional<std::string_view> side_set_, range_set_, bound_set_;

  std::vector<std::string> warnings_;
  bool warned_sets_ = false, warned_negative_ = false, warned_undeclared_ = false;
};

}  // namespace

Model parse_mps(Source source, const LogSink& warn) {
  try {
    return MpsReader(source, false).read(warn);
  } catch (const SyntaxError& free_error) {
    try {
      return MpsReader(source, true).read(warn);
    } catch (const SyntaxError& fixed_error) {
      // The reading that came further has the file's layout.
      if (fixed_error.line() > free_error.line()) throw;
    }
    throw;
  }
}

}  // namespace bw::io
