#include "nlp/expressions/tape.hpp"

#include <algorithm>
#include <cmath>

namespace bw::nlp {
namespace {

constexpr double most_hessian_products = 1e7;
constexpr int mixed = 1;  // The pair ab.

}  // namespace

template <class Visit>
void Tape::for_each_curved_pair(Visit visit) const {
  for (int s = variables_; s < std::ssize(steps_); ++s) {
    if (steps_[s].operation == Operation::identity) continue;
    const std::array<bool, 3> curved = has_curvature(steps_[s].operation);
    const std::span<const Edge> edges = edges_of(steps_[s]);
    for (int pair = 0; pair < 3; ++pair) {
      if (curved[pair])
        visit(s, pair, steps_[edges[pair / 2].operand], steps_[edges[(pair + 1) / 2].operand]);
    }
  }
}

Tape::Tape(int variables, std::span<const Expression> outputs, bool with_hessian) : variables_(variables) {
  for (int j = 0; j < variables; ++j) {
    steps_.push_back({.first_variable = supports_.size(), .variables = 1});
    supports_.push_back(j);
  }
  StepOfNode known;
  for (const Expression& output : outputs) {
    compute_bottom_up(output, known, [&](const ExpressionNode& node) {
      if (node.operation == Operation::identity) return add_sum(node.arguments[0], known);
      std::array<Edge, 3> edges{};
      for (std::size_t k = 0; k < node.arguments.size(); ++k)
        edges[k] = {add_sum(node.arguments[k], known), 1};
      return add_step(node.operation, 0, std::span(edges).first(node.arguments.size()));
    });
    outputs_.push_back(add_sum(output, known));
  }
  if (with_hessian) plan_hessian();
}

int Tape::add_sum(const Expression& sum, const StepOfNode& known) {
  std::vector<Edge> edges;
  edges.reserve(sum.linear.size() + sum.quadratic.size() + sum.nonlinear.size());
  for (const auto& [variable, coefficient] : sum.linear) edges.push_back({variable, coefficient});
  for (const auto& [first, second, coefficient] : sum.quadratic) {
    edges.push_back(
        {add_step(Operation::product, 0, std::array<Edge, 2>{{{first, 1}, {second, 1}}}), coefficient});
  }
  for (const auto& [node, coefficient] : sum.nonlinear) edges.push_back({known.at(node.get()), coefficient});
  if (edges.size() == 1 && edges[0].weight == 1 && sum.constant == 0) return edges[0].operand;
  return add_step(Operation::identity, sum.constant, edges);
}

int Tape::add_step(Operation operation, double constant, std::span<const Edge> edges) {
  const std::size_t first = supports_.size();
  for (const Edge& edge : edges) {
    const Step& operand = steps_[edge.operand];
    for (int k = 0; k < operand.variables; ++k) supports_.push_back(supports_[operand.first_variable + k]);
  }
  std::sort(supports_.begin() + first, supports_.end());
  supports_.erase(std::unique(supports_.begin() + first, supports_.end()), supports_.end());

  const Step step{operation,
                  constant,
                  static_cast<int>(edges_.size()),
                  static_cast<int>(edges.size()),
                  first,
                  static_cast<int>(supports_.size() - first)};
  const std::span<const int> support = support_of(step);
  for (const Edge& edge : edges) {
    edges_.push_back({edge.operand, edge.weight, places_.size()});
    for (const int variable : support_of(steps_[edge.operand])) {
      places_.push_back(static_cast<int>(std::ranges::lower_bound(support, variable) - support.begin()));
    }
  }
  steps_.push_back(step);
  return static_cast<int>(steps_.size()) - 1;
}

void Tape::plan_hessian() {
  double products = 0;
  for_each_curved_pair([&](int, int pair, const Step& a, const Step& b) {
    products += pair == mixed ? 1.0 * a.variables * b.variables : 0.5 * a.variables * (a.variables + 1);
  });
  if (products > most_hessian_products) return;

  // Sort the products by column; within a column, a marker for each row finds the repeats.
  const auto for_each_product = [&](auto visit) {
    for_each_curved_pair([&](int, int pair, const Step& a, const Step& b) {
      const std::span<const int> rows = support_of(a);
      const std::span<const int> columns = support_of(b);
      for (int k = 0; k < a.variables; ++k) {
        for (const int column : pair == mixed ? columns : columns.first(k + 1)) {
          visit(std::max(rows[k], column), std::min(rows[k], column));
        }
      }
    });
  };
  std::vector<int> next(variables_ + 1);
  for_each_product([&](int, int column) { ++next[column + 1]; });
  for (int j = 0; j < variables_; ++j) next[j + 1] += next[j];
  std::vector<std::pair<int, int>> sorted(next.back());  // Row and serial number.
  int serial = 0;
  for_each_product([&](int row, int column) { sorted[next[column]++] = {row, serial++}; });

  destinations_.resize(sorted.size());
  std::vector<int> entry_of_row(variables_, -1);
  for (int column = 0, k = 0; column < variables_; ++column) {
    const int first_entry = static_cast<int>(hessian_pattern_.size());
    for (; k < next[column]; ++k) {
      const auto [row, product] = sorted[k];
      if (entry_of_row[row] < first_entry) {
        entry_of_row[row] = static_cast<int>(hessian_pattern_.size());
        hessian_pattern_.emplace_back(row, column);
      }
      destinations_[product] = entry_of_row[row];
    }
  }
  has_hessian_ = true;
}

void Tape::evaluate(std::span<const double> x, Workspace& work) const {
  std::vector<double>& values = work.values;
  values.resize(steps_.size());
  std::copy_n(x.begin(), variables_, values.begin());
  for (std::size_t s = variables_; s < steps_.size(); ++s) {
    const Step& step = steps_[s];
    if (step.operation == Operation::identity) {
      double sum = step.constant;
      for (const Edge& edge : edges_of(step)) sum += edge.weight * values[edge.operand];
      values[s] = sum;
    } else {
      std::array<double, 3> operands{};
      for (int k = 0; k < step.edges; ++k) operands[k] = values[edges_[step.first_edge + k].operand];
      values[s] = operate(step.operation, operands[0], operands[1], operands[2]);
      if (std::isnan(values[s]) && forgives_noise(step.operation) &&
          is_noise(edges_[step.first_edge].operand, work)) {
        values[edges_[step.first_edge].operand] = 0;
        values[s] = operate(step.operation, 0, operands[1]);
      }
    }
  }
}

bool Tape::is_noise(int step, const Workspace& work) const {
  if (steps_[step].operation != Operation::identity) return false;
  double largest_term = 0;
  for (const Edge& edge : edges_of(steps_[step]))
    largest_term = std::max(largest_term, std::abs(edge.weight * work.values[edge.operand]));
  // Half of what a check of the point forgives, since the two round differently.
  return std::abs(work.values[step]) < cancellation_noise / 2 * largest_term;
}

// A branch that is not taken is skipped, since it may be undefined. Any other factor of zero must meet its
// operand's gradient: if that is infinite, as for x^0.3 · y^0.5 at the origin, the slope is undefined.
void Tape::differentiate(Workspace& work) const {
  work.gradients.assign(supports_.size(), 0);
  std::fill_n(work.gradients.begin(), variables_, 1);
  work.partials.resize(steps_.size());
  for (std::size_t s = variables_; s < steps_.size(); ++s) {
    const Step& step = steps_[s];
    const std::span<const Edge> edges = edges_of(step);
    const bool sum = step.operation == Operation::identity;
    if (!sum) {
      work.partials[s] = partials(step.operation, work.values[edges[0].operand],
                                  step.edges > 1 ? work.values[edges[1].operand] : 0, work.values[s]);
    }
    double* gradient = work.gradients.data() + step.first_variable;
    for (int e = 0; e < step.edges; ++e) {
      const double factor = sum ? edges[e].weight : work.partials[s].first[e];
      if (factor == 0 && (sum || ignores_operands(step.operation))) continue;
      const int* place = places_.data() + edges[e].places;
      for (const double entry : gradient_of(steps_[edges[e].operand], work))
        gradient[*place++] += factor * entry;
    }
  }
}

void Tape::hessian(std::span<const double> weights, Workspace& work, std::span<double> entries) const {
  std::vector<double>& adjoints = work.adjoints;
  adjoints.assign(steps_.size(), 0);
  for (std::size_t k = 0; k < outputs_.size(); ++k) adjoints[outputs_[k]] += weights[k];
  for (int s = static_cast<int>(steps_.size()) - 1; s >= variables_; --s) {
    if (adjoints[s] == 0) continue;
    const std::span<const Edge> edges = edges_of(steps_[s]);
    const bool sum = steps_[s].operation == Operation::identity;
    for (std::size_t e = 0; e < edges.size(); ++e) {
      adjoints[edges[e].operand] += adjoints[s] * (sum ? edges[e].weight : work.partials[s].first[e]);
    }
  }

  std::ranges::fill(entries, 0);
  const int* destination = destinations_.data();
  for_each_curved_pair([&](int s, int pair, const Step& a, const Step& b) {
    const double factor = adjoints[s] == 0 ? 0 : adjoints[s] * work.partials[s].second[pair];
    const std::span<const double> left = gradient_of(a, work);
    const std::span<const double> right = gradient_of(b, work);
    for (int k = 0; k < a.variables; ++k) {
      const int count = pair == mixed ? b.variables : k + 1;
      if (factor != 0 && left[k] != 0) {
        const double scaled = factor * left[k];
        for (int l = 0; l < count; ++l) {
          // ∇a ∇bᵀ + ∇b ∇aᵀ meets the diagonal twice.
          const bool twice = pair == mixed && support_of(a)[k] == support_of(b)[l];
          entries[destination[l]] += (twice ? 2 : 1) * scaled * right[l];
        }
      }
      destination += count;
    }
  });
}

}  // namespace bw::nlp
