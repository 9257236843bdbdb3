#include <algorithm>

#include "nlp/expressions/tape.hpp"
#include "nlp/functions/program.hpp"

namespace bw::nlp {
namespace {

// Output 0 of the tape is the objective, and output k + 1 is rows[k].
struct Compiled {
  Tape tape;
  std::vector<int> rows;
};

class ExpressionFunctions final : public Functions {
 public:
  explicit ExpressionFunctions(std::shared_ptr<const Compiled> compiled) : compiled_(std::move(compiled)) {}

  std::unique_ptr<Functions> clone() const override {
    return std::make_unique<ExpressionFunctions>(compiled_);
  }

  void evaluate(std::span<const double> x, Derivatives wanted, const Limits& /*limits*/,
                FunctionValues& values) override {
    const auto& [tape, rows] = *compiled_;
    move_to(x, wanted != Derivatives::none);
    values.objective = tape.value(0, work_);
    for (int k = 0; k < std::ssize(rows); ++k) values.rows[rows[k]] = tape.value(k + 1, work_);
    if (wanted == Derivatives::none) return;
    const std::span<const int> support = tape.support(0);
    for (std::size_t k = 0; k < support.size(); ++k) values.gradient[support[k]] = tape.gradient(0, work_)[k];
    auto next = values.jacobian.begin();
    for (int k = 0; k < std::ssize(rows); ++k)
      next = std::ranges::copy(tape.gradient(k + 1, work_), next).out;
  }

  void hessian(std::span<const double> x, double objective_weight, std::span<const double> row_weights,
               std::span<double> entries) override {
    move_to(x, true);
    weights_.assign(1, objective_weight);
    for (const int row : compiled_->rows) weights_.push_back(row_weights[row]);
    compiled_->tape.hessian(weights_, work_, entries);
  }

 private:
  void move_to(std::span<const double> x, bool differentiate) {
    if (work_.values.empty() || !std::equal(x.begin(), x.end(), work_.values.begin())) {
      compiled_->tape.evaluate(x, work_);
      differentiated_ = false;
    }
    if (differentiate && !differentiated_) compiled_->tape.differentiate(work_);
    differentiated_ = differentiated_ || differentiate;
  }

  std::shared_ptr<const Compiled> compiled_;
  Tape::Workspace work_;
  std::vector<double> weights_;
  bool differentiated_ = false;
};

Expression curved_part(const Expression& expression) {
  Expression part;
  part.quadratic = expression.quadratic;
  part.nonlinear = expression.nonlinear;
  return part;
}

}  // namespace

Program make_program(const Model& model, const Options& options) {
  Program program{to_problem(model, options.infinite_bound), model.sense() == Sense::maximize ? -1.0 : 1.0};
  program.linear.hessian = {};
  std::vector<Expression> outputs = {curved_part(model.objective())};
  std::vector<int> rows;
  for (int i = 0; i < program.rows(); ++i) {
    if (model.constraints()[i].body.is_linear()) continue;
    outputs.push_back(curved_part(model.constraints()[i].body));
    rows.push_back(i);
  }
  const bool with_hessian =
      options.hessian == HessianKind::automatic || options.hessian == HessianKind::exact;
  const auto compiled =
      std::make_shared<const Compiled>(Compiled{Tape(program.variables(), outputs, with_hessian), rows});

  const Tape& tape = compiled->tape;
  program.objective_variables.assign(tape.support(0).begin(), tape.support(0).end());
  for (int k = 0; k < std::ssize(rows); ++k) {
    for (const int variable : tape.support(k + 1)) program.jacobian_pattern.push_back({rows[k], variable});
  }
  for (const auto& [row, column] : tape.hessian_pattern()) program.hessian_pattern.push_back({row, column});
  program.has_hessian = tape.has_hessian();
  program.functions = std::make_shared<ExpressionFunctions>(compiled);
  return program;
}

}  // namespace bw::nlp
