#include "qp/dense/sweep_tableau.hpp"

#include <algorithm>
#include <numeric>

namespace bw::qp {

SweepTableau::SweepTableau(const ScaledProblem& problem, int capacity)
    : simd_(problem.simd),
      stride_(kernels::padded(capacity) | kernels::lanes),
      matrix_(capacity * stride_),
      constraint_(capacity),
      position_(problem.size, -1),
      identity_(capacity),
      packing_(capacity) {
  for (Vector* vector : {&u, &diagonal_, &swept_, &floor_, &ceiling_, &scratch_}) vector->resize(stride_);
  std::iota(identity_.begin(), identity_.end(), 0);
}

void SweepTableau::copy_from(const SweepTableau& other) {
  size_ = other.size_;
  sweeps_ = other.sweeps_;
  constraint_ = other.constraint_;
  position_ = other.position_;
  for (const auto vector : {&SweepTableau::u, &SweepTableau::diagonal_, &SweepTableau::swept_,
                            &SweepTableau::floor_, &SweepTableau::ceiling_})
    this->*vector = other.*vector;
  for (int p = 0; p < size_; ++p) std::copy_n(other.column(p), length(), column(p));
  work += size_ * length() / 6;
}

void SweepTableau::clear() {
  for (int p = 0; p < size_; ++p) position_[constraint_[p]] = -1;
  for (Vector* vector : {&u, &swept_, &floor_, &ceiling_}) std::ranges::fill(*vector, 0);
  size_ = sweeps_ = 0;
}

void SweepTableau::load_hessian(const ScaledProblem& problem) {
  clear();
  size_ = problem.n;
  for (int j = 0; j < size_; ++j) {
    std::fill_n(column(j), length(), 0.0);
    problem.hessian.add_column_to(j, -1, {column(j), column(j) + size_});
    constraint_[j] = position_[j] = j;
    swept_[j] = 1;
    diagonal_[j] = 1 / problem.curvature[j];
  }
  work += problem.hessian.nonzeros();
}

void SweepTableau::add_columns(const Vector& amounts, double* out) {
  std::size_t count = 0;
  for (int p = 0; p < size_; ++p) {
    packing_.index[count] = p;
    packing_.weight[count] = amounts[p];
    count += amounts[p] != 0;
  }
  simd_.combine(matrix_.data(), {{packing_.index.data(), count}, stride_, length()}, packing_.weight.data(),
                out);
  work += size_ + static_cast<std::int64_t>(count) * length() / 8;
}

void SweepTableau::add_columns(const Vector& amounts) { add_columns(amounts, u.data()); }

// The new column is (0, G_Nk) − T·(G_Wk, 0).
int SweepTableau::track(int k, Gram& gram) {
  const double* row = gram.row(k);
  const int p = size_;
  double* added = column(p);
  std::fill_n(added, kernels::padded(p + 1), 0.0);
  std::fill(scratch_.begin() + p, scratch_.begin() + length(), 0.0);
  for (int i = 0; i < p; ++i) {
    const double entry = row[constraint_[i]];
    scratch_[i] = -swept_[i] * entry;
    added[i] = entry + scratch_[i];
  }
  add_columns(scratch_, added);
  added[p] = row[k] + simd_.dot(scratch_.data(), added, length());
  for (int i = 0; i < p; ++i) {
    if (p % kernels::lanes == 0) std::fill_n(column(i) + p, kernels::lanes, 0.0);
    column(i)[p] = added[i];
  }
  diagonal_[p] = row[k];
  constraint_[p] = k;
  position_[k] = p;
  return size_++;
}

void SweepTableau::forget(int p) {
  const int last = size_ - 1;
  if (p != last) std::copy_n(column(last), length(), column(p));
  const auto close = [&](double* entries) {
    entries[p] = entries[last];
    entries[last] = 0;
  };
  for (int i = 0; i < last; ++i) close(column(i));
  for (Vector* vector : {&u, &diagonal_, &swept_, &floor_, &ceiling_}) close(vector->data());
  position_[constraint_[last]] = p;
  position_[constraint_[p]] = -1;
  constraint_[p] = constraint_[last];
  size_ = last;
}

void SweepTableau::sweep(int p, State state) {
  double* own = column(p);
  const double inverse = 1 / own[p];
  std::copy_n(own, length(), scratch_.begin());
  simd_.rank_one(matrix_.data(), {std::span(identity_).first(size_), stride_, length()}, -inverse,
                 scratch_.data(), scratch_.data());
  const double factor = is_swept(p) ? -inverse : inverse;
  for (int i = 0; i < size_; ++i) own[i] = column(i)[p] = factor * scratch_[i];
  own[p] = -inverse;
  swept_[p] = 1 - swept_[p];
  set_sign(p, state);
  ++sweeps_;
  work += 50 + size_ * length() / 5;
}

void SweepTableau::set_sign(int p, State state) {
  floor_[p] = state == State::upper ? 0 : -infinity;
  ceiling_[p] = state == State::lower ? 0 : infinity;
}

kernels::RatioTest SweepTableau::ratio_test(int p, double sign, double slack, double longest) const {
  return {u.data(), column(p), floor_.data(), ceiling_.data(), swept_.data(),
          length(), sign,      slack,         1e-10,           longest};
}

}  // namespace bw::qp
