// Bytes for checkpoints and for messages between ranks. Numbers are stored as they are in memory,
// which is the same on x86-64 and AArch64. An object belongs to one thread at a time.
#pragma once

#include <any>
#include <cstring>
#include <string>
#include <type_traits>
#include <vector>

#include "branchwork/basics.hpp"

namespace bw {

/// A number, an enumeration, or an array or struct of these. It must hold no pointers.
template <class T>
concept PlainData = std::is_trivially_copyable_v<T> && !std::is_pointer_v<T>;

/// The base of a writer and of a reader.
class ByteStream {
 public:
  /// An object of the caller's that lasts as long as this stream. Nodes are saved and loaded in batches,
  /// a stream each, so it can number the parts that nodes share. One stream has one type of memo.
  template <class Memo>
  Memo& memo() {
    return memo_.has_value() ? std::any_cast<Memo&>(memo_) : memo_.emplace<Memo>();
  }

 private:
  std::any memo_;
};

/// Takes plain data, strings, and vectors of any of the three.
class ByteWriter : public ByteStream {
 public:
  /// Appends the values in order.
  template <class... Values>
  void write(const Values&... values) {
    (put(values), ...);
  }
  const std::string& bytes() const& { return bytes_; }
  std::string bytes() && { return std::move(bytes_); }

 private:
  template <PlainData T>
  void put(const T& value) {
    bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  void put(std::string_view text) {
    put(std::uint64_t{text.size()});
    bytes_ += text;
  }
  template <class T>
  void put(const std::vector<T>& values) {
    put(std::uint64_t{values.size()});
    for (const T& value : values) put(value);
  }

  std::string bytes_;
};

/// Gives back what a ByteWriter took, in the same order. Throws Error if the bytes run out.
class ByteReader : public ByteStream {
 public:
  /// The bytes must outlive the reader.
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  /// Overwrites the values in order. A string_view then points into the bytes.
  template <class... Values>
  void read(Values&... values) {
    (get(values), ...);
  }
  /// Returns the next value.
  template <class T>
  T take() {
    T value{};
    get(value);
    return value;
  }
  bool empty() const { return rest_.empty(); }  ///< Whether all has been read.

 private:
  std::string_view cut(std::uint64_t size) {
    if (size > rest_.size()) throw Error("the saved data ends too soon");
    const std::string_view front = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return front;
  }
  template <PlainData T>
  void get(T& value) {
    std::memcpy(static_cast<void*>(&value), cut(sizeof value).data(), sizeof value);
  }
  void get(std::string_view& text) { text = cut(take<std::uint64_t>()); }
  void get(std::string& text) { text = cut(take<std::uint64_t>()); }
  template <class T>
  void get(std::vector<T>& values) {
    values.clear();
    for (auto count = take<std::uint64_t>(); count > 0; --count) values.push_back(take<T>());
  }

  std::string_view rest_;
};

}  // namespace bw
