#include "bb/mip/root/blocks.hpp"

#include <boost/pending/disjoint_sets.hpp>

#include "bb/mip/basics/statistics.hpp"
#include "bb/mip/basics/tasks.hpp"
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/constraints/live_handlers.hpp"

namespace bw::mip {
namespace {

// About two seconds. A block that needs more stays in the tree, which has all threads and the checkpoints.
constexpr std::int64_t block_work_limit = 2'000'000'000;
constexpr int least_nonzeros_for_block_tasks = 200;

struct Block {
  std::vector<int> variables;
  std::vector<int> rows;
  std::vector<std::vector<int>> constraints;  // By handler.
};

// The components of the graph that joins the variables of each row, column of the Hessian, and constraint.
std::vector<Block> find_blocks(const MipTask& task, const TreeModel& model, const VariableMap& map) {
  const Problem& problem = model.problem;
  boost::disjoint_sets_with_storage<> sets(problem.variables());
  std::vector<int> first(problem.rows(), -1);
  for (int j = 0; j < problem.variables(); ++j) {
    for (const int i : problem.a.indices(j)) {
      if (first[i] < 0) first[i] = j;
      sets.union_set(j, first[i]);
    }
    if (!problem.is_quadratic()) continue;
    for (const int other : problem.hessian.indices(j)) sets.union_set(j, other);
  }
  const auto for_each_constraint = [&](const auto& visit) {
    for (std::size_t k = 0; k < task.handlers.size(); ++k) {
      for (const int number : model.live_constraints[k])
        visit(k, number, as_list(*task.handlers[k])->variables_of(number));
    }
  };
  for_each_constraint([&](std::size_t, int, const std::vector<int>& variables) {
    for (const int j : variables) sets.union_set(map.in_problem[j], map.in_problem[variables.front()]);
  });

  std::vector<Block> blocks;
  std::vector<int> numbers(problem.variables(), -1);
  const auto block_of = [&](int j) -> Block& {
    int& number = numbers[sets.find_set(j)];
    if (number < 0) {
      number = static_cast<int>(blocks.size());
      blocks.emplace_back().constraints.resize(task.handlers.size());
    }
    return blocks[number];
  };
  for (int j = 0; j < problem.variables(); ++j) block_of(j).variables.push_back(j);
  for (int i = 0; i < problem.rows(); ++i) {
    if (first[i] >= 0) block_of(first[i]).rows.push_back(i);
  }
  for_each_constraint([&](std::size_t k, int number, const std::vector<int>& variables) {
    block_of(map.in_problem[variables.front()]).constraints[k].push_back(number);
  });
  return blocks;
}

// Whether one row or one column of the Hessian already ties all variables together.
bool is_plainly_connected(const Problem& problem) {
  if (problem.is_quadratic() && problem.hessian.length(0) == problem.variables()) return true;
  std::vector<int> length(problem.rows());
  for (const int i : problem.a.index) ++length[i];
  return std::ranges::count(length, problem.variables()) > 0;
}

// `place` gives each variable's and row's position within its own block.
Problem extract(const Problem& problem, const Block& block, std::span<const int> place) {
  const int n = problem.variables();
  Problem part;
  part.a.rows = static_cast<int>(block.rows.size());
  part.hessian.rows = static_cast<int>(block.variables.size());
  const auto copy_column = [&](const SparseMatrix& from, int j, int shift, SparseMatrix& to) {
    to.append_column(from.indices(j), from.values(j));
    for (int& index : std::span(to.index).last(from.length(j))) index = place[shift + index];
  };
  for (const int j : block.variables) {
    copy_column(problem.a, j, n, part.a);
    if (problem.is_quadratic()) copy_column(problem.hessian, j, 0, part.hessian);
    part.cost.push_back(problem.cost[j]);
    part.integer.push_back(problem.integer[j]);
    part.lower.push_back(problem.lower[j]);
    part.upper.push_back(problem.upper[j]);
  }
  for (const int i : block.rows) {
    part.lower.push_back(problem.lower[n + i]);
    part.upper.push_back(problem.upper[n + i]);
  }
  return part;
}

// `renamed` gives the place within its block of each of the task's variables.
MipTask block_task(const MipTask& task, Problem part, const Block& block, std::span<const int> renamed) {
  MipTask small{std::move(part)};
  for (std::size_t k = 0; k < task.handlers.size(); ++k) {
    if (!block.constraints[k].empty())
      small.handlers.push_back(as_list(*task.handlers[k])->subset(block.constraints[k], renamed));
  }
  return small;
}

// Its rows and constraints hold only to a tolerance, which must not be taken for infeasibility, so they go.
void fix_block(const Block& block, std::span<const double> solution, TreeModel& model) {
  Problem& problem = model.problem;
  for (const int i : block.rows) {
    problem.lower[problem.variables() + i] = -infinity;
    problem.upper[problem.variables() + i] = infinity;
  }
  for (std::size_t k = 0; k < block.variables.size(); ++k) {
    const int j = block.variables[k];
    problem.lower[j] = problem.upper[j] = solution[k];
    if (!model.debug_point.empty()) model.debug_point[j] = solution[k];
  }
}

void keep_constraints(const Block& block, TreeModel& model) {
  for (std::size_t k = 0; k < block.constraints.size(); ++k)
    std::ranges::copy(block.constraints[k], std::back_inserter(model.live_constraints[k]));
}

}  // namespace

BlockOutcome solve_small_blocks(const Run& run, TreeModel& model, MipOutcome& totals) {
  const Problem& problem = model.problem;
  const bool can_split = std::ranges::all_of(
      run.task.handlers, [](const auto& handler) { return as_list(*handler) != nullptr; });
  if (!run.options.blocks || !can_split || problem.variables() < 2 || run.context.limits.reached() ||
      is_plainly_connected(problem))
    return {};
  const Stopwatch clock;
  const VariableMap map = model.variable_map(run.task);
  std::vector<Block> blocks = find_blocks(run.task, model, map);
  if (blocks.size() < 2) return {};
  std::ranges::stable_sort(blocks, {}, [](const Block& block) { return block.variables.size(); });
  const int count = static_cast<int>(blocks.size()) - 1;
  std::vector<int> place(problem.lower.size());
  std::vector<int> renamed(map.in_problem.size(), -1);
  for (const Block& block : blocks) {
    for (int k = 0; k < std::ssize(block.variables); ++k)
      place[block.variables[k]] = renamed[map.in_task[block.variables[k]]] = k;
    for (int k = 0; k < std::ssize(block.rows); ++k) place[problem.variables() + block.rows[k]] = k;
  }

  // A block's gap would add to the whole problem's, so each is solved to the end.
  Options options = nested_options(run.options);
  options.gap = 0;
  options.absolute_gap = negligible / count;
  options.blocks = false;
  options.work_limit = std::min(block_work_limit, run.options.work_limit);
  std::vector<MipOutcome> outcomes(count);
  run_tasks(count, run.threads > 1 && problem.a.nonzeros() > least_nonzeros_for_block_tasks, [&](int k) {
    outcomes[k] = run.solve_nested(
        block_task(run.task, extract(problem, blocks[k], place), blocks[k], renamed), options, run.nesting);
  });

  BlockOutcome result;
  for (std::vector<int>& live : model.live_constraints) live.clear();
  keep_constraints(blocks.back(), model);
  for (int k = 0; k < count; ++k) {
    totals.iterations += outcomes[k].iterations;
    totals.work += outcomes[k].work;
    if (outcomes[k].status == Status::infeasible) result.is_feasible = false;
    if (outcomes[k].status == Status::optimal) {
      fix_block(blocks[k], *outcomes[k].solution, model);
      ++result.fixed;
    } else {
      keep_constraints(blocks[k], model);
    }
  }
  for (std::vector<int>& live : model.live_constraints) std::ranges::sort(live);
  merge_statistics({"blocks", count, result.fixed, clock.seconds()}, totals.statistics);
  return result;
}

}  // namespace bw::mip
