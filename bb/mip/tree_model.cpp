#include "bb/mip/tree_model.hpp"

#include <numeric>

namespace bw::mip {

std::vector<double> TreeModel::restore(std::span<const double> x) const {
  std::vector<double> point(x.begin(), x.begin() + problem.variables());
  for (auto step = postsolves.rbegin(); step != postsolves.rend(); ++step) point = step->restore(point);
  return point;
}

std::vector<double> TreeModel::reduce(std::span<const double> x) const {
  std::vector<double> point(x.begin(), x.end());
  for (const Postsolve& step : postsolves) point = step.reduce(point);
  return point;
}

std::vector<int> TreeModel::task_variables() const {
  std::vector<int> result(problem.variables());
  std::iota(result.begin(), result.end(), 0);
  for (auto step = postsolves.rbegin(); step != postsolves.rend(); ++step) {
    for (int& j : result) j = step->original_variables()[j];
  }
  return result;
}

}  // namespace bw::mip
