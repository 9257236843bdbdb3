#include "bb/mip/problem/tree_model.hpp"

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

VariableMap TreeModel::variable_map(const MipTask& task) const {
  VariableMap map{std::vector<int>(problem.variables()), std::vector<int>(task.problem.variables(), -1)};
  std::iota(map.in_task.begin(), map.in_task.end(), 0);
  for (auto step = postsolves.rbegin(); step != postsolves.rend(); ++step) {
    for (int& j : map.in_task) j = step->original_variables()[j];
  }
  for (int j = 0; j < problem.variables(); ++j) map.in_problem[map.in_task[j]] = j;
  return map;
}

}  // namespace bw::mip
