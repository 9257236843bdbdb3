#include "lp/simplex/leaving_row.hpp"

namespace bw::lp {
namespace {

// max(violation, 0)², without a branch.
double squared_violation(const BasicValue& row) {
  const double violation = std::max(row.violation(), -1e300);
  const double twice = violation + std::abs(violation);
  return 0.25 * twice * twice;
}

int search_all(const std::vector<BasicValue>& rows) {
  int best = -1;
  double best_merit = 0;
  for (int p = 0, m = static_cast<int>(rows.size()); p < m; ++p) {
    const double squared = squared_violation(rows[p]);
    if (squared <= best_merit * rows[p].weight) continue;
    best_merit = squared / rows[p].weight;
    best = p;
  }
  return best;
}

std::size_t list_length(std::size_t rows) { return 30 + static_cast<std::size_t>(std::sqrt(rows)); }

}  // namespace

void LeavingRow::update(const std::vector<BasicValue>& rows, const WorkVector& changed) {
  dense_ = changed.size() < 200 || 6 * changed.count > changed.size();
  if (dense_) valid_ = false;
  if (!valid_) return;
  for (const int p : changed.nonzeros()) {
    if (listed_[p] || squared_violation(rows[p]) <= threshold_ * rows[p].weight) continue;
    listed_[p] = 1;
    list_.push_back(p);
  }
}

void LeavingRow::make_list(const std::vector<BasicValue>& rows) {
  merits_.clear();
  for (int p = 0; p < std::ssize(rows); ++p) {
    if (rows[p].violation() > 0) merits_.emplace_back(-squared_violation(rows[p]) / rows[p].weight, p);
  }
  threshold_ = 0;
  if (const std::size_t length = list_length(rows.size()); merits_.size() > 2 * length) {
    std::ranges::nth_element(merits_, merits_.begin() + length);
    threshold_ = -merits_[length].first;
    merits_.resize(length);
    // The order after nth_element differs between standard libraries.
    std::ranges::sort(merits_);
  }
  list_.clear();
  listed_.assign(rows.size(), 0);
  for (const auto& [merit, p] : merits_) {
    list_.push_back(p);
    listed_[p] = 1;
  }
  valid_ = true;
}

int LeavingRow::search_list(const std::vector<BasicValue>& rows) {
  int best = -1;
  double best_merit = 0;
  std::size_t kept = 0;
  for (const int p : list_) {
    const double squared = squared_violation(rows[p]);
    if (squared <= 0.99 * threshold_ * rows[p].weight) {
      listed_[p] = 0;
      continue;
    }
    list_[kept++] = p;
    if (squared <= best_merit * rows[p].weight) continue;
    best_merit = squared / rows[p].weight;
    best = p;
  }
  list_.resize(kept);
  return best;
}

int LeavingRow::choose(const std::vector<BasicValue>& rows, std::int64_t& work) {
  if (valid_ && list_.size() <= 8 * list_length(rows.size())) {
    work += 3 * std::ssize(list_);
    const int best = search_list(rows);
    if (best >= 0 || threshold_ == 0) return best;
  }
  work += 2 * std::ssize(rows);
  if (dense_) return search_all(rows);
  make_list(rows);
  return search_list(rows);
}

}  // namespace bw::lp
