#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/connected_components.hpp>

#include "bb/mip/branch_and_cut.hpp"
#include "bb/mip/heuristics/sub_search.hpp"
#include "bb/mip/root/reduction.hpp"
#include "bb/mip/tasks.hpp"

namespace bw::mip {
namespace {

constexpr std::int64_t block_work_limit = 2'000'000'000;

struct Block {
  std::vector<int> variables;
  std::vector<int> rows;
};

// The graph joins each variable of a row, or of a column of the Hessian, to the first one.
std::vector<Block> find_blocks(const Problem& problem) {
  boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS> graph(problem.variables());
  std::vector<int> first(problem.rows(), -1);
  for (int j = 0; j < problem.variables(); ++j) {
    int last_joined = j;
    const auto join = [&](int other) {
      if (other != j && other != last_joined) boost::add_edge(j, last_joined = other, graph);
    };
    for (const int i : problem.a.indices(j)) {
      if (first[i] < 0) first[i] = j;
      join(first[i]);
    }
    if (!problem.is_quadratic()) continue;
    for (const int other : problem.hessian.indices(j)) join(std::min(other, j));
  }
  std::vector<int> component(problem.variables());
  std::vector<Block> blocks(boost::connected_components(graph, component.data()));
  for (int j = 0; j < problem.variables(); ++j) blocks[component[j]].variables.push_back(j);
  for (int i = 0; i < problem.rows(); ++i) {
    if (first[i] >= 0) blocks[component[first[i]]].rows.push_back(i);
  }
  return blocks;
}

// Whether one row or one column of the Hessian already ties all variables together.
bool is_plainly_connected(const Problem& problem) {
  if (problem.is_quadratic() && problem.hessian.length(0) == problem.variables()) return true;
  std::vector<int> length(problem.rows());
  return std::ranges::any_of(problem.a.index, [&](int i) { return ++length[i] == problem.variables(); });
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

}  // namespace

bool solve_small_blocks(const Run& run, TreeModel& model, MipOutcome& totals, int& fixed) {
  Problem& problem = model.problem;
  fixed = 0;
  if (!run.options.blocks || !run.task.hidden.empty() || run.task.make_relaxation || !model.switches.empty())
    return true;
  if (problem.variables() < 2 || run.context.limits.reached() || is_plainly_connected(problem)) return true;
  const Stopwatch clock;
  std::vector<Block> blocks = find_blocks(problem);
  if (blocks.size() < 2) return true;
  std::ranges::stable_sort(blocks, {}, [](const Block& block) { return block.variables.size(); });
  blocks.pop_back();
  std::vector<int> place(problem.lower.size());
  for (const Block& block : blocks) {
    for (int k = 0; k < std::ssize(block.variables); ++k) place[block.variables[k]] = k;
    for (int k = 0; k < std::ssize(block.rows); ++k) place[problem.variables() + block.rows[k]] = k;
  }

  // A block's gap would add to the whole problem's, so each is solved to the end.
  Options options = nested_options(run.options);
  options.gap = 0;
  options.absolute_gap = 1e-9 / static_cast<double>(blocks.size());
  options.blocks = false;
  options.work_limit = std::min(block_work_limit, run.options.work_limit);
  const Context context = run.context.silent();
  std::vector<MipOutcome> outcomes(blocks.size());
  run_tasks(static_cast<int>(blocks.size()), run.threads > 1 && problem.a.nonzeros() > 200, [&](int k) {
    outcomes[k] = branch_and_cut({{extract(problem, blocks[k], place)},
                                  options,
                                  {.stop = run.callbacks.stop},
                                  context,
                                  1,
                                  run.nesting});
  });

  bool feasible = true;
  for (std::size_t k = 0; k < blocks.size(); ++k) {
    totals.iterations += outcomes[k].iterations;
    totals.work += outcomes[k].work;
    feasible = feasible && outcomes[k].status != Status::infeasible;
    if (outcomes[k].status != Status::optimal) continue;
    ++fixed;
    // The rows hold only to a tolerance, which must not be taken for infeasibility.
    for (const int i : blocks[k].rows) {
      problem.lower[problem.variables() + i] = -infinity;
      problem.upper[problem.variables() + i] = infinity;
    }
    for (const int j : blocks[k].variables) {
      problem.lower[j] = problem.upper[j] = (*outcomes[k].solution)[place[j]];
      if (!model.witness.empty()) model.witness[j] = problem.lower[j];
    }
  }
  merge_statistics({std::string(name_of(Technique::blocks)), std::ssize(blocks), fixed, clock.seconds()},
                   totals.statistics);
  return feasible;
}

}  // namespace bw::mip
