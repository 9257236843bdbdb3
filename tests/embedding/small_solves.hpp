// Small seeded solves that between them take every solver's path, through the public headers alone.
#pragma once

#include <branchwork/branchwork.hpp>
#include <branchwork/search.hpp>
#include <random>

namespace bw::testing {

enum class Path : std::uint8_t {
  lp,
  lp_solver,
  dense_qp,
  sparse_qp,
  qp_solver,
  milp,
  blocks,
  deterministic,
  miqp,
  nlp,
  outer_approximation,
  nonlinear_tree,
  iis,
  search,
};
inline constexpr int path_count = static_cast<int>(Path::search) + 1;

// All of an outcome that must repeat.
struct Answer {
  Status status = Status::numerical_failure;
  double objective = 0;
  std::int64_t nodes = 0;
  std::int64_t iterations = 0;
  std::vector<double> values = {};
  std::int64_t work = 0;

  bool operator==(const Answer&) const = default;
};

inline Answer answer_of(const Result& result) {
  Answer answer{result.status, result.objective.value_or(infinity), result.nodes, result.iterations};
  for (const Entry& entry : result.variables) answer.values.push_back(entry.value);
  answer.work = result.work;
  return answer;
}

class SmallSolve {
 public:
  SmallSolve(int seed, int size, Options options, LogSink log = {})
      : random_(seed), size_(size), options_(std::move(options)), log_(std::move(log)) {}

  Answer run(Path path) {
    const bool is_discrete = path == Path::milp || path == Path::blocks || path == Path::deterministic ||
                             path == Path::miqp || path == Path::outer_approximation ||
                             path == Path::nonlinear_tree;
    add_block(is_discrete ? VariableType::integer : VariableType::continuous);
    switch (path) {
      case Path::lp:
      case Path::milp:
        break;
      case Path::lp_solver:
        return lp_solver();
      case Path::qp_solver:
        return qp_solver();
      case Path::iis:
        return iis();
      case Path::search:
        return own_search();
      case Path::blocks:
        for (int more = 0; more < 2; ++more) add_block(VariableType::integer);
        break;
      case Path::deterministic:
        options_.deterministic = true;
        break;
      case Path::sparse_qp:
        options_.relaxation = RelaxationKind::sparse;
        [[fallthrough]];
      case Path::dense_qp:
      case Path::miqp:
        for (int j = 0; j < size_; ++j) cost_ += square(Variable{j} - 0.3 * Variable{(j + 1) % size_});
        break;
      case Path::nonlinear_tree:
        options_.minlp_method = MinlpMethod::branch_and_bound;
        [[fallthrough]];
      case Path::nlp:
      case Path::outer_approximation:
        for (int j = 0; j < size_; ++j) cost_ += exp(Variable{j});
        break;
    }
    model_.minimize(cost_);
    return answer_of(solve(model_, options_, {.log = log_}));
  }

 private:
  // The smallest sum of a subset that reaches `target`.
  struct SubsetSum {
    using Solution = int;
    struct Node {
      int next, sum;
    };
    Node root() const { return {0, 0}; }
    void expand(const Node& node, Expansion<SubsetSum>& out) const {
      if (node.sum >= target) return out.solution(node.sum, node.sum);
      if (node.next == std::ssize(items)) return;
      out.child({node.next + 1, node.sum + items[node.next]}, node.sum);
      out.child({node.next + 1, node.sum}, node.sum);
    }
    std::vector<int> items;
    int target = 0;
  };

  int draw() { return std::uniform_int_distribution(5, 40)(random_); }

  void add_block(VariableType type) {
    std::vector<Expression> rows(1 + size_ / 3);
    for (int j = 0; j < size_; ++j) {
      const Variable x = model_.add_variable({.upper = 4, .type = type});
      cost_ -= draw() * x;
      for (Expression& row : rows) row += draw() * x;
    }
    for (const Expression& row : rows) model_.add_constraint(row <= 30 * size_ + draw());
    model_.minimize(cost_);
  }

  Answer lp_solver() {
    LpSolver solver(model_, options_);
    solver.solve({.log = log_});
    solver.set_bounds({0}, 1, 1);
    return answer_of(solver.solve({.log = log_}));
  }

  Answer qp_solver() {
    std::vector<double> cost(size_), hessian(size_ * size_, 1);
    for (int j = 0; j < size_; ++j) {
      cost[j] = -draw();
      hessian[j * size_ + j] = draw();
    }
    const DenseQp qp{
        .variables = size_, .cost = cost, .hessian = MatrixView::by_rows(hessian.data(), size_, size_)};
    Answer answer = answer_of(solve_qp(qp, options_, {}, {.log = log_}));
    QpSolver solver(qp, options_);
    solver.solve();
    solver.set_bounds(0, 5, 6);
    answer.status = solver.solve();
    answer.values.push_back(solver.objective());
    return answer;
  }

  Answer iis() {
    model_.set_type({0}, VariableType::integer);
    model_.add_constraint(cost_ <= -1e6);
    const Iis found = find_iis(model_, options_, {.log = log_});
    return {found.status, static_cast<double>(found.variables.size() + found.constraints.size())};
  }

  Answer own_search() {
    SubsetSum problem{.items = {}, .target = 20 * size_};
    for (int j = 0; j < size_ + 4; ++j) problem.items.push_back(10 + draw());
    SearchSetup<SubsetSum> setup;
    setup.log = log_;
    const auto result = search(problem, options_, setup);
    return {result.status, result.objective, result.nodes};
  }

  std::mt19937 random_;
  int size_;
  Options options_;
  LogSink log_;
  Model model_;
  Expression cost_;
};

}  // namespace bw::testing
