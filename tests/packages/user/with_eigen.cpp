// The diet problem's MIQP from a caller that allocates and factorises with an Eigen of its own.
#include <Eigen/Cholesky>
#include <branchwork/branchwork.hpp>
#include <cstdio>

int main() {
  const Eigen::MatrixXd contents{
      {110, 205, 160, 160, 420, 260}, {4, 32, 13, 8, 4, 14}, {2, 12, 54, 285, 22, 80}};
  const Eigen::VectorXd needs{{1970, 55, 800}};
  const Eigen::VectorXd most{{4, 3, 2, 8, 2, 2}};
  const Eigen::VectorXd cost{{-8, 0, 0, -8.625, -4, 0}};
  const Eigen::MatrixXd factor = Eigen::MatrixXd(2 * Eigen::MatrixXd::Identity(6, 6)).llt().matrixU();
  const bw::Result relaxed = bw::solve_qp(bw::DenseQp{.variables = 6,
                                                      .cost = bw::entries(cost),
                                                      .hessian = bw::view(factor),
                                                      .hessian_form = bw::HessianForm::factor,
                                                      .a = bw::view(contents),
                                                      .row_lower = bw::entries(needs)});

  bw::Model model;
  bw::Expression distance;
  for (int j = 0; j < 6; ++j) {
    const bw::Variable x = model.add_integer("", 0, most[j]);
    distance += x * x + cost[j] * x;
  }
  for (int i = 0; i < 3; ++i) {
    bw::Expression intake;
    for (int j = 0; j < 6; ++j) intake += contents(i, j) * bw::Variable{j};
    model.add_constraint(intake >= needs[i]);
  }
  model.minimize(distance);
  const double optimum = bw::solve(model).objective.value();
  std::printf("%g\n", optimum);
  return relaxed.objective.value() < optimum ? 0 : 1;
}
