#include "bb/search/ledger/progress.hpp"

#include <algorithm>
#include <cmath>

namespace bw::tree {

void ProgressTable::tick(const Row& row) {
  const double interval = improved_ ? 0.2 : std::clamp(row.seconds / 10, 1.0, 60.0);
  if (row.seconds - last_seconds_ >= interval) print(row);
}

// A burst of incumbents shares one row, once the first few have had their own.
void ProgressTable::note_incumbent(const Row& row) {
  improved_ = true;
  rows_ < 20 ? print(row) : tick(row);
}

void ProgressTable::finish(const Row& row) {
  if (improved_ || row.nodes > last_nodes_) print(row);
}

void ProgressTable::print(const Row& row) {
  if (!log_.shows(LogLevel::progress)) return;
  const auto line = [&](const auto&... cells) {
    log_.print(LogLevel::progress, "{} {:>11} {:>10} {:>17} {:>17} {:>9} {:>8}", cells...);
  };
  const auto value = [&](double x) {
    return std::isinf(x) ? "-" : fmt::format("{:.10g}", 0 + shown_sign_ * x);
  };
  const double distance = row.incumbent - row.bound;
  const double percent = distance <= absolute_gap_ ? 0 : 100 * distance / std::abs(row.incumbent);
  if (rows_++ % 40 == 0) line(' ', "Nodes", "Open", "Incumbent", "Bound", "Gap", "Time");
  line(improved_ ? '*' : ' ', row.nodes, row.open, value(row.incumbent), value(row.bound),
       percent < 1e4 ? fmt::format("{:.2f}%", percent) : "-", fmt::format("{:.1f}s", row.seconds));
  last_seconds_ = row.seconds;
  last_nodes_ = row.nodes;
  improved_ = false;
}

}  // namespace bw::tree
