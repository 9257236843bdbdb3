#include "core/io/lp_lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace bw::io {

using Kind = LpToken::Kind;

bool is_typeset(std::string_view word) {
  if (std::ranges::none_of(word, [](char c) { return (c & 0x80) != 0; })) return false;
  const auto opens = [&](std::string_view sign) { return word.starts_with(sign); };
  return std::ranges::any_of(std::array{"−", "–", "≤", "≥"}, opens) ||
         word.find("\u00a0") != std::string_view::npos;
}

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
  fail(fmt::format("expected {}, found {}", what,
                   at(Kind::end) ? "the end of the file" : in_quotes(next_.text)));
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
  check_name(rest_.substr(0, length), file_, line_);
  std::size_t after = length;
  while (after < rest_.size() && rest_[after] != '\n' && is_blank(rest_[after])) ++after;
  if (after < rest_.size() && rest_[after] == ':') {
    cut(Kind::label, length);
    rest_.remove_prefix(after - length + 1);
  } else if (const std::size_t digits = number_length(); digits > 0) {
    const std::optional<double> value = to_number(rest_.substr(0, digits));
    const bool comma = rest_.substr(digits).starts_with(',');
    if (!value || comma) fail(not_a_number(rest_.substr(0, std::max(length, digits))));
    cut(Kind::number, digits, *value);
  } else {
    if (const std::string_view name = rest_.substr(0, length); is_typeset(name))
      fail(
          fmt::format("{} holds a typeset sign or space; write plain -, <=, >= and blanks", in_quotes(name)));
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
