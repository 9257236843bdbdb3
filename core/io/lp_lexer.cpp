#include "core/io/lp_lexer.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace bw::io {

using Kind = LpToken::Kind;

LpToken LpLexer::take() {
  const LpToken taken = next_;
  skip_blanks();
  if (rest_.empty()) {
    cut(Kind::end, 0);
    return taken;
  }
  next_.starts_line = line_ != taken.line;
  next_.line = line_;
  scan();
  return taken;
}

bool LpLexer::accept(char symbol) {
  if (!at(Kind::symbol) || next_.text[0] != symbol) return false;
  take();
  return true;
}

void LpLexer::fail(std::string_view cause) const { throw SyntaxError(file_, next_.line, cause); }

void LpLexer::expected(std::string_view what) const {
  fail(
      fmt::format("expected {}, found {}", what, at(Kind::end) ? "the end of the file" : quoted(next_.text)));
}

void LpLexer::skip_blanks() {
  while (!rest_.empty() && (is_blank(rest_[0]) || rest_[0] == '\\')) {
    line_ += rest_[0] == '\n';
    rest_.remove_prefix(rest_[0] == '\\' ? std::min(rest_.find('\n'), rest_.size()) : 1);
  }
}

void LpLexer::cut(Kind kind, std::size_t length, double value) {
  next_.kind = kind;
  next_.text = rest_.substr(0, length);
  next_.value = value;
  rest_.remove_prefix(length);
}

void LpLexer::scan() {
  const char second = rest_.size() > 1 ? rest_[1] : ' ';
  switch (rest_[0]) {
    case '+':
      return cut(Kind::sign, 1, 1);
    case '-':
      return second == '>' ? cut(Kind::arrow, 2) : cut(Kind::sign, 1, -1);
    case '<':
      if (rest_.starts_with("<->")) fail("equivalences (<->) are not supported; write two implications");
      return cut(Kind::relation, 1 + (second == '='), -1);
    case '>':
      return cut(Kind::relation, 1 + (second == '='), 1);
    case '=':
      return cut(Kind::relation, 1 + (second == '<' || second == '>' || second == '='),
                 (second == '>') - (second == '<'));
    case '[':
    case ']':
    case '*':
    case '^':
    case '/':
    case ':':
      return cut(Kind::symbol, 1);
    default:
      return scan_word();
  }
}

void LpLexer::scan_word() {
  const std::size_t length = name_length();
  const std::size_t after = rest_.find_first_not_of(" \t", length);
  if (after != std::string_view::npos && rest_[after] == ':') {
    cut(Kind::label, length);
    rest_.remove_prefix(after - length + 1);
  } else if (const std::size_t digits = number_length(); digits > 0) {
    const std::optional<double> value = to_number(rest_.substr(0, digits));
    const bool comma = rest_.substr(digits).starts_with(',');
    if (!value || comma) {
      fail(fmt::format("{} is not a number{}", quoted(rest_.substr(0, std::max(length, digits))),
                       comma ? "; write a decimal point, not a comma" : ""));
    }
    cut(Kind::number, digits, *value);
  } else {
    cut(Kind::name, length);
  }
}

// Brackets that open inside a name, as in x[1,2], belong to it.
std::size_t LpLexer::name_length() const {
  int depth = 0;
  std::size_t length = 0;
  for (; length < rest_.size() && !is_blank(rest_[length]); ++length) {
    const char c = rest_[length];
    depth += (c == '[') - (c == ']');
    const bool is_operator =
        c == '+' || c == '-' || c == '*' || c == '^' || c == '<' || c == '>' || c == '=' || c == ':';
    if (depth < 0 || c == '\\' || (depth == 0 && is_operator)) break;
  }
  return length;
}

std::size_t LpLexer::number_length() const {
  const auto at = [&](std::size_t k) { return k < rest_.size() ? rest_[k] : ' '; };
  if (!is_digit(at(0)) && !(at(0) == '.' && is_digit(at(1)))) return 0;
  std::size_t length = 0;
  while (is_digit(at(length)) || at(length) == '.') ++length;
  // Fortran's D needs a point before it and a sign after it: 3d1 is three times d1.
  const bool has_sign = at(length + 1) == '+' || at(length + 1) == '-';
  const bool fortran = (at(length) == 'D' || at(length) == 'd') && has_sign &&
                       rest_.substr(0, length).find('.') != std::string_view::npos;
  if ((at(length) == 'e' || at(length) == 'E' || fortran) && is_digit(at(length + 1 + has_sign))) {
    length += 1 + has_sign;
    while (is_digit(at(length))) ++length;
  }
  return length;
}

}  // namespace bw::io
