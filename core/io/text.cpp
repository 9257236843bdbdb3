#include "core/io/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/io/limits.hpp"

namespace bw::io {
namespace {

char to_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

// For a number that a double cannot hold: whether it is too small rather than too large.
bool is_tiny(std::string_view number) {
  const std::string_view digits = number.substr(0, number.find_first_of("eE"));
  const std::size_t point = std::min(digits.find('.'), digits.size());
  const std::size_t leading = digits.find_first_of("123456789");
  const double exponent = digits == number ? 0 : to_number(number.substr(digits.size() + 1)).value_or(0);
  return exponent + static_cast<double>(point) < static_cast<double>(leading);
}

}  // namespace

SyntaxError::SyntaxError(std::string_view file, std::int64_t line, std::string_view cause)
    : Error(fmt::format("{}:{}: {}", file, std::max<std::int64_t>(line, 1), cause)), line_(line) {}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  std::ranges::transform(lower, lower.begin(), to_lower);
  return lower;
}

bool equal_ignoring_case(std::string_view text, std::string_view lower) {
  return std::ranges::equal(text, lower, {}, to_lower);
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view take_word(std::string_view& text) {
  const char* at = text.data();
  const char* end = at + text.size();
  while (at != end && is_blank(*at)) ++at;
  const char* start = at;
  while (at != end && !is_blank(*at)) ++at;
  text = {at, end};
  return {start, at};
}

void split(std::string_view line, std::vector<std::string_view>& words) {
  words.clear();
  while (!line.empty()) {
    if (const std::string_view word = take_word(line); !word.empty()) words.push_back(word);
  }
}

std::string in_quotes(std::string_view word) {
  std::size_t longest = 60;
  while (longest > 0 && longest < word.size() && (word[longest] & 0xc0) == 0x80)
    --longest;  // Whole characters.
  std::string shown(word.substr(0, longest));
  std::ranges::replace_if(shown, is_blank, ' ');
  return fmt::format("'{}{}'", shown, word.size() > longest ? "..." : "");
}

std::optional<double> to_number(std::string_view word) {
  if (word.size() > 1 && word[0] == '+' && word[1] != '-') word.remove_prefix(1);
  double value = 0;
  const char* end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data(), end, value);
  if (error == std::errc::invalid_argument || std::isnan(value)) return std::nullopt;
  if (stop != end) {
    if (to_lower(*stop) != 'd') return std::nullopt;
    std::string standard(word);
    standard[stop - word.data()] = 'e';
    return to_number(standard);
  }
  if (error != std::errc::result_out_of_range) return value;
  return is_tiny(word) ? 0.0 : word[0] == '-' ? -infinity : infinity;
}

std::string not_a_number(std::string_view word) {
  const bool comma = word.find(',') != std::string_view::npos;
  return fmt::format("{} is not a number{}", in_quotes(word),
                     comma ? "; write a decimal point, not a comma" : "");
}

void check_name(std::string_view name, std::string_view file, std::int64_t line) {
  if (name.size() <= longest_name) return;
  throw SyntaxError(
      file, line,
      fmt::format("the name {} is longer than the limit of {} bytes", in_quotes(name), longest_name));
}

bool LineReader::next() {
  if (rest_.empty()) return false;
  line_ = rest_.substr(0, rest_.find('\n'));
  rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
  ++line_number_;
  return true;
}

double LineReader::number(std::string_view word) const {
  if (const std::optional<double> value = to_number(word)) return *value;
  fail(not_a_number(word));
}

double LineReader::finite_number(std::string_view word) const {
  const double value = number(word);
  if (std::isinf(value)) fail(fmt::format("{} is not a finite number", in_quotes(word)));
  return value;
}

std::string LineReader::located(std::string_view message) const {
  return fmt::format("{}:{}: {}", name_, line_number_, message);
}

void LineReader::fail(std::string_view cause) const { throw SyntaxError(name_, line_number_, cause); }

void LineReader::check_version(std::string_view kind, int newest) const {
  if (!line_.starts_with('#')) return;
  std::vector<std::string_view> words;
  split(line_, words);
  if (words.size() != 4 || !equal_ignoring_case(words[1], "branchwork") || !to_number(words[3])) return;
  if (!equal_ignoring_case(words[2], kind))
    fail(fmt::format("the file holds {}, not {}", in_quotes(words[2]), in_quotes(kind)));
  if (number(words[3]) > newest) {
    fail(fmt::format("the file has version {}, and this release reads up to {}", words[3], newest));
  }
}

}  // namespace bw::io
