// The tokens of the CPLEX LP format.
#pragma once

#include "core/io/text.hpp"

namespace bw::io {

struct LpToken {
  enum class Kind : std::uint8_t { end, name, label, number, sign, relation, arrow, symbol };
  Kind kind = Kind::end;
  std::string_view text;  // A label's text leaves out its colon.
  double value = 0;       // A number; ±1 for a sign; −1, 0 or 1 for ≤, = or ≥.
  bool starts_line = false;
  std::int64_t line = 0;
};

// Whether a word starts with a sign, or holds a space, as pasted from a document. It would pass for a name.
bool is_typeset(std::string_view word);

// Copying a lexer is cheap, and is the way to look further ahead.
class LpLexer {
 public:
  explicit LpLexer(Source source) : file_(source.name), rest_(source.text) { take(); }

  const LpToken& peek() const { return next_; }
  LpToken take();
  bool at(LpToken::Kind kind) const { return next_.kind == kind; }
  bool accept(char symbol);

  std::string_view file() const { return file_; }
  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void expected(std::string_view what) const;

 private:
  void skip_blanks();
  void scan();
  void scan_word();
  std::size_t name_length() const;
  std::size_t number_length() const;
  void cut(LpToken::Kind kind, std::size_t length, double value = 0);

  std::string_view file_;
  std::string_view rest_;
  LpToken next_;
  std::int64_t line_ = 1;
};

}  // namespace bw::io
