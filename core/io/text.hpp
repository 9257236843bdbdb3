// Lines, words and numbers of decoded text, without the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "branchwork/basics.hpp"

namespace bw::io {

struct Source {
  std::string_view name;
  std::string_view text;
};

// "file:line: cause".
class SyntaxError : public Error {
 public:
  SyntaxError(std::string_view file, std::int64_t line, std::string_view cause);
  std::int64_t line() const { return line_; }

 private:
  std::int64_t line_;
};

inline bool is_blank(char c) { return static_cast<unsigned char>(c) <= ' '; }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
std::string lower_case(std::string_view text);
bool equal_ignoring_case(std::string_view text, std::string_view lower);
std::string_view trim(std::string_view text);
std::string_view take_word(std::string_view& text);  // Empty if there is none.
void split(std::string_view line, std::vector<std::string_view>& words);

// The text from one word of a line to a later one, both included.
inline std::string_view from_to(std::string_view first, std::string_view last) {
  return {first.data(), last.data() + last.size()};
}

// In quotes, shortened and without control characters, for a message.
std::string in_quotes(std::string_view word);

// A whole word as a number: with a plus, Fortran's D exponent or "inf[inity]", but never NaN.
std::optional<double> to_number(std::string_view word);

// Why to_number refuses the word.
std::string not_a_number(std::string_view word);

// Throws if the name is too long.
void check_name(std::string_view name, std::string_view file, std::int64_t line);

// Files write an infinite bound as 1e30 or more.
inline double as_bound(double value) { return value >= 1e30 ? infinity : value <= -1e30 ? -infinity : value; }

// Walks over the lines of a source, and knows where it is when something is wrong.
class LineReader {
 public:
  explicit LineReader(Source source) : name_(source.name), rest_(source.text) {}

  bool next();
  std::string_view line() const { return line_; }
  std::int64_t line_number() const { return line_number_; }

  double number(std::string_view word) const;
  double finite_number(std::string_view word) const;
  std::string located(std::string_view message) const;
  [[noreturn]] void fail(std::string_view cause) const;

  // If the line is "# branchwork KIND VERSION", checks that we can read it.
  void check_version(std::string_view kind, int newest) const;

 private:
  std::string_view name_;
  std::string_view rest_;
  std::string_view line_;
  std::int64_t line_number_ = 0;
};

}  // namespace bw::io
