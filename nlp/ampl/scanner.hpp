// The items of a .nl file, from text or from bytes. Every failure throws Error with the line or offset.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bw::nlp {

class Scanner {
 public:
  Scanner(std::string_view contents, std::string name)
      : rest_(contents), all_(contents), name_(std::move(name)) {}

  // The numbers on the rest of a line of text, at least `least` of them.
  std::vector<double> line_of_numbers(std::size_t least);
  void next_line();                        // That has an item.
  void switch_to_binary(bool swap_bytes);  // From the next line on.

  bool at_end();
  char letter();
  int integer();
  int short_integer();
  int index(int size, std::string_view what);  // In [0, size).
  int count();                                 // Of items that follow, so no more than the bytes left.
  double real();                               // Never NaN.
  std::string word();
  std::size_t bytes_left() const { return rest_.size(); }

  [[noreturn]] void fail(std::string_view cause) const;

 private:
  void skip_blanks();
  template <class Number>
  Number number(std::string_view expected);

  std::string_view rest_;
  std::string_view all_;
  std::string name_;
  bool binary_ = false;
  bool swap_bytes_ = false;
};

}  // namespace bw::nlp
