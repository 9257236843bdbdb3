// Values and exact sparse derivatives of a list of expressions, from one flat list of steps.
//
// Each step is a weighted sum or one operation φ on earlier steps, and knows the variables that it
// depends on. Gradients go forward, each on its own support: ∇v = Σ_a ∂φ/∂a · ∇a. The Hessian of a
// weighted sum L of the outputs needs one scalar sweep back for the adjoints v̄ = ∂L/∂v, and then
//
//   ∇²L = Σ_v v̄ Σ_{a,b} ∂²φ/∂a∂b · ∇a ∇bᵀ,
//
// whose destinations are all worked out beforehand. A subexpression that is shared is one step.
// A tape never changes, so any number of threads may use it, each with a Workspace of its own.
#pragma once

#include <span>
#include <utility>

#include "nlp/expressions/partials.hpp"

namespace bw::nlp {

class Tape {
 public:
  struct Workspace {
    std::vector<double> values;
    std::vector<double> gradients;
    std::vector<Partials> partials;
    std::vector<double> adjoints;
  };

  Tape(int variables, std::span<const Expression> outputs, bool with_hessian);

  // The variables of an output, sorted.
  std::span<const int> support(int output) const { return support_of(steps_[outputs_[output]]); }
  // False if none was asked for, or if it would take too much memory.
  bool has_hessian() const { return has_hessian_; }
  // (row, column) with row ≥ column, each once.
  std::span<const std::pair<int, int>> hessian_pattern() const { return hessian_pattern_; }

  // Each of these three builds on the one before. What is undefined comes out as NaN or infinite.
  void evaluate(std::span<const double> x, Workspace& work) const;
  void differentiate(Workspace& work) const;
  void hessian(std::span<const double> weights, Workspace& work, std::span<double> entries) const;

  double value(int output, const Workspace& work) const { return work.values[outputs_[output]]; }
  std::span<const double> gradient(int output, const Workspace& work) const {
    return gradient_of(steps_[outputs_[output]], work);
  }

 private:
  struct Edge {
    int operand;
    double weight;           // In a sum.
    std::size_t places = 0;  // Start in places_ of where the operand's support lies in the step's.
  };
  // The first steps are the variables. Operation::identity stands for a sum.
  struct Step {
    Operation operation = Operation::identity;
    double constant = 0;
    int first_edge = 0;
    int edges = 0;
    std::size_t first_variable = 0;
    int variables = 0;
  };
  using StepOfNode = std::unordered_map<const ExpressionNode*, int>;

  int add_step(Operation operation, double constant, std::span<const Edge> edges);
  int add_sum(const Expression& sum, const StepOfNode& known);
  void plan_hessian();
  bool is_noise(int step, const Workspace& work) const;
  // Calls visit(step, which of aa, ab and bb, first operand, second operand) in a fixed order.
  template <class Visit>
  void for_each_curved_pair(Visit visit) const;

  std::span<const Edge> edges_of(const Step& step) const {
    return std::span(edges_).subspan(step.first_edge, step.edges);
  }
  std::span<const int> support_of(const Step& step) const {
    return std::span(supports_).subspan(step.first_variable, step.variables);
  }
  static std::span<const double> gradient_of(const Step& step, const Workspace& work) {
    return std::span(work.gradients).subspan(step.first_variable, step.variables);
  }

  int variables_;
  std::vector<Step> steps_;
  std::vector<Edge> edges_;
  std::vector<int> supports_;
  std::vector<int> places_;
  std::vector<int> outputs_;
  bool has_hessian_ = false;
  std::vector<std::pair<int, int>> hessian_pattern_;
  std::vector<int> destinations_;
};

}  // namespace bw::nlp
