#include "lp/presolve/parallel_lines.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace bw::presolving {
namespace {

// The same for all multiples of a line, whatever the order of the entries.
std::uint64_t fingerprint(DynamicMatrix::Line line) {
  const double inverse = 1 / std::ranges::min(line, {}, &Entry::index).value;
  std::uint64_t sum = 0;
  for (const Entry& entry : line) {
    const std::uint64_t rounded = std::bit_cast<std::uint32_t>(static_cast<float>(entry.value * inverse));
    sum += Random(rounded << 32 | static_cast<std::uint32_t>(entry.index)).bits();
  }
  return sum;
}

}  // namespace

void for_parallel_lines(Workspace& w, Direction direction,
                        const std::function<void(std::span<Multiple>)>& visit) {
  const bool rows = direction == Direction::rows;
  const auto line = [&](int k) { return rows ? w.row(k) : w.column(k); };
  const int lines = rows ? w.rows() : w.columns();

  // An open hash table of the first line with each fingerprint; the others are chained behind it.
  std::vector<int> table(std::bit_ceil(2U * lines + 1), -1);
  std::vector<std::uint64_t> fingerprints(lines);
  std::vector<int> next(lines, -1);
  std::vector<int> heads;
  for (int k = 0; k < lines; ++k) {
    if (!line(k).empty()) fingerprints[k] = fingerprint(line(k));
  }
  for (int k = 0; k < lines; ++k) {
    constexpr int ahead = 16;
    const auto home = [&](int later) -> const int& {
      return table[fingerprints[later] & (table.size() - 1)];
    };
    if (k + 2 * ahead < lines) {
      prefetch_line(&home(k + 2 * ahead));
      prefetch_line(&fingerprints[std::max(home(k + ahead), 0)]);
    }
    if (line(k).empty()) continue;
    std::size_t slot = fingerprints[k] & (table.size() - 1);
    while (table[slot] >= 0 && fingerprints[table[slot]] != fingerprints[k])
      slot = (slot + 1) & (table.size() - 1);
    if (table[slot] < 0) {
      table[slot] = k;
      continue;
    }
    if (next[table[slot]] < 0) heads.push_back(table[slot]);
    next[k] = std::exchange(next[table[slot]], k);
  }
  w.spend(w.nonzeros() + lines);

  std::vector<double> dense(rows ? w.columns() : w.rows());
  std::vector<Multiple> group;
  for (const int head : heads) {
    if (w.spend(std::ssize(line(head)))) return;
    for (const Entry& entry : line(head)) dense[entry.index] = entry.value;
    group.assign(1, {head, 1});
    for (int k = next[head]; k >= 0; k = next[k]) {
      if (line(k).size() != line(head).size() || dense[line(k)[0].index] == 0) continue;
      const double factor = line(k)[0].value / dense[line(k)[0].index];
      const auto matches = [&](const Entry& entry) {
        // Cross products, which are exact, show whole entries that differ by one however large they are.
        const Entry& first = line(k)[0];
        const double difference = (DoubleDouble::product(entry.value, dense[first.index]) -
                                   DoubleDouble::product(first.value, dense[entry.index]))
                                      .value();
        const bool exact = is_exact(entry.value) && is_exact(first.value) && is_exact(dense[entry.index]) &&
                           is_exact(dense[first.index]);
        return std::abs(difference) <= (exact ? 0 : rounding * std::abs(entry.value * dense[first.index]));
      };
      if (std::ranges::all_of(line(k), matches)) group.push_back({k, factor});
    }
    for (const Entry& entry : line(head)) dense[entry.index] = 0;
    if (group.size() > 1) visit(group);
  }
}

}  // namespace bw::presolving
