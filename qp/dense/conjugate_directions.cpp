#include "qp/dense/conjugate_directions.hpp"

#include <algorithm>
#include <cmath>

namespace bw::qp {
namespace {

int most_free_variables(const ScaledProblem& problem) {
  const auto curved = std::ranges::count_if(problem.curvature, [](double size) { return size > 0; });
  return std::min(problem.n, static_cast<int>(curved) + problem.m + 1);
}

void remove_at(std::vector<int>& list, int position) {
  list[position] = list.back();
  list.pop_back();
}

}  // namespace

ConjugateDirections::ConjugateDirections(const ScaledProblem& problem, const Settings& settings)
    : problem_(problem),
      simd_(problem.simd),
      settings_(settings),
      capacity_(most_free_variables(problem)),
      stride_(kernels::padded(capacity_) |
              kernels::lanes),  // An odd number of cache lines spreads over the sets.
      matrix_((capacity_ + 1) * stride_),
      position_(problem.size, -1),
      flat_(stride_),
      along_z_(stride_),
      along_y_(stride_),
      projection_(stride_),
      packed_(stride_),
      full_(problem.size),
      scratch_(problem.width),
      packing_(problem.size) {
  for (auto* list : {&free_, &rows_, &y_slots_, &z_slots_, &spare_slots_}) list->reserve(capacity_ + 1);
}

void ConjugateDirections::copy_from(const Factorization& other) {
  const auto& source = static_cast<const ConjugateDirections&>(other);
  clear();
  free_ = source.free_;
  rows_ = source.rows_;
  for (int p = 0; p < free_count(); ++p) position_[free_[p]] = p;
  for (std::size_t i = 0; i < rows_.size(); ++i) position_[rows_[i]] = static_cast<int>(i);
  const auto copy = [&](const std::vector<int>& from, std::vector<int>& to) {
    for (const int slot : from) {
      std::copy_n(source.column(slot), length(), column(fresh_slot_));
      to.push_back(fresh_slot_++);
    }
  };
  copy(source.z_slots_, z_slots_);
  copy(source.y_slots_, y_slots_);
  updates_ = source.updates_;
  has_flat_ = source.has_flat_;
  if (has_flat_) flat_ = source.flat_;
  flat_curvature_ = source.flat_curvature_;
  flat_is_null_ = source.flat_is_null_;
  count_work(free_count());
}

void ConjugateDirections::clear() {
  for (const int j : free_) position_[j] = -1;
  for (const int k : rows_) position_[k] = -1;
  for (auto* list : {&free_, &rows_, &y_slots_, &z_slots_, &spare_slots_}) list->clear();
  fresh_slot_ = 0;
  has_flat_ = false;
  expressed_ = -1;
}

double ConjugateDirections::norm(const Vector& packed) const {
  return std::sqrt(simd_.dot(packed.data(), packed.data(), length()));
}

void ConjugateDirections::gather(const double* full, Vector& packed) const {
  if (free_.empty()) return;
  std::fill_n(packed.data() + length() - kernels::lanes, kernels::lanes, 0.0);
  for (int p = 0; p < free_count(); ++p) packed[p] = full[free_[p]];
}

void ConjugateDirections::scatter(const Vector& packed, Direction& out) const {
  out.clear();
  int count = 0;
  for (int p = 0; p < free_count(); ++p) {
    out.x[free_[p]] = packed[p];
    out.support[count] = free_[p];
    count += packed[p] != 0;
  }
  out.count = count;
}

int ConjugateDirections::store(const Vector& packed, double factor) {
  if (spare_slots_.empty()) spare_slots_.push_back(fresh_slot_++);
  const int slot = spare_slots_.back();
  spare_slots_.pop_back();
  std::fill_n(column(slot), length(), 0.0);
  simd_.add_scaled(factor, packed.data(), column(slot), length());
  return slot;
}

// First Gauss-Jordan elimination gives each row a variable, and then the others bring their curvature.
void ConjugateDirections::rebuild(std::span<State> states) {
  clear();
  for (const bool equalities : {true, false}) {
    for (int k = problem_.width; k < problem_.width + problem_.m; ++k) {
      if (states[k] == State::free || (states[k] == State::equal) != equalities) continue;
      if (free_count() > 64) check_limits();
      const int j = best_pivot(k, states);
      if (j < 0) {
        states[k] = State::free;
        continue;
      }
      open_variable(j);
      scatter(flat_, scratch_);
      express(k);
      enter(k, flat_, problem_.dot(k, scratch_.x.data()));
    }
  }
  for (int j = 0; j < problem_.n; ++j) {
    if (states[j] != State::free || position_[j] >= 0) continue;
    if (free_count() > 64) check_limits();
    if (problem_.is_quadratic() && freedom() < settings_.superbasics_limit) {
      release(j);
      if (!has_flat_) continue;
      has_flat_ = false;
      close_variable(j);
    }
    states[j] = State::held;
  }
  updates_ = 0;
}

// The variable, wanted free but still fixed, with the largest entry in what elimination leaves of a row.
int ConjugateDirections::best_pivot(int row, std::span<const State> states) {
  express(row);
  std::fill_n(full_.begin(), problem_.width, 0.0);
  problem_.add_normal(row, 1, full_.data());
  double growth = 1;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    full_[rows_[i]] = along_y_[i];
    growth = std::max(growth, std::abs(along_y_[i]));
  }
  problem_.subtract_rows(rows_, full_.data(), packing_);
  int best = -1;
  double largest = std::max(dependence_cosine, 1e-13 * growth);
  for (int j = 0; j < problem_.n; ++j) {
    if (std::abs(full_[j]) <= largest || states[j] != State::free || position_[j] >= 0) continue;
    largest = std::abs(full_[j]);
    best = j;
  }
  return best;
}

void ConjugateDirections::release(int k) {
  ++updates_;
  if (problem_.is_row(k)) {
    open_row(k);
  } else {
    open_variable(k);
  }
  settle();
}

// flat = e_j − Y·A_j − Z·ZᵀH·e_j moves variable j alone of the working set, and is conjugate to Z.
void ConjugateDirections::open_variable(int j) {
  expressed_ = -1;
  const int p = free_count();
  if (p % kernels::lanes == 0) {
    for (const int slot : z_slots_) std::fill_n(column(slot) + p, kernels::lanes, 0.0);
    for (const int slot : y_slots_) std::fill_n(column(slot) + p, kernels::lanes, 0.0);
  }
  free_.push_back(j);
  position_[j] = p;
  std::fill_n(flat_.begin(), length(), 0.0);

  if (!z_slots_.empty() && problem_.curvature[j] > 0) {
    const double* hessian_column = problem_.dense_hessian_column(j);
    if (hessian_column == nullptr) {
      std::fill_n(full_.begin(), problem_.width, 0.0);
      problem_.hessian.add_column_to(j, 1, full_);
      hessian_column = full_.data();
    }
    gather(hessian_column, packed_);
    simd_.dots(matrix_.data(), z_columns(), packed_.data(), along_z_.data());
    for (int i = 0; i < freedom(); ++i) along_z_[i] = -along_z_[i];
    simd_.combine(matrix_.data(), z_columns(), along_z_.data(), flat_.data());
    count_work(2 * freedom());
  }
  const SparseMatrix& a = problem_.columns;
  std::size_t count = 0;
  for (int e = a.start[j]; e < a.start[j + 1]; ++e) {
    const int i = position_[problem_.width + a.index[e]];
    if (i < 0) continue;
    packing_.index[count] = y_slots_[i];
    packing_.weight[count++] = -a.value[e];
  }
  if (count > 0) {
    simd_.combine(matrix_.data(), {{packing_.index.data(), count}, stride_, length()}, packing_.weight.data(),
                  flat_.data());
  }
  flat_[p] = 1;
  count_work(static_cast<int>(count));
}

void ConjugateDirections::open_row(int k) {
  expressed_ = -1;
  const int i = position_[k];
  std::copy_n(column(y_slots_[i]), length(), flat_.begin());
  spare_slots_.push_back(y_slots_[i]);
  position_[rows_.back()] = i;
  position_[k] = -1;
  remove_at(rows_, i);
  remove_at(y_slots_, i);
}

// Drops the entry of variable j, which no column moves any more.
void ConjugateDirections::close_variable(int j) {
  expressed_ = -1;
  const int p = position_[j];
  const int last = free_count() - 1;
  const auto close = [&](double* entries) {
    entries[p] = entries[last];
    entries[last] = 0;
  };
  for (const int slot : z_slots_) close(column(slot));
  for (const int slot : y_slots_) close(column(slot));
  close(flat_.data());
  position_[free_.back()] = p;
  position_[j] = -1;
  remove_at(free_, p);
}

// Decides whether the direction just opened joins Z or stays flat.
void ConjugateDirections::settle() {
  has_flat_ = true;
  flat_is_null_ = true;
  flat_curvature_ = 0;
  if (!problem_.is_quadratic()) return;
  scatter(flat_, scratch_);
  problem_.multiply_hessian(scratch_, packing_);
  count_work(scratch_.count);
  const Curvature curvature(problem_, scratch_);
  flat_curvature_ = curvature.value;
  if (curvature.is_safe(settings_.rank_tolerance)) {
    absorb_flat();
  } else {
    const double size = simd_.largest_magnitude(scratch_.hx.data(), problem_.width);
    flat_is_null_ = size * size <= 1e-24 * curvature.ceiling * problem_.largest_curvature;
  }
}

// z = v / √(vᵀHv), and Y −= z·zᵀHY. scratch_ still holds Hv.
void ConjugateDirections::absorb_flat() {
  if (!rows_.empty()) {
    gather(scratch_.hx.data(), packed_);
    simd_.dots(matrix_.data(), y_columns(), packed_.data(), along_y_.data());
    simd_.rank_one(matrix_.data(), y_columns(), -1 / flat_curvature_, along_y_.data(), flat_.data());
    count_work(2 * static_cast<int>(rows_.size()));
  }
  z_slots_.push_back(store(flat_, 1 / std::sqrt(flat_curvature_)));
  has_flat_ = false;
  expressed_ = -1;
}

void ConjugateDirections::express(int k) {
  if (expressed_ == k) return;
  expressed_ = k;
  projected_ = false;
  const int nz = freedom();
  const int ny = static_cast<int>(rows_.size());
  if (!problem_.is_row(k)) {
    const double* entries = matrix_.data() + position_[k];
    for (int i = 0; i < nz; ++i) along_z_[i] = entries[z_slots_[i] * stride_];
    for (int i = 0; i < ny; ++i) along_y_[i] = entries[y_slots_[i] * stride_];
  } else if (const double* row = problem_.dense_row(k)) {
    gather(row, packed_);
    simd_.dots(matrix_.data(), z_columns(), packed_.data(), along_z_.data());
    simd_.dots(matrix_.data(), y_columns(), packed_.data(), along_y_.data());
    count_work(nz + ny);
  } else {
    std::fill_n(along_z_.begin(), nz, 0.0);
    std::fill_n(along_y_.begin(), ny, 0.0);
    const SparseMatrix& rows = problem_.rows;
    for (int e = rows.start[k - problem_.width]; e < rows.start[k - problem_.width + 1]; ++e) {
      if (position_[rows.index[e]] < 0) continue;
      const double* entries = matrix_.data() + position_[rows.index[e]];
      const double coefficient = rows.value[e];
      for (int i = 0; i < nz; ++i) along_z_[i] += coefficient * entries[z_slots_[i] * stride_];
      for (int i = 0; i < ny; ++i) along_y_[i] += coefficient * entries[y_slots_[i] * stride_];
      work_ += nz + ny;
    }
  }
  std::fill(along_z_.begin() + nz, along_z_.begin() + kernels::padded(nz), 0.0);
  reach_ = simd_.dot(along_z_.data(), along_z_.data(), kernels::padded(nz));
  work_ += nz + ny;
}

void ConjugateDirections::form_projection() {
  if (projected_) return;
  projected_ = true;
  std::fill_n(projection_.begin(), length(), 0.0);
  if (reach_ > 0) simd_.combine(matrix_.data(), z_columns(), along_z_.data(), projection_.data());
  count_work(freedom());
}

// Between constraint k, which is expressed and projected, and its projection.
double ConjugateDirections::cosine(int k) const {
  return reach_ > 0 ? reach_ * problem_.inverse_norm[k] / norm(projection_) : 0;
}

// A Householder reflection turns Z so that only one column changes the expressed constraint. That
// column is the projection, normalised, and it leaves Z.
void ConjugateDirections::reflect_out() {
  int pivot = 0;
  double largest = 0;
  for (int i = 0; i < freedom(); ++i) {
    const double size = std::abs(along_z_[i]);
    pivot = size > largest ? i : pivot;
    largest = std::max(largest, size);
  }
  const double size = std::sqrt(reach_);
  std::copy_n(projection_.begin(), length(), packed_.begin());
  simd_.add_scaled(std::copysign(size, along_z_[pivot]), column(z_slots_[pivot]), packed_.data(), length());
  spare_slots_.push_back(z_slots_[pivot]);
  remove_at(z_slots_, pivot);
  along_z_[pivot] = along_z_[freedom()];
  simd_.rank_one(matrix_.data(), z_columns(), -1 / (size * (size + largest)), along_z_.data(),
                 packed_.data());
  count_work(freedom());
}

// direction / pivot becomes the column of Y for constraint k, and the other columns stop changing k.
void ConjugateDirections::enter(int k, const Vector& direction, double pivot) {
  if (!rows_.empty())
    simd_.rank_one(matrix_.data(), y_columns(), -1 / pivot, along_y_.data(), direction.data());
  count_work(static_cast<int>(rows_.size()));
  ++updates_;
  expressed_ = -1;
  if (!problem_.is_row(k)) return;
  position_[k] = static_cast<int>(rows_.size());
  rows_.push_back(k);
  y_slots_.push_back(store(direction, 1 / pivot));
}

bool ConjugateDirections::add(int k) {
  express(k);
  if (has_flat_) return add_across_flat(k);
  form_projection();
  if (!(cosine(k) > dependence_cosine)) return false;
  reflect_out();
  enter(k, projection_, reach_);
  if (!problem_.is_row(k)) close_variable(k);
  return true;
}

bool ConjugateDirections::add_across_flat(int k) {
  double pivot = 0;
  if (problem_.is_row(k)) {
    scatter(flat_, scratch_);
    pivot = problem_.dot(k, scratch_.x.data());
  } else {
    pivot = flat_[position_[k]];
  }
  const double flat_cosine = std::abs(pivot) * problem_.inverse_norm[k] / norm(flat_);
  bool exchange = flat_is_null_ && flat_cosine > 1e-4;
  double curved_cosine = 0;
  if (!exchange) {
    form_projection();
    curved_cosine = cosine(k);
    if (!(std::max(flat_cosine, curved_cosine) > 1e-3 * dependence_cosine)) return false;
    exchange = curved_cosine <= 1e-13 * flat_cosine;
  }
  if (exchange) {  // As in the simplex method.
    if (reach_ > 0) simd_.rank_one(matrix_.data(), z_columns(), -1 / pivot, along_z_.data(), flat_.data());
    count_work(freedom());
    enter(k, flat_, pivot);
    has_flat_ = false;
    if (!problem_.is_row(k)) close_variable(k);
    return true;
  }
  // In the plane of the flat direction and the projection, the better pivot serves the constraint, and
  // the combination that leaves it unchanged is the next candidate for Z.
  reflect_out();
  if (flat_cosine >= curved_cosine) {
    enter(k, flat_, pivot);
    simd_.add_scaled(-reach_ / pivot, flat_.data(), projection_.data(), length());
    flat_.swap(projection_);
  } else {
    enter(k, projection_, reach_);
    simd_.add_scaled(-pivot / reach_, projection_.data(), flat_.data(), length());
  }
  const double size = simd_.largest_magnitude(flat_.data(), length());
  for (int p = 0; p < free_count(); ++p) flat_[p] /= size;
  if (!problem_.is_row(k)) close_variable(k);
  settle();
  return true;
}

void ConjugateDirections::flat_direction(Direction& out) { scatter(flat_, out); }

void ConjugateDirections::project(const double* g, Direction& out) {
  expressed_ = -1;
  gather(g, packed_);
  simd_.dots(matrix_.data(), z_columns(), packed_.data(), along_z_.data());
  std::fill_n(packed_.begin(), length(), 0.0);
  simd_.combine(matrix_.data(), z_columns(), along_z_.data(), packed_.data());
  scatter(packed_, out);
  count_work(2 * freedom());
}

void ConjugateDirections::reach_rows(const double* change, Direction& out) {
  for (std::size_t i = 0; i < rows_.size(); ++i) packing_.weight[i] = change[rows_[i]];
  std::fill_n(packed_.begin(), length(), 0.0);
  simd_.combine(matrix_.data(), y_columns(), packing_.weight.data(), packed_.data());
  scatter(packed_, out);
  count_work(static_cast<int>(rows_.size()));
}

void ConjugateDirections::row_multipliers(const double* g, double* out) {
  if (rows_.empty()) return;
  gather(g, packed_);
  simd_.dots(matrix_.data(), y_columns(), packed_.data(), packing_.weight.data());
  for (std::size_t i = 0; i < rows_.size(); ++i) out[rows_[i]] = packing_.weight[i];
  count_work(static_cast<int>(rows_.size()));
}

double ConjugateDirections::respond(int k, Direction& out, double* rates) {
  express(k);
  form_projection();
  for (std::size_t i = 0; i < rows_.size(); ++i) rates[rows_[i]] = -along_y_[i];
  const bool independent = cosine(k) > 10 * dependence_cosine;
  if (independent) {
    scatter(projection_, out);
  } else {
    out.clear();
  }
  problem_.multiply_hessian(out, packing_);
  work_ += out.count * problem_.width / 12;
  return independent ? reach_ : 0;
}

// The reciprocal length of a column is what a triangular factor would have on its diagonal if that
// column came last.
void ConjugateDirections::diagonals(std::vector<double>& working_set,
                                    std::vector<double>& reduced_hessian) const {
  const auto pivot = [&](int slot) { return 1 / std::sqrt(simd_.dot(column(slot), column(slot), length())); };
  for (const int slot : y_slots_) working_set.push_back(pivot(slot));
  for (const int slot : z_slots_) reduced_hessian.push_back(pivot(slot));
}

}  // namespace bw::qp
