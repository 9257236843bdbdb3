#include "nlp/rewriting/rewrite.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "nlp/expressions/implied_bounds.hpp"
#include "nlp/expressions/monotonicity.hpp"
#include "nlp/expressions/squares.hpp"

namespace bw::nlp {
namespace {

// Beyond this, a quadratic objective is better left as the sum of squares that it is.
constexpr double most_terms_of_a_qp = 2e7;

bool is_kink(const ExpressionNode& node) {
  return node.operation == Operation::abs || node.operation == Operation::max ||
         node.operation == Operation::min;
}

bool may_be_noisy_norm(const ExpressionNode& node) {
  return (node.operation == Operation::sqrt || node.operation == Operation::power) &&
         !node.arguments[0].quadratic.empty();
}

// Its arguments may be undefined, or their kinks make no difference to its slope.
bool is_stepwise(const ExpressionNode& node) {
  using enum Operation;
  return (node.operation >= floor && node.operation <= truncate) || node.operation >= remainder;
}

class Rewriter {
 public:
  Rewriter(const Model& model, const Convexity& convexity, RewritingSettings settings)
      : given_(model), convexity_(convexity), settings_(settings), analysis_(convexity.box) {}

  std::optional<Rewritten> rewrite(std::span<const ExpressionNode* const> top_down) && {
    find_uses(top_down);
    rewritten_.model.set_name(given_.name());
    for (const Column& column : given_.variables()) rewritten_.model.add_variable(column);
    rows_.assign(given_.constraints().begin(), given_.constraints().end());
    for (auto node = top_down.rbegin(); node != top_down.rend(); ++node) {
      if (uses_.contains(*node) && !uses_[*node].is_piece) rewrite_node(**node);
    }
    if (replacements_.empty()) return std::nullopt;
    for (std::size_t i = 0; i < given_.constraints().size(); ++i) rows_[i].body = substituted(rows_[i].body);
    finish(substituted(given_.objective()));
    return std::move(rewritten_);
  }

 private:
  struct Use {
    Pressure pressure;
    int count = 0;
    bool in_function = false;  // Something other than sums and kinks is applied to it.
    bool is_rough = false;     // Not every use is a power above 1, which makes an abs smooth.
    bool is_piece = false;     // It is an argument of a kink of its own kind, and merges with that.
  };

  void note_uses(const Expression& sum, Pressure pressure, bool in_function, bool in_power = false) {
    for (const auto& [node, coefficient] : sum.nonlinear) {
      Use& use = uses_[node.get()];
      use.pressure.add(pressure.through(coefficient));
      use.in_function = use.in_function || in_function;
      use.is_rough =
          use.is_rough || !in_power || node->operation != Operation::abs || bare_node(sum) == nullptr;
      ++use.count;
    }
  }

  void find_uses(std::span<const ExpressionNode* const> top_down) {
    note_uses(given_.objective(), Pressure{.down = true}.through(given_.sense() == Sense::maximize ? -1 : 1),
              false);
    for (std::size_t i = 0; i < convexity_.rows.size(); ++i)
      note_uses(given_.constraints()[i].body, pressure_within(convexity_.rows[i]), false);
    for (const ExpressionNode* node : top_down) {
      if (!uses_.contains(node) || is_stepwise(*node)) continue;
      const Use use = uses_[node];
      const std::array<Pressure, 3> pressures = pressures_on_arguments(*node, use.pressure, analysis_);
      const bool in_function = use.in_function || (!is_kink(*node) && node->operation != Operation::identity);
      const bool in_power = node->operation == Operation::power && is_constant(node->arguments[1]) &&
                            node->arguments[1].constant > 1;
      for (std::size_t k = 0; k < node->arguments.size(); ++k)
        note_uses(node->arguments[k], pressures[k], in_function, in_power);
    }
    for (const ExpressionNode* node : top_down) {
      if (!uses_.contains(node) || !becomes_variable(*node) || node->operation == Operation::abs) continue;
      for (const Expression& argument : node->arguments) {
        const ExpressionNode* inner = bare_node(argument);
        if (inner != nullptr && inner->operation == node->operation && uses_[inner].count == 1)
          uses_[inner].is_piece = true;
      }
    }
  }

  static const ExpressionNode* bare_node(const Expression& sum) {
    const bool bare = sum.constant == 0 && sum.linear.empty() && sum.quadratic.empty() &&
                      sum.nonlinear.size() == 1 && sum.nonlinear[0].coefficient == 1;
    return bare ? sum.nonlinear[0].node.get() : nullptr;
  }

  // The node is this times a maximum.
  static double sign_of(const ExpressionNode& kink) { return kink.operation == Operation::min ? -1 : 1; }
  bool needs_binaries(const ExpressionNode& kink) { return uses_[&kink].pressure.through(sign_of(kink)).up; }
  bool becomes_variable(const ExpressionNode& node) {
    return is_kink(node) && (settings_.for_a_proof || uses_[&node].is_rough) &&
           (settings_.binaries || !needs_binaries(node));
  }

  Expression substituted(const Expression& sum) const {
    Expression result = sum;
    result.nonlinear.clear();
    for (const NonlinearTerm& term : sum.nonlinear) {
      const auto found = replacements_.find(term.node.get());
      result += found == replacements_.end() ? alone(term) : term.coefficient * found->second;
    }
    return result;
  }

  void rewrite_node(const ExpressionNode& node) {
    if (is_stepwise(node)) return;
    if (node.operation == Operation::abs) {
      const Interval range = analysis_.range(node.arguments[0]);
      if (range.nonnegative() || range.nonpositive()) {
        replacements_[&node] = (range.nonnegative() ? 1 : -1) * substituted(node.arguments[0]);
        return;
      }
    }
    if (becomes_variable(node)) {
      replacements_[&node] = sign_of(node) * add_maximum(node);
      return;
    }
    bool changes = false;
    for (const Expression& argument : node.arguments) {
      for (const NonlinearTerm& term : argument.nonlinear)
        changes = changes || replacements_.contains(term.node.get());
    }
    if (changes) {
      std::vector<Expression> arguments;
      arguments.reserve(node.arguments.size());
      for (const Expression& argument : node.arguments) arguments.push_back(substituted(argument));
      replacements_[&node] = make_node(node.operation, std::move(arguments));
    } else if (settings_.for_a_proof && may_be_noisy_norm(node)) {
      restore_squares(node);
    }
  }

  // A definite form without linear terms has its apex at the origin, where nothing cancels.
  void restore_squares(const ExpressionNode& node) {
    const std::optional<std::vector<Expression>> components = as_norm(node);
    if (!components) return;
    const Expression& sum = node.arguments[0];
    const auto is_diagonal = [](const QuadraticTerm& term) { return term.first == term.second; };
    if (!sum.linear.empty() ||
        std::ssize(*components) < std::ranges::count_if(merged(sum).quadratic, is_diagonal))
      replacements_[&node] = make_norm(*components);
  }

  // In the given model's terms.
  std::vector<Expression> pieces_of(const ExpressionNode& kink) {
    if (kink.operation == Operation::abs) return {kink.arguments[0], -kink.arguments[0]};
    std::vector<Expression> pieces;
    std::vector<const Expression*> pending = {&kink.arguments[1], kink.arguments.data()};
    while (!pending.empty()) {
      const Expression& argument = *pending.back();
      pending.pop_back();
      const ExpressionNode* inner = bare_node(argument);
      if (inner != nullptr && uses_[inner].is_piece) {
        pending.insert(pending.end(), {&inner->arguments[1], inner->arguments.data()});
      } else {
        pieces.push_back(sign_of(kink) * argument);
      }
    }
    return pieces;
  }

  Variable add_variable(Interval range, VariableType type, Expression definition) {
    // A range that has overflowed, or that of an undefined function, bounds nothing.
    if (range.lower == infinity || range.upper == -infinity) range = {};
    rewritten_.definitions.push_back(std::move(definition));
    return rewritten_.model.add_variable(
        {fmt::format("_kink{}", rewritten_.definitions.size()), range.lower, range.upper, type});
  }

  Variable add_maximum(const ExpressionNode& kink) {
    const std::vector<Expression> pieces = pieces_of(kink);
    Expression maximum = substituted(pieces[0]);
    for (std::size_t k = 1; k < pieces.size(); ++k) maximum = max(std::move(maximum), substituted(pieces[k]));
    // Bounds that nothing needs would only take the multipliers away from the variables that cause them.
    Interval range;
    if (uses_[&kink].in_function || needs_binaries(kink)) range = range_of_maximum(pieces, analysis_);
    if (kink.operation == Operation::abs) range.lower = std::max(range.lower, 0.0);
    const Variable t = add_variable(range, VariableType::continuous, std::move(maximum));
    if (needs_binaries(kink)) {
      choose_a_piece(t, pieces, uses_[&kink].pressure.through(sign_of(kink)).down);
    } else {
      for (const Expression& piece : pieces) rows_.push_back(t >= substituted(piece));
    }
    return t;
  }

  static Interval range_of_maximum(std::span<const Expression> pieces, CurvatureAnalysis& analysis) {
    Interval range{-infinity, -infinity};
    for (const Expression& piece : pieces) {
      const Interval own = analysis.range(piece);
      range = {std::max(range.lower, own.lower), std::max(range.upper, own.upper)};
    }
    return range;
  }

  // The slacks' bounds become big-M coefficients, so they are taken from all that the rows imply.
  void choose_a_piece(Variable t, std::span<const Expression> pieces, bool is_also_pushed_down) {
    if (!tight_analysis_) {
      tight_box_ = implied_box(given_, convexity_.rows, convexity_.box);
      tight_analysis_.emplace(tight_box_);
    }
    const double largest = range_of_maximum(pieces, *tight_analysis_).upper;
    const bool is_pair = pieces.size() == 2;
    Variable binary;
    Expression chosen;
    for (std::size_t k = 0; k < pieces.size(); ++k) {
      const Expression shortfall = t - substituted(pieces[k]);
      const double most = is_pair ? tight_analysis_->range(merged(pieces[1 - k] - pieces[k])).upper
                                  : largest - tight_analysis_->range(pieces[k]).lower;
      const Variable slack = add_variable({0, most >= 0          ? most
                                              : std::isnan(most) ? infinity
                                                                 : 0},
                                          VariableType::continuous, shortfall);
      // An inequality is enough for a kink that is only pushed up, and keeps a concave piece's row convex.
      const bool is_exact = is_also_pushed_down || shortfall.is_linear();
      rows_.push_back(is_exact ? shortfall == slack : shortfall <= slack);
      const bool shares_binary = is_pair && k == 1;
      if (!shares_binary)
        binary = add_variable({0, 1}, VariableType::integer, make_node(Operation::less_equal, slack, 0));
      rows_.push_back({.body = slack, .upper = 0, .when = Indicator{binary, !shares_binary}});
      chosen += binary;
    }
    if (!is_pair) rows_.push_back(chosen >= 1);
  }

  // Rows that are linear in disguise lose their nodes, and so does a quadratic objective if then none is
  // left.
  void finish(Expression objective) {
    Model& model = rewritten_.model;
    Polynomials polynomials;
    bool rows_are_linear = true;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      Constraint row = rows_[i];
      if (i >= given_.constraints().size()) row.name = fmt::format("_kink_row{}", i);
      const bool is_linear = polynomials.shape(row.body).degree <= 1;
      if (is_linear && !row.body.is_linear()) row.body = polynomials.multiplied_out(row.body);
      rows_are_linear = rows_are_linear && is_linear;
      model.add_constraint(std::move(row));
    }
    const Polynomials::Shape shape = polynomials.shape(objective);
    if (shape.degree <= (rows_are_linear ? 2 : 1) && shape.terms <= most_terms_of_a_qp)
      objective = polynomials.multiplied_out(objective);
    given_.sense() == Sense::maximize ? model.maximize(std::move(objective))
                                      : model.minimize(std::move(objective));
    for (const SpecialOrderedSet& set : given_.special_ordered_sets()) model.add_special_ordered_set(set);
    set_starts();
  }

  // The new continuous variables start where the given ones, or zero, put them; the binaries only if all do.
  void set_starts() {
    std::vector<double> x;
    for (const Column& column : given_.variables())
      x.push_back(std::max(column.lower, std::min(column.start.value_or(0), column.upper)));
    const auto has_start = [](const Column& column) { return column.start.has_value(); };
    if (std::ranges::none_of(given_.variables(), has_start)) return;
    const bool is_whole_start = std::ranges::all_of(given_.variables(), has_start);
    rewritten_.complete(x);
    for (int j = static_cast<int>(given_.variables().size()); j < std::ssize(x); ++j) {
      const bool is_binary = rewritten_.model.variables()[j].type == VariableType::integer;
      if (std::isfinite(x[j]) && (is_whole_start || !is_binary)) rewritten_.model.set_start({j}, x[j]);
    }
  }

  const Model& given_;
  const Convexity& convexity_;
  RewritingSettings settings_;
  CurvatureAnalysis analysis_;
  std::vector<Interval> tight_box_;
  std::optional<CurvatureAnalysis> tight_analysis_;
  std::unordered_map<const ExpressionNode*, Use> uses_;  // Of the nodes outside conditions.
  std::unordered_map<const ExpressionNode*, Expression> replacements_;
  std::vector<Constraint> rows_;
  Rewritten rewritten_;
};

}  // namespace

void Rewritten::complete(std::vector<double>& x) const {
  const std::size_t first = x.size();
  x.resize(first + definitions.size());
  PointEvaluator evaluator(x);
  for (std::size_t k = 0; k < definitions.size(); ++k)
    x[first + k] = evaluator.evaluate(definitions[k]).value;
}

std::optional<Rewritten> rewrite(const Model& model, const Convexity& convexity, RewritingSettings settings) {
  const std::vector<const ExpressionNode*> nodes = nodes_top_down(nonlinear_expressions(model));
  const auto may_change = [&](const ExpressionNode* node) {
    return is_kink(*node) || (settings.for_a_proof && may_be_noisy_norm(*node));
  };
  if (std::ranges::none_of(nodes, may_change)) return std::nullopt;
  return Rewriter(model, convexity, settings).rewrite(nodes);
}

}  // namespace bw::nlp
