#include "nlp/ampl/scanner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>

#include "core/io/text.hpp"

namespace bw::nlp {
namespace {

void drop(std::string_view& text, std::size_t count) { text.remove_prefix(std::min(count, text.size())); }

std::size_t word_length(std::string_view text) {
  return std::ranges::find_if(text, [](char c) { return io::is_blank(c) || c == '#'; }) - text.begin();
}

}  // namespace

void Scanner::fail(std::string_view cause) const {
  const std::string_view read = all_.substr(0, all_.size() - rest_.size());
  if (binary_) throw Error(fmt::format("{}: byte {}: {}", name_, read.size(), cause));
  throw Error(fmt::format("{}:{}: {}", name_, 1 + std::ranges::count(read, '\n'), cause));
}

void Scanner::switch_to_binary(bool swap_bytes) {
  drop(rest_, rest_.find('\n'));
  drop(rest_, 1);
  binary_ = true;
  swap_bytes_ = swap_bytes;
}

void Scanner::skip_blanks() {
  while (!binary_) {
    while (!rest_.empty() && io::is_blank(rest_[0])) rest_.remove_prefix(1);
    if (!rest_.starts_with('#')) return;
    drop(rest_, rest_.find('\n'));
  }
}

bool Scanner::at_end() {
  skip_blanks();
  return rest_.empty();
}

template <class Number>
Number Scanner::number(std::string_view expected) {
  if (at_end() || (binary_ && rest_.size() < sizeof(Number))) {
    fail(fmt::format("the file ends where {} should be", expected));
  }
  if (binary_) {
    std::array<char, sizeof(Number)> bytes{};
    rest_.copy(bytes.data(), bytes.size());
    drop(rest_, bytes.size());
    if (swap_bytes_) std::ranges::reverse(bytes);
    return std::bit_cast<Number>(bytes);
  }
  const std::string_view text = rest_.substr(0, word_length(rest_));
  Number value{};
  if constexpr (std::is_floating_point_v<Number>) {
    const std::optional<double> real = io::to_number(text);
    if (!real) fail(io::not_a_number(text));
    value = *real;
  } else {
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, value);
    if (error != std::errc() || stop != end)
      fail(fmt::format("expected {}, found {}", expected, io::in_quotes(text)));
  }
  drop(rest_, text.size());
  return value;
}

std::vector<double> Scanner::line_of_numbers(std::size_t least) {
  std::vector<double> numbers;
  while (true) {
    while (!rest_.empty() && rest_[0] != '\n' && io::is_blank(rest_[0])) rest_.remove_prefix(1);
    if (rest_.empty() || rest_[0] == '\n' || rest_[0] == '#') break;
    numbers.push_back(real());
  }
  if (numbers.size() < least) fail(fmt::format("this line of the header needs {} numbers", least));
  return numbers;
}

void Scanner::next_line() { skip_blanks(); }

char Scanner::letter() {
  if (at_end()) fail("the file ends too early");
  const char first = rest_[0];
  drop(rest_, 1);
  return first;
}

int Scanner::integer() { return number<std::int32_t>("an integer"); }

int Scanner::short_integer() { return number<std::int16_t>("a short integer"); }

int Scanner::index(int size, std::string_view what) {
  const int value = integer();
  if (value < 0 || value >= size) fail(fmt::format("there is no {} {} among {}", what, value, size));
  return value;
}

int Scanner::count() {
  const int value = integer();
  if (value < 0 || value > std::ssize(rest_)) fail(fmt::format("the file cannot hold {} more items", value));
  return value;
}

double Scanner::real() {
  const auto value = number<double>("a number");
  if (std::isnan(value)) fail("expected a number, not NaN");
  return value;
}

std::string Scanner::word() {
  skip_blanks();
  const std::size_t length = binary_ ? count() : word_length(rest_);
  std::string text(rest_.substr(0, length));
  drop(rest_, length);
  return text;
}

}  // namespace bw::nlp
