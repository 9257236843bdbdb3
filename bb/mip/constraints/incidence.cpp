#include "bb/mip/constraints/incidence.hpp"

#include <algorithm>

#include "bb/mip/constraints/zero_test.hpp"

namespace bw::mip {
namespace {

std::vector<FreeWays> ways_toward_zero(const Problem& problem) {
  std::vector<FreeWays> ways(problem.variables());
  for (int j = 0; j < problem.variables(); ++j) ways[j] = toward_zero(problem, j);
  return ways;
}

}  // namespace

Incidence::Incidence(const std::vector<std::vector<int>>& lists, std::span<const FreeWays> ways)
    : members{.rows = static_cast<int>(ways.size())}, free_ways(ways.begin(), ways.end()) {
  for (const std::vector<int>& list : lists) {
    for (int position = 0; position < std::ssize(list); ++position) {
      members.index.push_back(list[position]);
      members.value.push_back(position);
    }
    members.start.push_back(static_cast<int>(members.index.size()));
  }
  memberships = members.transposed();
  for (int j = 0; j < members.rows; ++j) {
    if (memberships.length(j) > 0) variables.push_back(j);
  }
}

Incidence::Incidence(const std::vector<std::vector<int>>& lists, const Problem& problem)
    : Incidence(lists, ways_toward_zero(problem)) {}

void Incidence::declare(Declaration& declaration) const {
  for (const int j : variables) declaration.involve(j, free_ways[j]);
  declaration.watched = variables;
  declaration.branches = true;
}

Incidence Incidence::subset(std::span<const int> constraints, std::span<const int> renamed) const {
  std::vector<std::vector<int>> lists;
  std::vector<FreeWays> ways;
  for (const int constraint : constraints) {
    std::vector<int>& list = lists.emplace_back();
    for (const int j : variables_of(constraint)) {
      list.push_back(renamed.empty() ? j : renamed[j]);
      ways.resize(std::max<std::size_t>(ways.size(), list.back() + 1));
      ways[list.back()] = free_ways[j];
    }
  }
  return {lists, ways};
}

}  // namespace bw::mip
