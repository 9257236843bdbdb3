#include "nlp/ampl/scanner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>

#include "branchwork/basics.hpp"

namespace bw::nlp {
namespace {

constexpr std::string_view blanks = " \t\r\n";

void drop(std::string_view& text, std::size_t count) { text.remove_prefix(std::min(count, text.size())); }

}  // namespace

void Scanner::fail(std::string_view cause) const {
  const std::string_view read = all_.substr(0, all_.size() - rest_.size());
  if (binary_) throw Error(fmt::format("{}: byte {}: {}", name_, read.size(), cause));
  throw Error(fmt::format("{}:{}: {}", name_, 1 + std::ranges::count(read, '\n'), cause));
}

void Scanner::switch_to_binary(bool swap_bytes) {
  binary_ = true;
  swap_bytes_ = swap_bytes;
}

void Scanner::skip_blanks() {
  while (!binary_) {
    drop(rest_, rest_.find_first_not_of(blanks));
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
  if (rest_.starts_with('+')) drop(rest_, 1);
  Number value{};
  const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
  const std::size_t length = end - rest_.data();
  const bool ends = length == rest_.size() || *end == '#' || blanks.find(*end) != std::string_view::npos;
  if (error != std::errc() || !ends) fail(fmt::format("expected {}", expected));
  drop(rest_, length);
  return value;
}

std::vector<double> Scanner::line_of_numbers(std::size_t least) {
  std::vector<double> numbers;
  while (true) {
    drop(rest_, rest_.find_first_not_of(" \t\r"));
    if (rest_.empty() || rest_[0] == '\n' || rest_[0] == '#') break;
    numbers.push_back(real());
  }
  if (numbers.size() < least) fail(fmt::format("this line of the header needs {} numbers", least));
  drop(rest_, rest_.find('\n'));
  drop(rest_, 1);
  return numbers;
}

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
  const std::size_t length = binary_ ? count() : rest_.find_first_of(blanks);
  std::string text(rest_.substr(0, length));
  drop(rest_, length);
  return text;
}

}  // namespace bw::nlp
