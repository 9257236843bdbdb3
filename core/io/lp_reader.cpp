#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/io/draft.hpp"
#include "core/io/formats.hpp"
#include "core/io/lp_lexer.hpp"

namespace bw::io {
namespace {

using Kind = LpToken::Kind;
enum class Section : std::uint8_t { constraints, bounds, generals, binaries, semis, sets, end, unsupported };

struct Keyword {
  std::string_view first;
  std::string_view second;
  Section section;
};

constexpr auto keywords = std::to_array<Keyword>({
    {"subject", "to", Section::constraints},
    {"such", "that", Section::constraints},
    {"lazy", "constraints", Section::constraints},
    {"user", "cuts", Section::constraints},
    {"general", "constraints", Section::unsupported},
    {"pwlobj", "", Section::unsupported},
    {"st", "", Section::constraints},
    {"s.t.", "", Section::constraints},
    {"st.", "", Section::constraints},
    {"bounds", "", Section::bounds},
    {"bound", "", Section::bounds},
    {"generals", "", Section::generals},
    {"general", "", Section::generals},
    {"gen", "", Section::generals},
    {"integers", "", Section::generals},
    {"integer", "", Section::generals},
    {"binaries", "", Section::binaries},
    {"binary", "", Section::binaries},
    {"bin", "", Section::binaries},
    {"semis", "", Section::semis},
    {"semi", "", Section::semis},
    {"sos", "", Section::sets},
    {"end", "", Section::end},
});

bool is_infinity(const LpToken& token) {
  return token.kind == Kind::name &&
         (equal_ignoring_case(token.text, "inf") || equal_ignoring_case(token.text, "infinity"));
}

class LpReader {
 public:
  LpReader(Source source, const LogSink& warn) : lexer_(source), warn_(warn) {}

  Model read() && {
    read_objective();
    for (Section section = take_keyword(); section != Section::end; section = take_keyword()) {
      in_list_ = section == Section::generals || section == Section::binaries || section == Section::semis;
      while (!at_section_end()) read_statement(section);
    }
    for (const int index : binaries_) {
      Column& column = draft_.columns[index];
      column.lower = std::max(column.lower, 0.0);
      column.upper = std::min(column.upper, 1.0);
    }
    number_linear_terms();
    draft_.fold_into_constant(constant_variable);
    return std::move(draft_).finish(lexer_.file());
  }

 private:
  // A keyword starts a line. A variable may have the same name, and shows by what follows it.
  const Keyword* keyword() {
    const LpToken& token = lexer_.peek();
    if (!token.starts_line || (token.kind != Kind::name && token.kind != Kind::label)) return nullptr;
    for (const Keyword& candidate : keywords) {
      if (!equal_ignoring_case(token.text, candidate.first)) continue;
      LpLexer ahead = lexer_;
      ahead.take();
      const LpToken& next = ahead.peek();
      if (!candidate.second.empty()) {
        if (equal_ignoring_case(next.text, candidate.second)) return &candidate;
      } else if (token.kind == Kind::name) {
        const bool is_operand = next.kind == Kind::relation || equal_ignoring_case(next.text, "free");
        const bool is_known = knows(token.text);
        if (is_known && in_list_ && next.kind != Kind::end) return nullptr;
        if (next.starts_line || next.kind == Kind::end || !(is_operand || is_known)) return &candidate;
      }
    }
    return nullptr;
  }

  bool at_section_end() { return lexer_.at(Kind::end) || keyword() != nullptr; }

  Section take_keyword() {
    if (lexer_.at(Kind::end)) lexer_.fail("the file ends without End");
    const Keyword* found = keyword();
    if (found == nullptr) lexer_.expected("+, - or a section such as Subject To");
    if (found->section == Section::unsupported)
      lexer_.fail("general constraints and PWLObj are not supported");
    if (found->section == Section::end) return Section::end;
    lexer_.take();
    if (!found->second.empty()) lexer_.take();
    if (found->first == "lazy" && lexer_.at(Kind::number) && !lexer_.peek().starts_line) {
      LpLexer ahead = lexer_;
      ahead.take();
      if (ahead.peek().starts_line) lexer_ = ahead;  // Gurobi's level of laziness.
    }
    if (found->section == Section::semis && lexer_.at(Kind::sign)) {
      lexer_.take();
      if (!equal_ignoring_case(lexer_.peek().text, "continuous")) lexer_.expected("Semi-Continuous");
      lexer_.take();
    }
    return found->section;
  }

  void read_statement(Section section) {
    if (section == Section::constraints) return read_constraint();
    if (section == Section::bounds) return read_bound();
    if (section == Section::sets) return read_set();
    const int index = take_variable();
    section == Section::semis ? draft_.make_semi_continuous(index) : draft_.make_integer(index);
    if (section == Section::binaries) binaries_.push_back(index);
  }

  void read_objective() {
    constexpr std::array endings = {"", "imize", "imise", "imum"};
    const std::string word = lower_case(lexer_.peek().text);
    if ((!word.starts_with("min") && !word.starts_with("max")) ||
        std::ranges::count(endings, word.substr(3)) == 0) {
      lexer_.expected("Minimize or Maximize");
    }
    draft_.sense = word.starts_with("max") ? Sense::maximize : Sense::minimize;
    lexer_.take();
    if (LpLexer ahead = lexer_; equal_ignoring_case(ahead.take().text, "multi")) {
      if (ahead.take().text == "-" && equal_ignoring_case(ahead.peek().text, "objectives"))
        lexer_.fail("several objectives are not supported");
    }
    if (lexer_.at(Kind::label)) lexer_.take();
    if (!at_section_end()) draft_.objective = take_expression(true);
  }

  std::string_view take_name() {
    if (!lexer_.at(Kind::name)) lexer_.expected("a variable");
    if (equal_ignoring_case(lexer_.peek().text, "nan")) lexer_.fail("NaN is not allowed");
    return lexer_.take().text;
  }

  int variable(std::string_view name) {
    look_up();  // Variables are numbered in the order in which they appear.
    const std::optional<int> known = draft_.find_variable(name);
    return known ? *known : draft_.variable(name);
  }

  int take_variable() { return variable(take_name()); }

  // The names of linear terms wait in batches, which may span rows, to be looked up together.
  void add_linear(std::string_view name, double coefficient) {
    constexpr std::size_t batch = 64;
    linear_.push_back({0, coefficient});
    waiting_.emplace_back(name);
    if (waiting_.size() == batch) look_up();
  }

  void look_up() {
    for (const NameIndex::Key& key : waiting_) draft_.column_index.prefetch(key);
    for (const NameIndex::Key& key : waiting_) term_variables_.push_back(draft_.variable(key));
    waiting_.clear();
  }

  void number_linear_terms() {
    look_up();
    auto next = term_variables_.begin();
    for (LinearTerm& term : draft_.objective.linear) term.variable = *next++;
    for (Constraint& row : draft_.rows) {
      for (LinearTerm& term : row.body.linear) term.variable = *next++;
    }
    term_variables_.clear();
  }

  bool knows(std::string_view name) {
    look_up();
    return draft_.column_index.contains(name);
  }

  double take_signs() {
    double sign = 1;
    while (lexer_.at(Kind::sign)) sign *= lexer_.take().value;
    return sign;
  }

  double take_coefficient() {
    if (std::isinf(lexer_.peek().value)) lexer_.expected("a finite number");
    const double value = lexer_.take().value;
    lexer_.accept('*');
    return value;
  }

  double take_bound() {
    const double sign = take_signs();
    if (!lexer_.at(Kind::number) && !is_infinity(lexer_.peek())) lexer_.expected("a number");
    const LpToken token = lexer_.take();
    return 0 + sign * (token.kind == Kind::number ? as_bound(token.value) : infinity);
  }

  int take_relation() {
    if (!lexer_.at(Kind::relation)) lexer_.expected("+, -, <=, >= or =");
    return static_cast<int>(lexer_.take().value);
  }

  Expression take_expression(bool in_objective) {
    Expression sum;
    do {
      const double sign = take_signs();
      if (lexer_.accept('[')) {
        take_bracket(sum, sign, in_objective);
      } else {
        take_term(sum, sign, false);
      }
    } while (lexer_.at(Kind::sign));
    sum.linear = linear_;  // A copy has no spare room.
    linear_.clear();
    return sum;
  }

  void take_term(Expression& sum, double factor, bool in_bracket) {
    if (lexer_.at(Kind::number)) {
      factor *= take_coefficient();
      if (!in_bracket && (!lexer_.at(Kind::name) || keyword() != nullptr)) {
        sum.constant += factor;
        return;
      }
    }
    if (is_infinity(lexer_.peek()) && !knows(lexer_.peek().text)) {
      lexer_.expected("a finite number or a variable");
    }
    const std::string_view name = take_name();
    const bool square = lexer_.accept('^');
    if (!square && !lexer_.accept('*') && !(in_bracket && lexer_.at(Kind::name))) {
      if (in_bracket) lexer_.expected("^ or * inside brackets");
      return add_linear(name, factor);
    }
    const int first = variable(name);
    if (square) {
      if (!lexer_.at(Kind::number) || lexer_.peek().value != 2) lexer_.expected("the exponent 2");
      lexer_.take();
    }
    sum.quadratic.push_back({first, square ? first : take_variable(), factor});
  }

  void take_bracket(Expression& sum, double factor, bool in_objective) {
    const std::size_t first = sum.quadratic.size();
    while (!lexer_.accept(']')) {
      if (sum.quadratic.size() > first && !lexer_.at(Kind::sign)) lexer_.expected("+, - or ]");
      take_term(sum, factor * take_signs(), true);
    }
    if (lexer_.accept('/')) {
      if (!lexer_.at(Kind::number) || lexer_.peek().value != 2) lexer_.expected("the divisor 2");
      lexer_.take();
      for (std::size_t k = first; k < sum.quadratic.size(); ++k) sum.quadratic[k].coefficient /= 2;
    } else if (in_objective) {
      lexer_.expected("/ 2 after the objective's quadratic terms");
    }
  }

  // Whether a bound and a relation come next, as on the left of "2 <= x + y <= 5".
  bool at_left_side() const {
    LpLexer ahead = lexer_;
    while (ahead.at(Kind::sign)) ahead.take();
    if (!ahead.at(Kind::number) && !is_infinity(ahead.peek())) return false;
    ahead.take();
    if (ahead.take().kind != Kind::relation) return false;
    while (ahead.at(Kind::sign)) ahead.take();
    if (!ahead.at(Kind::number)) return true;
    ahead.take();  // In "0 >= 2" the left is a constant row.
    return !ahead.peek().starts_line && !ahead.at(Kind::end);
  }

  void apply(int relation, double value, double& lower, double& upper) const {
    if (relation >= 0) lower = value;
    if (relation <= 0) upper = value;
    if (lower == infinity || upper == -infinity) lexer_.fail(fmt::format("this bound cannot be {}", value));
  }

  // "[value relation] middle [relation value]", with at least one side.
  template <class TakeMiddle>
  void take_comparison(TakeMiddle take_middle) {
    std::optional<std::pair<double, int>> left;
    if (at_left_side()) {
      const double value = take_bound();
      left.emplace(value, take_relation());
    }
    auto& item = take_middle();
    if (left) apply(-left->second, left->first, item.lower, item.upper);
    if (left && !lexer_.at(Kind::relation)) return;
    const int relation = take_relation();
    if (left && (relation != left->second || relation == 0))
      lexer_.fail("the two relations must point one way");
    apply(relation, take_bound(), item.lower, item.upper);
    if (lexer_.at(Kind::name) && !lexer_.peek().starts_line) check_right_side();
  }

  // "x >= 2 y" must not silently become "x >= 2" and a new statement; "x >= 2 y <= 3" is two.
  void check_right_side() const {
    LpLexer ahead = lexer_;
    const std::int64_t line = ahead.peek().line;
    for (; ahead.peek().line == line && !ahead.at(Kind::end); ahead.take()) {
      if (ahead.at(Kind::relation) || equal_ignoring_case(ahead.peek().text, "free")) return;
    }
    lexer_.fail("variables must be on the left of the relation");
  }

  void read_constraint() {
    Constraint row;
    if (lexer_.at(Kind::label)) row.name = lexer_.take().text;
    if (at_set_type()) return read_set_members(std::move(row.name));
    const auto take_body = [&]() -> Constraint& {
      if (!lexer_.at(Kind::relation)) row.body = take_expression(false);
      return row;
    };
    take_comparison(take_body);
    if (lexer_.at(Kind::arrow)) {
      const std::vector<LinearTerm>& terms = row.body.linear;
      if (terms.size() != 1 || terms[0].coefficient != 1 || row.lower != row.upper ||
          (row.lower != 0 && row.lower != 1)) {
        lexer_.fail("an indicator's condition must be 'variable = 0' or 'variable = 1'");
      }
      lexer_.take();
      look_up();
      row = {.name = row.name, .when = Indicator{{term_variables_.back()}, row.lower == 1}};
      term_variables_.pop_back();
      take_comparison(take_body);
    }
    if (lexer_.at(Kind::sign) && !lexer_.peek().starts_line) lexer_.fail("the right side must be one number");
    draft_.rows.push_back(std::move(row));
  }

  void read_bound() {
    LpLexer ahead = lexer_;
    ahead.take();
    if (lexer_.at(Kind::name) && equal_ignoring_case(ahead.peek().text, "free")) {
      Column& column = draft_.columns[take_variable()];
      lexer_.take();
      column.lower = -infinity;
      column.upper = infinity;
      return;
    }
    const std::int64_t line = lexer_.peek().line;
    const bool upper_only = lexer_.at(Kind::name);
    int index = 0;
    take_comparison([&]() -> Column& { return draft_.columns[index = take_variable()]; });
    const Column& column = draft_.columns[index];
    if (warn_ && upper_only && column.lower == 0 && column.upper < 0) {
      warn_(fmt::format("{}:{}: the upper bound of {} is below its default lower bound 0", lexer_.file(),
                        line, in_quotes(column.name)));
    }
  }

  // "S1::" is a label and a colon.
  bool at_set_type() const {
    const std::string_view text = lexer_.peek().text;
    if (!lexer_.at(Kind::label) || !(equal_ignoring_case(text, "s1") || equal_ignoring_case(text, "s2")))
      return false;
    LpLexer ahead = lexer_;
    ahead.take();
    return ahead.accept(':');
  }

  void read_set() {
    std::string name;
    if (!at_set_type() && lexer_.at(Kind::label)) name = lexer_.take().text;
    if (!at_set_type()) lexer_.expected("S1:: or S2::");
    read_set_members(std::move(name));
  }

  void read_set_members(std::string name) {
    SpecialOrderedSet set{.order = lexer_.take().text[1] - '0', .name = std::move(name)};
    lexer_.take();
    while (at_set_member()) {
      const int index = variable(lexer_.take().text);
      set.members.push_back({{index}, take_bound()});
    }
    draft_.sets.push_back(std::move(set));
  }

  // "x:1", and not the start of a row such as "c: 2 x".
  bool at_set_member() const {
    if (!lexer_.at(Kind::label)) return false;
    LpLexer ahead = lexer_;
    ahead.take();
    while (ahead.at(Kind::sign)) ahead.take();
    if (ahead.take().kind != Kind::number) return false;
    return ahead.at(Kind::label) || ahead.at(Kind::end) || ahead.peek().starts_line;
  }

  LpLexer lexer_;
  const LogSink& warn_;
  Draft draft_;
  std::vector<NameIndex::Key> waiting_;
  std::deque<int> term_variables_;  // Of all linear terms, in the order of the file.
  std::vector<LinearTerm> linear_;  // Of the expression being read.
  std::vector<int> binaries_;
  bool in_list_ = false;  // Of bare names, where one that is a variable is no keyword.
};

}  // namespace

Model parse_lp(Source source, const LogSink& warn) { return LpReader(source, warn).read(); }

}  // namespace bw::io
