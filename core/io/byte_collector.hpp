#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

namespace bw::io {

// Gathers bytes whose number is not known in advance. A string that doubles would need three times their
// size.
class ByteCollector {
 public:
  explicit ByteCollector(std::size_t first_piece = 1 << 16) { pieces_.emplace_back(first_piece, '\0'); }

  // Where the next bytes go; never empty.
  std::span<char> room() {
    constexpr std::size_t smallest = 1 << 16;
    constexpr std::size_t largest = 64 << 20;
    if (used_ == pieces_.back().size()) {
      pieces_.emplace_back(std::clamp(size_, smallest, largest), '\0');
      used_ = 0;
    }
    return std::span(pieces_.back()).subspan(used_);
  }
  void advance(std::size_t count) {
    used_ += count;
    size_ += count;
  }
  std::size_t size() const { return size_; }

  std::string join() && {
    pieces_.back().resize(used_);
    if (pieces_.size() == 1) return std::move(pieces_[0]);
    std::string whole;
    whole.reserve(size_);
    for (std::string& piece : pieces_) whole += std::string(std::move(piece));
    return whole;
  }

 private:
  std::vector<std::string> pieces_;
  std::size_t used_ = 0;  // Of the last piece.
  std::size_t size_ = 0;
};

}  // namespace bw::io
