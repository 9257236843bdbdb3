#include "nlp/expressions/tape.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <thread>

namespace bw::nlp {
namespace {

constexpr Variable x{0};
constexpr Variable y{1};
constexpr Variable z{2};

std::vector<double> gradient_at(const Tape& tape, const std::vector<double>& point) {
  Tape::Workspace work;
  tape.evaluate(point, work);
  tape.differentiate(work);
  std::vector<double> dense(point.size());
  for (std::size_t k = 0; k < tape.support(0).size(); ++k)
    dense[tape.support(0)[k]] = tape.gradient(0, work)[k];
  return dense;
}

// The gradient against differences of value_at, and the Hessian against differences of the gradient.
void expect_exact_derivatives(const Expression& function,
                              const std::vector<double>& point = {0.3, 0.7, 1.6}) {
  const Tape tape(3, std::span(&function, 1), true);
  Tape::Workspace work;
  tape.evaluate(point, work);
  tape.differentiate(work);
  EXPECT_NEAR(tape.value(0, work), value_at(function, point), 1e-13);
  std::vector<double> entries(tape.hessian_pattern().size());
  tape.hessian(std::array{2.0}, work, entries);
  double hessian[3][3] = {};
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const auto [row, column] = tape.hessian_pattern()[k];
    hessian[row][column] = hessian[column][row] = entries[k] / 2;
  }
  constexpr double h = 1e-6;
  for (int j = 0; j < 3; ++j) {
    std::vector<double> ahead = point;
    std::vector<double> behind = point;
    ahead[j] += h;
    behind[j] -= h;
    EXPECT_NEAR(gradient_at(tape, point)[j],
                (value_at(function, ahead) - value_at(function, behind)) / (2 * h), 1e-6);
    for (int i = 0; i < 3; ++i) {
      EXPECT_NEAR(hessian[i][j], (gradient_at(tape, ahead)[i] - gradient_at(tape, behind)[i]) / (2 * h),
                  1e-5);
    }
  }
}

TEST(Tape, DifferentiatesEveryOperation) {
  for (int code = 0; code < static_cast<int>(Operation::if_else); ++code) {
    SCOPED_TRACE(code);
    const auto operation = static_cast<Operation>(code);
    const Expression first = x * y + 0.2 * z + (operation == Operation::acosh ? 1 : 0);
    expect_exact_derivatives(operation < Operation::product ? make_node(operation, first)
                                                            : make_node(operation, first, y * z - x));
  }
}

TEST(Tape, DifferentiatesSharedNodesAndNegativeBases) {
  const Expression shared = sin(x + y * z);
  expect_exact_derivatives(shared * shared * x + exp(shared) / z + pow(x - z, 3) + pow(2, y) + x * x);
}

TEST(Tape, IgnoresAnUndefinedBranchThatIsNotTaken) {
  const Expression choice =
      make_node(Operation::if_else, {make_node(Operation::less, x, y), y * exp(x), sqrt(x - y)});
  expect_exact_derivatives(choice * z);
}

TEST(Tape, KeepsSeparableHessiansDiagonal) {
  const std::array outputs = {exp(x) + 3 * y, log(z) + x};
  const Tape tape(3, outputs, true);
  const std::vector<std::pair<int, int>> diagonal = {{0, 0}, {2, 2}};
  EXPECT_TRUE(std::ranges::equal(tape.hessian_pattern(), diagonal));
}

TEST(Tape, ServesManyThreadsOnADeepGraph) {
  Expression chain = x;
  for (int level = 0; level < 20000; ++level) chain = sin(chain) + 1e-3 * y;
  const Tape tape(3, std::span(&chain, 1), true);
  std::vector<std::vector<double>> gradients(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(4);
    for (int k = 0; k < 4; ++k)
      threads.emplace_back([&, k] { gradients[k] = gradient_at(tape, {0.1, 1.0 + k, 0}); });
  }
  for (int k = 0; k < 4; ++k) EXPECT_EQ(gradients[k], gradient_at(tape, {0.1, 1.0 + k, 0}));
}

}  // namespace
}  // namespace bw::nlp
