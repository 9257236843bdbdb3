#include "nlp/sqp/kkt_system.hpp"

#include <Eigen/SparseCholesky>

#include "core/linalg/ldl.hpp"
#include "nlp/functions/program.hpp"

namespace bw::nlp {
namespace {

using Matrix = Eigen::SparseMatrix<double>;
using Eigen::VectorXd;

template <class Visit>
void for_each_entry(Matrix& matrix, Visit visit) {
  for (int column = 0; column < matrix.cols(); ++column) {
    for (Matrix::InnerIterator entry(matrix, column); entry; ++entry)
      visit(entry.row(), column, entry.valueRef());
  }
}

// Ruiz's method, from a start that makes the result independent of the objective's units.
VectorXd equilibrate(Matrix& lower, int free) {
  double curvature = 0;
  for_each_entry(lower, [&](auto i, int, double value) {
    curvature = i < free ? std::max(curvature, std::abs(value)) : curvature;
  });
  const double root = curvature > 0 ? std::sqrt(curvature) : 1;
  VectorXd factors = VectorXd::Constant(lower.cols(), root);
  factors.head(free).setConstant(1 / root);
  VectorXd scales = VectorXd::Ones(lower.cols());
  for (int pass = 0; pass < 6; ++pass) {
    scales.array() *= factors.array();
    VectorXd largest = VectorXd::Zero(lower.cols());
    for_each_entry(lower, [&](auto i, int j, double& value) {
      value *= factors[i] * factors[j];
      largest[i] = std::max(largest[i], std::abs(value));
      largest[j] = std::max(largest[j], std::abs(value));
    });
    factors = largest.unaryExpr([](double size) { return size > 1e-100 ? 1 / std::sqrt(size) : 1; });
  }
  return scales;
}

}  // namespace

// Eigen's factorisation has the least overhead, but no limit can stop it. So heavy ones go to linalg::Ldl.
class KktFactors : public Eigen::SimplicialLDLT<Matrix> {
 public:
  void analyse(const Matrix& lower) {
    analyzePattern(lower);
    is_heavy_ = m_nonZerosPerCol.cast<double>().squaredNorm() > 1e8;
  }

  // Factorises, and returns how many pivots are positive, or −1 if one is zero.
  int count_positive_pivots(const Matrix& lower, const Limits& limits) {
    if (!is_heavy_) {
      factorize(lower);
      return info() == Eigen::Success ? static_cast<int>((vectorD().array() > 0).count()) : -1;
    }
    const Matrix full = lower.selfadjointView<Eigen::Lower>();
    SparseMatrix copy{.rows = static_cast<int>(full.rows())};
    copy.start.assign(full.outerIndexPtr(), full.outerIndexPtr() + copy.rows + 1);
    copy.index.assign(full.innerIndexPtr(), full.innerIndexPtr() + full.nonZeros());
    copy.value.assign(full.valuePtr(), full.valuePtr() + full.nonZeros());
    const VectorXd diagonal = lower.diagonal();
    heavy_ = std::make_unique<linalg::Ldl>(copy, limits);
    const std::optional<int> count =
        heavy_->count_positive_pivots({diagonal.data(), copy.start.size() - 1}, limits);
    if (!count) check_limits(limits);
    return count.value_or(-1);
  }

  VectorXd solution_for(VectorXd right) const {
    if (!is_heavy_) return solve(right);
    heavy_->solve({right.data(), static_cast<std::size_t>(right.size())});
    return right;
  }

 private:
  bool is_heavy_ = false;
  std::unique_ptr<linalg::Ldl> heavy_;
};

struct KktSystem::Data {
  const LowRank* low_rank = nullptr;
  int variables = 0;
  int free = 0;
  std::vector<int> members;  // The free variables, then the held rows.
  Matrix given;              // Lower triangles; each column starts with its diagonal.
  Matrix scaled;
  VectorXd scales;
  KktFactors factors;

  VectorXd times(const VectorXd& z) const {
    VectorXd product = scaled.selfadjointView<Eigen::Lower>() * z;
    if (low_rank->added.empty()) return product;
    std::vector<double> x(variables);
    std::vector<double> more(variables);
    for (int k = 0; k < free; ++k) x[members[k]] = scales[k] * z[k];
    low_rank->add_product(x, more);
    for (int k = 0; k < free; ++k) product[k] += scales[k] * more[members[k]];
    return product;
  }
};

KktSystem::KktSystem(const Problem& problem, const LowRank& low_rank, std::span<const State> states)
    : data_(std::make_unique<Data>()) {
  Data& data = *data_;
  const int n = problem.variables();
  data.low_rank = &low_rank;
  data.variables = n;
  std::vector<int> position(states.size(), -1);
  for (int k = 0; k < std::ssize(states); ++k) {
    if (is_held(states[k]) == (k < n)) continue;
    position[k] = static_cast<int>(data.members.size());
    data.members.push_back(k);
    data.free += k < n ? 1 : 0;
  }
  const int size = static_cast<int>(data.members.size());
  data.given.resize(size, size);
  for (int column = 0; column < size; ++column) {
    data.given.startVec(column);
    const int j = data.members[column];
    const auto copy = [&](const SparseMatrix& matrix, int offset) {
      for (int k = matrix.start[j]; k < matrix.start[j + 1]; ++k) {
        const int row = position[offset + matrix.index[k]];
        if (row == column || (row > column && matrix.value[k] != 0))
          data.given.insertBack(row, column) = matrix.value[k];
      }
    };
    if (j < n) {
      copy(problem.hessian, 0);
      copy(problem.a, n);
    } else {
      data.given.insertBack(column, column) = 0;
    }
  }
  data.given.finalize();
  if (size > 0) data.factors.analyse(data.given);
}

KktSystem::~KktSystem() = default;

int KktSystem::free_variables() const { return data_->free; }

int KktSystem::held_rows() const { return static_cast<int>(data_->members.size()) - data_->free; }

std::int64_t KktSystem::work() const { return 2000 + 150 * data_->given.nonZeros(); }

bool KktSystem::factorise(std::span<const double> shifts, const Limits& limits) {
  Data& data = *data_;
  if (data.members.empty()) return true;
  const auto diagonal = [](Matrix& matrix, int k) -> double& {
    return matrix.valuePtr()[matrix.outerIndexPtr()[k]];
  };
  data.scaled = data.given;
  for (int k = 0; k < data.free; ++k) diagonal(data.scaled, k) += shifts[data.members[k]];
  data.scales = equilibrate(data.scaled, data.free);
  for (const double regularisation : {1e-9, 1e-6}) {
    Matrix regularised = data.scaled;
    bool flat = false;
    for (int k = 0; k < regularised.cols(); ++k) {
      double& entry = diagonal(regularised, k);
      const bool tiny = k < data.free && std::abs(entry) < regularisation;
      flat = flat || tiny;
      entry += k >= data.free ? -regularisation : tiny ? 2 * regularisation : 1e-14;
    }
    if (data.factors.count_positive_pivots(regularised, limits) == data.free) return true;
    // Only tiny pivots on both sides let rounding change a sign; then larger ones are worth a try.
    if (!flat || held_rows() == 0) break;
  }
  return false;
}

bool KktSystem::solve(std::span<double> vector) const {
  const Data& data = *data_;
  const int size = static_cast<int>(data.members.size());
  VectorXd right(size);
  for (int k = 0; k < size; ++k) right[k] = data.scales[k] * vector[data.members[k]];
  std::ranges::fill(vector, 0);

  VectorXd solution = VectorXd::Zero(size);
  VectorXd residual = right;
  std::vector<std::pair<VectorXd, VectorXd>> directions;  // Each z with Kz; the latter are orthonormal.
  const std::size_t most_steps = 25 + 2 * data.low_rank->added.size();
  while (directions.size() < most_steps && residual.norm() > 1e-15 * right.norm()) {
    VectorXd z = data.factors.solution_for(residual);
    VectorXd image = data.times(z);
    const double first_length = image.norm();
    for (const auto& [earlier, its_image] : directions) {
      const double overlap = image.dot(its_image);
      z -= overlap * earlier;
      image -= overlap * its_image;
    }
    const double length = image.norm();
    if (!(length > 1e-10 * first_length)) break;
    directions.emplace_back(z / length, image / length);
    const double step = residual.dot(directions.back().second);
    solution += step * directions.back().first;
    residual -= step * directions.back().second;
  }
  for (int k = 0; k < size; ++k) vector[data.members[k]] = data.scales[k] * solution[k];
  // An ill-conditioned system keeps a residual of the size of the rounding in K·solution.
  const double allowed = std::min(1e-10 * right.norm() + 1e-13 * solution.norm(), 1e-3 * right.norm());
  return size == 0 || (right - data.times(solution)).norm() <= allowed;
}

}  // namespace bw::nlp
