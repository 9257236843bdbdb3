#include "lp/lu/lu.hpp"

#include <numeric>

namespace bw::lp {

std::span<const int> Lu::factorize(const SparseMatrix& a, std::span<int> basic, double threshold) {
  factorization_work_ = elimination_.run(a, basic, threshold, factors_, ejected_);
  work_ += factorization_work_;
  lower_order_ = factors_.order;
  lower_by_row_.transpose(factors_.lower, 0);
  upper_by_row_.transpose_with_room(factors_.upper, 2);
  etas_.reset(0);
  eta_rows_.clear();
  pending_.assign(a.rows / 64 + 1, 0);
  if (scratch_.size() != a.rows) scratch_ = WorkVector(a.rows);
  leaving_position_ = -1;
  growth_ = 0;
  wear_ = 0;
  return ejected_;
}

void Lu::solve_lower(WorkVector& vector) {
  if (factors_.lower.size() > 0)
    work_ +=
        TriangleSolve<Sweep::forward, true>(factors_.lower, lower_order_, factors_.outside_lower, nullptr)
            .run(vector, pending_.data());
  const double* const x = vector.value.data();
  for (int eta = 0; eta < updates(); ++eta) {
    const auto [begin, end] = etas_.range[eta];
    const double sum = dot_sparse(etas_.index.data() + begin, etas_.value.data() + begin, end - begin, x);
    if (sum != 0) vector.add(eta_rows_[eta], -sum);
  }
  const int eta_work = etas_.size() + 4 * updates();
  work_ += eta_work;
  wear_ += eta_work;
}

void Lu::solve_upper(WorkVector& vector) {
  work_ += TriangleSolve<Sweep::backward, false>(factors_.upper, factors_.order, factors_.unit_columns,
                                                 factors_.inverse_pivot.data())
               .run(vector, pending_.data());
  wear_ += growth_ * vector.count / (vector.size() + 1);
}

void Lu::solve_upper_transposed(WorkVector& vector) {
  work_ +=
      TriangleSolve<Sweep::forward, false>(upper_by_row_, factors_.order, 0, factors_.inverse_pivot.data())
          .run(vector, pending_.data());
  wear_ += growth_ * vector.count / (vector.size() + 1);
}

void Lu::solve_lower_transposed(WorkVector& vector) {
  // Listing the entries as they appear pays only while there are few.
  const bool dense = 8 * vector.count > vector.size();
  int eta_work = updates();
  for (int eta = updates() - 1; eta >= 0; --eta) {
    const double factor = vector[eta_rows_[eta]];
    if (std::abs(factor) <= drop_tolerance) continue;
    const auto [begin, end] = etas_.range[eta];
    if (dense) {
      subtract_sparse(factor, etas_.index.data() + begin, etas_.value.data() + begin, end - begin,
                      vector.value.data());
    } else {
      for (int k = begin; k < end; ++k) vector.add(etas_.index[k], -factor * etas_.value[k]);
    }
    eta_work += 2 * (end - begin);
  }
  if (dense && eta_work > updates()) vector.reindex();
  wear_ += eta_work;
  work_ += eta_work +
           TriangleSolve<Sweep::backward, true>(lower_by_row_, lower_order_, factors_.outside_lower, nullptr)
               .run(vector, pending_.data());
}

void Lu::solve(WorkVector& vector) {
  solve_lower(vector);
  solve_upper(vector);
}

void Lu::solve_transposed(WorkVector& vector) {
  solve_upper_transposed(vector);
  solve_lower_transposed(vector);
}

void Lu::solve_entering(WorkVector& column) {
  solve_lower(column);
  spike_.resize(column.count);
  for (int k = 0; k < column.count; ++k) spike_[k] = {column.index[k], column[column.index[k]]};
  solve_upper(column);
}

void Lu::keep_leaving(int position, const WorkVector& row) {
  leaving_.resize(row.count);
  for (int k = 0; k < row.count; ++k) leaving_[k] = {row.index[k], row[row.index[k]]};
  leaving_position_ = position;
}

void Lu::solve_leaving(int position, WorkVector& row) {
  row.clear();
  row.add(position, 1);
  solve_upper_transposed(row);
  keep_leaving(position, row);
  solve_lower_transposed(row);
}

// With w = U⁻ᵀe_p, the row u_pp wᵀ has 1 at p and combines the rows of U into u_pp e_pᵀ. It is the new
// R, and it turns the spike's entry p into u_pp wᵀspike, which must equal u_pp · pivot.
bool Lu::replace(int position, double pivot) {
  if (leaving_position_ != position) {
    scratch_.add(position, 1);
    solve_upper_transposed(scratch_);
    keep_leaving(position, scratch_);
    scratch_.clear();
  }
  leaving_position_ = -1;
  const double old_pivot = 1 / factors_.inverse_pivot[position];

  Lines& upper = factors_.upper;
  Lines::Range& column = upper.range[position];
  Lines::Range& row = upper_by_row_.range[position];
  for (int k = column.begin; k < column.end; ++k) upper_by_row_.erase(upper.index[k], position);
  for (int k = row.begin; k < row.end; ++k) upper.erase(upper_by_row_.index[k], position);
  const int removed = column.end - column.begin + row.end - row.begin;
  row.end = row.begin;

  column.begin = upper.size();
  for (const auto [i, value] : spike_) {
    scratch_.value[i] = value;
    if (i == position || std::abs(value) <= drop_tolerance) continue;
    upper.push(i, value);
    upper_by_row_.reserve(i, 1);
    upper_by_row_.append(i, position, value);
  }
  column.end = upper.size();
  growth_ += column.end - column.begin - removed;

  const int begin = etas_.size();
  double product = 0;
  for (const auto [i, value] : leaving_) {
    product += value * scratch_[i];
    if (i != position) etas_.push(i, -value * old_pivot);
  }
  etas_.range.push_back({begin, etas_.size()});
  eta_rows_.push_back(position);
  for (const Term& term : spike_) scratch_.value[term.index] = 0;

  factors_.inverse_pivot[position] /= pivot;
  factors_.order.row[factors_.order.slot[position]] = -1;
  factors_.order.append(position);
  pending_.resize(factors_.order.row.size() / 64 + 1);
  work_ += 50 + 15 * removed + 10 * static_cast<std::int64_t>(spike_.size()) + 4 * (etas_.size() - begin);
  return std::abs(product - pivot) <= 1e-8 * std::abs(pivot);
}

// With the new rows C and their unit columns first in the pivot order, the basis is [−I C; 0 B]. So C joins
// U as it is, and L and the updates stay.
void Lu::add_rows(const SparseMatrix& rows) {
  const int first = rows.rows;
  const int count = rows.columns();
  const int size = first + count;
  for (PivotOrder* order : {&factors_.order, &lower_order_}) {
    order->row.insert(order->row.begin(), count, -1);
    std::iota(order->row.begin(), order->row.begin() + count, first);
    for (int& slot : order->slot) slot += count;
    order->slot.resize(size);
    std::iota(order->slot.begin() + first, order->slot.end(), 0);
  }
  factors_.unit_columns += count;
  factors_.outside_lower += count;
  factors_.inverse_pivot.resize(size, -1);
  factors_.lower.range.resize(size);
  lower_by_row_.range.resize(size);

  Lines& upper = factors_.upper;
  upper.range.resize(size);
  const SparseMatrix by_position = rows.transposed();
  for (int p = 0; p < first; ++p) {
    if (by_position.length(p) == 0) continue;
    const Lines::Range old = upper.range[p];
    upper.range[p].begin = upper.size();
    for (int k = old.begin; k < old.end; ++k) upper.push(upper.index[k], upper.value[k]);
    for (int e = by_position.start[p]; e < by_position.start[p + 1]; ++e)
      upper.push(first + by_position.index[e], by_position.value[e]);
    upper.range[p].end = upper.size();
    work_ += 3 * (upper.range[p].end - upper.range[p].begin);
  }
  upper_by_row_.range.resize(size);
  upper_by_row_.limit.resize(size);
  for (int r = 0; r < count; ++r) {
    upper_by_row_.reserve(first + r, rows.length(r));
    for (int e = rows.start[r]; e < rows.start[r + 1]; ++e)
      upper_by_row_.append(first + r, rows.index[e], rows.value[e]);
  }

  pending_.resize(factors_.order.row.size() / 64 + 1);
  scratch_ = WorkVector(size);
  leaving_position_ = -1;
  const std::int64_t added_work = 6 * std::int64_t{rows.nonzeros()};
  factorization_work_ += added_work;
  work_ += added_work + 6 * size;
}

bool Lu::is_worn(std::int64_t other_work) const {
  // Rounding errors pile up too, though slowly in the huge bases where each update touches little.
  const int most_updates = std::clamp(scratch_.size() / 10, 150, 2000);
  return updates() >= most_updates || wear_ > factorization_work_ + other_work;
}

}  // namespace bw::lp
