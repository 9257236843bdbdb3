#include "nlp/convex/lifting.hpp"

#include <cmath>

#include "nlp/convex/convex_terms.hpp"
#include "nlp/expressions/squares.hpp"

namespace bw::nlp {
namespace {

constexpr double largest_useful_bound = 1e9;
constexpr double range_rounding = 1e-12;
// In the plane, tangents to the norm itself do as well as tangents to its pieces.
constexpr std::size_t fewest_components_to_split = 3;

double loosened(double bound, double direction) {
  return std::abs(bound) > largest_useful_bound ? direction * infinity
                                                : bound + direction * range_rounding * std::abs(bound);
}

// A linear problem that takes more variables and rows.
class LiftedProblem {
 public:
  LiftedProblem(Problem linear, std::vector<Interval> box) {
    Problem& problem = lifting_.problem = std::move(linear);
    const int n = lifting_.first_epigraph = problem.variables();
    lifting_.box = std::move(box);
    for (int j = static_cast<int>(lifting_.box.size()); j < n; ++j)
      lifting_.box.push_back({problem.lower[j], problem.upper[j]});
    rows_.resize(problem.rows());
    lifting_.rates.assign(problem.rows(), 1);
    for (int i = 0; i < problem.rows(); ++i) rows_[i].sides = {problem.lower[n + i], problem.upper[n + i]};
    for (int j = 0; j < n; ++j) {
      for (int k = problem.a.start[j]; k < problem.a.start[j + 1]; ++k)
        rows_[problem.a.index[k]].terms.push_back({j, problem.a.value[k]});
    }
    problem.lower.resize(n);
    problem.upper.resize(n);
    problem.hessian = {};
  }

  std::span<const Interval> box() const { return lifting_.box; }
  int terms() const { return static_cast<int>(lifting_.terms.size()); }
  Interval sides(int row) const { return rows_[row].sides; }

  Variable add_epigraph(Lifting::Term term, Interval range) {
    Problem& problem = lifting_.problem;
    lifting_.terms.push_back(term);
    lifting_.box.push_back({loosened(range.lower, -1), loosened(range.upper, 1)});
    problem.cost.push_back(0);
    problem.integer.push_back(0);
    problem.lower.push_back(lifting_.box.back().lower);
    problem.upper.push_back(lifting_.box.back().upper);
    return {problem.variables() - 1};
  }
  int add_free_row() {
    rows_.emplace_back();
    return static_cast<int>(rows_.size()) - 1;
  }
  void free_row(int row) { rows_[row] = {}; }
  // The row becomes `affine` ≤ 0.
  void set_row(int row, const Expression& affine) {
    rows_[row] = {affine.linear, {-infinity, -affine.constant}};
  }
  void set_rate(int row, double rate) { lifting_.rates[row] = rate; }
  Expression row_body(int row) const {
    Expression body;
    body.linear = rows_[row].terms;
    return body;
  }
  void add_cost(LinearTerm term) { lifting_.problem.cost[term.variable] += term.coefficient; }
  void set_objective(const Expression& affine) {
    lifting_.problem.offset = affine.constant;
    std::ranges::fill(lifting_.problem.cost, 0);
    for (const LinearTerm& term : affine.linear) add_cost(term);
  }

  Lifting finish() && {
    Problem& problem = lifting_.problem;
    std::vector<Triplet> entries;
    for (int i = 0; i < std::ssize(rows_); ++i) {
      for (const auto& [j, coefficient] : rows_[i].terms) entries.push_back({i, j, coefficient});
      problem.lower.push_back(rows_[i].sides.lower);
      problem.upper.push_back(rows_[i].sides.upper);
    }
    problem.a = SparseMatrix::from_triplets(static_cast<int>(rows_.size()), problem.variables(), entries);
    return std::move(lifting_);
  }

 private:
  struct Row {
    std::vector<LinearTerm> terms;
    Interval sides;
  };

  Lifting lifting_;
  std::vector<Row> rows_;
};

class ExpressionLifter {
 public:
  ExpressionLifter(Problem linear, const Convexity& convexity, LiftingSettings settings)
      : convexity_(convexity), settings_(settings), problem_(std::move(linear), convexity.box) {}

  Lifting lift(const Model& model) && {
    for (int i = 0; i < std::ssize(model.constraints()); ++i) {
      if (!model.constraints()[i].body.is_linear()) lift_row(i, model.constraints()[i].body);
    }
    if (!model.objective().is_linear()) {
      const double sign = model.sense() == Sense::maximize ? -1 : 1;
      problem_.set_objective(as_affine(sign * model.objective(), Lifting::Term::in_objective));
    }
    if (!settings_.terms_only) add_domain_rows();
    Lifting lifting = std::move(problem_).finish();
    lifting.functions = make_term_functions(lifting.problem.variables(), expressions_);
    lifting.expressions = std::move(expressions_);
    return lifting;
  }

 private:
  void lift_row(int i, const Expression& body) {
    const auto [lower, upper] = convexity_.rows[i];
    problem_.free_row(i);
    if (lower == -infinity && upper == infinity) return;
    const Expression function = upper < infinity ? body - upper : lower - body;
    const InnerRow inner =
        settings_.split ? without_outer_function(function, convexity_.box) : InnerRow{function};
    problem_.set_row(i, as_affine(inner.function, i));
    problem_.set_rate(i, upper < infinity ? inner.rate : -inner.rate);
  }

  // No tangent cuts off a point beyond an edge at which the slope is finite, as that of x^1.5 is.
  void add_domain_rows() {
    CurvatureAnalysis analysis(convexity_.box);
    for (const DomainCondition& condition : convexity_.domain) {
      const Curvature argument = analysis(condition.argument);
      if (!argument.concave || (argument.range.nonnegative() && !condition.argument.is_linear())) continue;
      const int row = problem_.add_free_row();
      const Expression outside = -condition.argument;
      problem_.set_row(row, outside.is_linear() ? outside : as_affine(outside, row));
    }
  }

  Variable add_term(Expression term, int row) {
    const Interval range = CurvatureAnalysis(problem_.box()).range(term);
    expressions_.push_back(std::move(term));
    return problem_.add_epigraph({row}, range);
  }

  // The convex function as an affine one of x and the new variables.
  Expression as_affine(const Expression& function, int row) {
    ConvexSum sum = split_convex(function, problem_.box(), settings_.split);
    for (Expression& term : sum.terms) {
      if (const auto logarithm = settings_.split ? convex_logarithm(term, problem_.box()) : std::nullopt) {
        ConvexSum inner = split_convex(*logarithm, problem_.box(), true);
        for (Expression& part : inner.terms)
          inner.linear += add_term(std::move(part), Lifting::Term::in_term);
        term = exp(std::move(inner.linear));
      }
      const Variable t = add_term(term, row);
      sum.linear += t;
      if (settings_.split && !settings_.terms_only) split_if_norm(term, t);
    }
    return std::move(sum.linear);
  }

  void split_if_norm(const Expression& term, Variable t) {
    if (term.nonlinear.size() != 1 || !term.quadratic.empty() || term.nonlinear[0].coefficient < 0) return;
    const std::optional<std::vector<Expression>> components = as_norm(*term.nonlinear[0].node);
    if (!components || components->size() < fewest_components_to_split) return;
    const int norm = problem_.terms() - 1;
    const int row = problem_.add_free_row();
    Expression excess = -t;
    for (const Expression& component : *components) {
      expressions_.push_back(make_node(Operation::power, term.nonlinear[0].coefficient * component, 2) / t);
      excess += problem_.add_epigraph({row, norm}, {0, infinity});
    }
    problem_.set_row(row, excess);
  }

  const Convexity& convexity_;
  LiftingSettings settings_;
  LiftedProblem problem_;
  std::vector<Expression> expressions_;
};

}  // namespace

Lifting lift(const Model& model, const Convexity& convexity, Problem linear, LiftingSettings settings) {
  return ExpressionLifter(std::move(linear), convexity, settings).lift(model);
}

Lifting lift(const Layout& layout) {
  const Program& program = layout.program;
  LiftedProblem problem(program.linear, {});
  std::vector<WholeFunction> terms;
  const auto add_term = [&](WholeFunction function, int row) {
    terms.push_back(function);
    return problem.add_epigraph({row}, {});
  };
  for (const int i : layout.nonlinear_rows) {
    const auto [lower, upper] = problem.sides(i);
    const Expression body = problem.row_body(i);
    problem.free_row(i);
    if (upper < infinity) problem.set_row(i, body - upper + add_term({i, 1}, i));
    if (lower == -infinity) continue;
    const int row = upper < infinity ? problem.add_free_row() : i;
    problem.set_row(row, lower - body + add_term({i, -1}, row));
    if (row == i) problem.set_rate(i, -1);
  }
  if (!program.objective_variables.empty())
    problem.add_cost(
        {add_term({WholeFunction::objective, program.sign}, Lifting::Term::in_objective).index, 1});
  Lifting lifting = std::move(problem).finish();
  lifting.functions = make_term_functions(program, terms);
  return lifting;
}

}  // namespace bw::nlp
