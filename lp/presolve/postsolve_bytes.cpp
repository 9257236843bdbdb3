// A Postsolve as bytes: a signature with the version, then 32-bit integers and 64-bit floating-point
// numbers, least significant byte first. A list is its length and its items.
#include "lp/presolve/postsolve_bytes.hpp"

#include <algorithm>
#include <bit>

#include "lp/presolve/postsolve.hpp"

namespace bw {
namespace {

constexpr std::string_view signature = "postsolve 1\n";

[[noreturn]] void damaged() { throw Error("the stored presolve record is damaged or of an unknown version"); }

struct Writer {
  std::string bytes{signature};

  void put(std::uint64_t bits, int size) {
    for (int k = 0; k < size; ++k) bytes.push_back(static_cast<char>(bits >> (8 * k)));
  }
  void operator()(int value) { put(static_cast<std::uint32_t>(value), 4); }
  void operator()(double value) { put(std::bit_cast<std::uint64_t>(value), 8); }
  void operator()(Postsolve::Tag tag) { put(static_cast<std::uint8_t>(tag), 1); }
  void length(const auto& list) { (*this)(static_cast<int>(list.size())); }
};

struct Reader {
  std::string_view bytes;

  std::uint64_t take(std::size_t size) {
    if (bytes.size() < size) damaged();
    std::uint64_t bits = 0;
    for (std::size_t k = 0; k < size; ++k)
      bits |= std::uint64_t{static_cast<unsigned char>(bytes[k])} << (8 * k);
    bytes.remove_prefix(size);
    return bits;
  }
  void operator()(int& value) { value = static_cast<int>(take(4)); }
  void operator()(double& value) { value = std::bit_cast<double>(take(8)); }
  void operator()(Postsolve::Tag& tag) { tag = static_cast<Postsolve::Tag>(take(1)); }
  void length(auto& list) {
    const std::uint64_t size = take(4);
    if (size > bytes.size() / 4) damaged();
    list.resize(size);
  }
};

void transfer(auto& stream, auto& n, auto& m, auto& variables, auto& rows, auto& records, auto& terms) {
  stream(n);
  stream(m);
  for (auto* list : {&variables, &rows}) {
    stream.length(*list);
    for (auto& index : *list) stream(index);
  }
  stream.length(records);
  for (auto& record : records) {
    stream(record.tag);
    for (auto* field : {&record.column, &record.row, &record.other, &record.terms, &record.more_terms})
      stream(*field);
    for (auto& number : record.numbers) stream(number);
  }
  stream.length(terms);
  for (auto& term : terms) {
    stream(term.index);
    stream(term.value);
  }
}

}  // namespace

ProblemSize original_size(std::string_view serialized_postsolve) {
  if (!serialized_postsolve.starts_with(signature)) damaged();
  Reader reader{serialized_postsolve.substr(signature.size())};
  ProblemSize size{};
  reader(size.variables);
  reader(size.rows);
  return size;
}

std::string Postsolve::serialize() const {
  Writer writer;
  transfer(writer, n_, m_, variables_, rows_, records_, terms_);
  return std::move(writer.bytes);
}

Postsolve Postsolve::deserialize(std::string_view bytes) {
  if (!bytes.starts_with(signature)) damaged();
  Reader reader{bytes.substr(signature.size())};
  Postsolve result;
  transfer(reader, result.n_, result.m_, result.variables_, result.rows_, result.records_, result.terms_);
  if (!reader.bytes.empty() || !result.is_consistent()) damaged();
  return result;
}

// Whether every index that undoing would use is in range.
bool Postsolve::is_consistent() const {
  const auto is_column = [&](int j) { return j >= 0 && j < n_; };
  const auto is_row = [&](int i) { return i >= 0 && i < m_; };
  std::span<const Term> left = terms_;
  const auto take = [&](int count, bool over_rows) {
    if (count < 0 || count > std::ssize(left)) return false;
    const auto terms = left.first(count);
    left = left.subspan(count);
    return std::ranges::all_of(
        terms, [&](const Term& term) { return over_rows ? is_row(term.index) : is_column(term.index); });
  };
  const auto fits = [&](const Record& record) {
    const bool fixed = record.tag == Tag::fixed_column;
    if (!take(record.terms, fixed) || !take(record.more_terms, !fixed)) return false;
    switch (record.tag) {
      case Tag::fixed_column:
        return is_column(record.column);
      case Tag::substituted_column:
        return is_column(record.column) && record.row < m_;
      case Tag::slack_column:
      case Tag::pushed_column:
        return is_column(record.column) && is_row(record.row);
      case Tag::transferred_bounds:
        return is_column(record.column) && is_row(record.row) && record.other < n_;
      case Tag::forcing_row:
        return is_row(record.row);
      case Tag::parallel_row:
        return is_row(record.row) && is_row(record.other);
      case Tag::merged_column:
        return is_column(record.column) && is_column(record.other);
    }
    return false;
  };
  return n_ >= 0 && m_ >= 0 && std::ranges::all_of(variables_, is_column) &&
         std::ranges::all_of(rows_, is_row) && std::ranges::all_of(records_, fits) && left.empty();
}

}  // namespace bw
