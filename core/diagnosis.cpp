#include "core/diagnosis.hpp"

#include <algorithm>
#include <cmath>

#include "core/expression_node.hpp"

namespace bw {
namespace {

// A double has 16 digits and the default tolerances take 7. So the rounding error of a number beyond this, or
// of a sum whose terms span as much, exceeds them.
constexpr double widest_safe = 1e9;

// Of the magnitudes that are neither zero nor infinite.
struct MagnitudeRange {
  void add(double value, double infinite = infinity) {
    const double magnitude = std::abs(value);
    if (magnitude == 0 || magnitude >= infinite) return;
    least = std::min(least, magnitude);
    most = std::max(most, magnitude);
  }
  void add_coefficients(const Expression& sum) {
    for (const LinearTerm& term : sum.linear) add(term.coefficient);
    for (const QuadraticTerm& term : sum.quadratic) add(term.coefficient);
  }
  bool is_wide() const { return most > widest_safe * std::min(least, 1.0) || least < 1 / widest_safe; }
  std::string text() const { return most == 0 ? "none" : fmt::format("[{:.0e}, {:.0e}]", least, most); }

  double least = infinity;
  double most = 0;
};

struct ModelRanges {
  ModelRanges(const Model& model, const Options& options) {
    costs.add_coefficients(model.objective());
    for (const Column& column : model.variables()) {
      for (const double bound : {column.lower, column.upper}) bounds.add(bound, options.infinite_bound);
    }
    for (const Constraint& row : model.constraints()) {
      matrix.add_coefficients(row.body);
      for (const double side : {row.lower, row.upper}) sides.add(side, options.infinite_bound);
    }
  }

  MagnitudeRange matrix, costs, bounds, sides;
};

std::vector<std::string> dangers(const ModelRanges& ranges, const Options& options) {
  std::vector<std::string> found;
  const auto warn = [&](std::string_view part, const MagnitudeRange& range, std::string_view advice) {
    found.push_back(fmt::format("the {} span {}; {}", part, range.text(), advice));
  };
  if (ranges.matrix.is_wide())
    warn("matrix entries", ranges.matrix,
         "choose other units, drop tiny entries, or replace big-M rows by indicators");
  if (ranges.costs.is_wide())
    warn("costs", ranges.costs,
         "rescale the objective, or turn huge penalties into constraints or a first solve");
  if (ranges.bounds.most > widest_safe)
    warn("bounds", ranges.bounds, "leave out a bound that stands for infinity, or choose larger units");
  if (ranges.sides.most > widest_safe)
    warn("sides", ranges.sides, "leave out a side that stands for infinity, or scale those rows down");
  if (std::min(ranges.bounds.least, ranges.sides.least) < options.feasibility_tolerance)
    found.emplace_back("a bound or side is nearer to zero than feasibility_tolerance; choose smaller units");
  return found;
}

std::string failure_detail(std::span<const std::string> known_dangers) {
  const std::string cause = "rounding errors kept the solver from proving an answer";
  if (!known_dangers.empty()) return cause + ": " + known_dangers.front();
  return cause + "; try presolve off, another seed, tighter bounds or a looser feasibility_tolerance";
}

double distance_outside(double value, double lower, double upper) {
  return std::isfinite(value) ? std::max({lower - value, value - upper, 0.0}) : infinity;
}

double bound_violation(const Column& column, double x, bool relaxed, double infinite_bound) {
  const double lower = column.lower <= -infinite_bound ? -infinity : column.lower;
  const double upper = column.upper >= infinite_bound ? infinity : column.upper;
  if (column.type != VariableType::semi_continuous && column.type != VariableType::semi_integer)
    return distance_outside(x, lower, upper);
  if (relaxed) return distance_outside(x, std::min(lower, 0.0), std::max(upper, 0.0));
  return std::min(distance_outside(x, lower, upper), distance_outside(x, 0, 0));
}

void mark_if_violated(Entry& entry, double lower, double upper, double tolerance) {
  if (entry.value < lower - tolerance) entry.state = State::below;
  if (entry.value > upper + tolerance) entry.state = State::above;
}

std::vector<double> point_of(const Result& result) {
  std::vector<double> x(result.variables.size());
  std::ranges::transform(result.variables, x.begin(), &Entry::value);
  return x;
}

bool has_point(const Result& result, std::size_t variables, std::size_t rows) {
  return result.variables.size() == variables && result.constraints.size() == rows &&
         (variables > 0 || result.objective);
}

}  // namespace

void print_ranges(const Model& model, const Options& options, const Log& log) {
  if (!log.shows(LogLevel::progress)) return;
  const ModelRanges ranges(model, options);
  log.print(LogLevel::progress, "Ranges: matrix {}, costs {}, bounds {}, sides {}", ranges.matrix.text(),
            ranges.costs.text(), ranges.bounds.text(), ranges.sides.text());
  for (const std::string& danger : dangers(ranges, options))
    log.print(LogLevel::progress, "Warning: {}", danger);
}

void diagnose(const Model& model, const Options& options, Reading reading, Result& result) {
  if (result.status == Status::numerical_failure && result.detail.empty())
    result.detail = failure_detail(dangers(ModelRanges(model, options), options));
  if (!has_point(result, model.variables().size(), model.constraints().size())) return;

  const bool marks = result.status == Status::infeasible;
  const std::vector<double> x = point_of(result);
  Violations worst;
  for (std::size_t j = 0; j < x.size(); ++j) {
    const Column& column = model.variables()[j];
    const double violation = bound_violation(column, x[j], reading.relaxed, options.infinite_bound);
    worst.bounds = std::max(worst.bounds, violation);
    if (marks && violation > 0)
      mark_if_violated(result.variables[j], column.lower, column.upper, options.feasibility_tolerance);
    if (!reading.relaxed &&
        (column.type == VariableType::integer || column.type == VariableType::semi_integer))
      worst.integrality = std::max(worst.integrality, std::abs(x[j] - std::round(x[j])));
  }
  // A solver's own value of an active row is its bound, so the rows are evaluated afresh.
  PointEvaluator evaluator(x);
  for (std::size_t i = 0; i < model.constraints().size(); ++i) {
    const Constraint& row = model.constraints()[i];
    if (row.when && (reading.relaxed || (x[row.when->binary.index] > 0.5) != row.when->value)) continue;
    const double value =
        reading.has_functions ? result.constraints[i].value : evaluator.evaluate(row.body).value;
    worst.rows = std::max(worst.rows, distance_outside(value, row.lower, row.upper));
    if (marks) mark_if_violated(result.constraints[i], row.lower, row.upper, options.feasibility_tolerance);
  }
  result.violations = worst;
}

void diagnose(const Problem& problem, const Options& options, Result& result) {
  if (result.status == Status::numerical_failure && result.detail.empty()) result.detail = failure_detail({});
  const int n = problem.variables();
  if (!has_point(result, n, problem.rows())) return;

  const auto measure = [&](std::span<const double> values, int first, std::vector<Entry>& entries) {
    double worst = 0;
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double lower = problem.lower[first + k];
      const double upper = problem.upper[first + k];
      worst = std::max(worst, distance_outside(values[k], lower, upper));
      if (result.status == Status::infeasible)
        mark_if_violated(entries[k], lower, upper, options.feasibility_tolerance);
    }
    return worst;
  };
  const std::vector<double> x = point_of(result);
  result.violations = Violations{.bounds = measure(x, 0, result.variables),
                                 .rows = measure(problem.activities(x), n, result.constraints)};
}

}  // namespace bw
