#include <algorithm>

#include "lp/presolve/workspace.hpp"

namespace bw::presolving {

double Workspace::point_activity(int i) const {
  CompensatedSum sum;
  for (const Entry& entry : row(i)) sum += entry.value * point[entry.index];
  return sum.value();
}

double Workspace::point_objective() const {
  std::vector<double> x = point;
  for (int j = 0; j < columns(); ++j) x[j] = has_column(j) ? x[j] : 0;
  CompensatedSum sum = offset_;
  for (int j = 0; j < columns(); ++j)
    sum += x[j] * (cost_[j] + (curvature_[j] > 0 ? 0.5 * original_.hessian.dot(j, x) : 0));
  return sum.value();
}

std::string Workspace::point_violation() const {
  if (infeasible_) return "it finds the problem infeasible";
  const double allowed = 100 * tolerance;
  const auto outside = [&](double value, Interval range, double size) {
    return std::max(range.lower - value, value - range.upper) > allowed * std::max(1.0, size);
  };
  for (int j = 0; j < columns(); ++j) {
    if (!has_column(j)) continue;
    if (outside(point[j], bounds_[j], std::abs(point[j])))
      return fmt::format("variable {} is {}, outside [{}, {}]", j, point[j], bounds_[j].lower,
                         bounds_[j].upper);
    if (is_integer(j) && std::abs(point[j] - std::round(point[j])) > allowed)
      return fmt::format("variable {} is {}, which is not whole", j, point[j]);
  }
  for (int i = 0; i < rows(); ++i) {
    double size = 0;
    for (const Entry& entry : row(i)) size = std::max(size, std::abs(entry.value * point[entry.index]));
    if (has_row(i) && outside(point_activity(i), rows_[i].sides, size))
      return fmt::format("row {} is {}, outside [{}, {}]", i, point_activity(i), rows_[i].sides.lower,
                         rows_[i].sides.upper);
  }
  if (point_objective() > point_value_ + allowed * std::max(1.0, std::abs(point_value_)))
    return fmt::format("its objective rises from {} to {}", point_value_, point_objective());
  return {};
}

}  // namespace bw::presolving
