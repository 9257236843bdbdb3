#include "bb/minlp/epigraphs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "bb/minlp/convex_terms.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::minlp {
namespace {

// A steeper cut says nothing about t within the LP's tolerance, unless the model's own units are the cause.
constexpr double steepest_cut = 1e7;
constexpr double largest_useful_bound = 1e9;

double loosened(double bound, double direction) {
  return std::abs(bound) > largest_useful_bound ? direction * infinity
                                                : bound + direction * 1e-12 * std::abs(bound);
}

void append(const std::vector<int>& variables, const std::vector<double>& coefficients, double upper,
            RowBatch& cuts) {
  cuts.coefficients.rows = std::max(cuts.coefficients.rows, variables.back() + 1);
  cuts.coefficients.append_column(variables, coefficients);
  cuts.lower.push_back(-infinity);
  cuts.upper.push_back(upper);
}

}  // namespace

Epigraphs::Epigraphs(const Model& model, const nlp::Convexity& convexity, bool split,
                     std::vector<double> centre, mip::MipTask& task)
    : box_(convexity.box),
      centre_(std::move(centre)),
      first_epigraph_(task.problem.variables()),
      convex_terms_(reformulate(model, convexity, split, task, box_)),
      tape_(static_cast<int>(box_.size()), convex_terms_, false) {
  Workspace work;
  complete(centre_, work);
  // An undefined centre still serves the terms that are defined there.
  std::ranges::replace_if(
      centre_, [](double value) { return !std::isfinite(value); }, 0);
  move_to(centre_, 0, work);
  for (int term = 0; term < terms(); ++term) {
    const double slope = nlp::largest_magnitude(tape_.gradient(term, work));
    steepest_.push_back(std::clamp(1e3 * slope, steepest_cut, 1e5 * steepest_cut));
  }
  task.first_cuts.coefficients.rows = task.problem.variables();
  add_first_cuts(task.first_cuts);
}

std::vector<Expression> Epigraphs::reformulate(const Model& model, const nlp::Convexity& convexity,
                                               bool split, mip::MipTask& task,
                                               std::vector<nlp::Interval>& box) {
  Problem& problem = task.problem;
  const int n = problem.variables();
  std::vector<double> row_lower(problem.lower.begin() + n, problem.lower.end());
  std::vector<double> row_upper(problem.upper.begin() + n, problem.upper.end());
  problem.lower.resize(n);
  problem.upper.resize(n);
  std::vector<Triplet> entries;
  for (int j = 0; j < n; ++j) {
    for (int k = problem.a.start[j]; k < problem.a.start[j + 1]; ++k) {
      const int i = problem.a.index[k];
      if (i >= std::ssize(model.constraints()) || model.constraints()[i].body.is_linear())
        entries.push_back({i, j, problem.a.value[k]});
    }
  }

  std::vector<Expression> terms;
  for (int j = static_cast<int>(box.size()); j < n; ++j) box.push_back({problem.lower[j], problem.upper[j]});
  const auto add_epigraph = [&](Expression term) {
    const nlp::Interval range = nlp::CurvatureAnalysis(box)(term).range;
    box.push_back({loosened(range.lower, -1), loosened(range.upper, 1)});
    problem.cost.push_back(0);
    problem.integer.push_back(0);
    problem.lower.push_back(box.back().lower);
    problem.upper.push_back(box.back().upper);
    terms.push_back(std::move(term));
    return Variable{problem.variables() - 1};
  };
  // Returns the function as a linear expression in x and the new variables.
  const auto lift = [&](const Expression& function) {
    ConvexSum sum = split_convex(function, box, split);
    for (Expression& term : sum.terms) {
      if (const std::optional<Expression> logarithm = split ? convex_logarithm(term, box) : std::nullopt) {
        ConvexSum inner = split_convex(*logarithm, box, split);
        for (Expression& part : inner.terms) inner.linear += add_epigraph(std::move(part));
        term = exp(std::move(inner.linear));
      }
      sum.linear += add_epigraph(std::move(term));
    }
    return std::move(sum.linear);
  };
  for (int i = 0; i < std::ssize(model.constraints()); ++i) {
    const Expression& body = model.constraints()[i].body;
    if (body.is_linear()) continue;
    const auto [lower, upper] = convexity.rows[i];
    row_lower[i] = -infinity;
    row_upper[i] = infinity;
    if (lower == -infinity && upper == infinity) continue;
    const Expression function = upper < infinity ? body - upper : lower - body;
    const Expression lifted = lift(split ? without_outer_function(function, convexity.box) : function);
    for (const auto& [j, coefficient] : lifted.linear) entries.push_back({i, j, coefficient});
    row_upper[i] = -lifted.constant;
  }
  if (!model.objective().is_linear()) {
    const Expression lifted = lift(task.sign * model.objective());
    problem.hessian = {};
    problem.offset = lifted.constant;
    std::ranges::fill(problem.cost, 0);
    for (const auto& [j, coefficient] : lifted.linear) problem.cost[j] += coefficient;
  }
  problem.a = SparseMatrix::from_triplets(problem.rows(), problem.variables(), entries);
  problem.lower.insert(problem.lower.end(), row_lower.begin(), row_lower.end());
  problem.upper.insert(problem.upper.end(), row_upper.begin(), row_upper.end());
  return terms;
}

void Epigraphs::mark_involved(std::span<std::uint8_t> involved) const {
  for (int term = 0; term < terms(); ++term) {
    involved[first_epigraph_ + term] = 1;
    for (const int j : tape_.support(term)) involved[j] = 1;
  }
}

void Epigraphs::complete(std::vector<double>& x, Workspace& work) const {
  x.resize(box_.size());
  // A term may hold the variables of other terms, but those hold only x.
  for (int level = 0; level < 2; ++level) {
    tape_.evaluate(x, work);
    for (int term = 0; term < terms(); ++term) x[first_epigraph_ + term] = tape_.value(term, work);
  }
}

void Epigraphs::move_to(std::span<const double> x, double share, Workspace& work) const {
  std::vector<double> y(box_.size());
  for (std::size_t j = 0; j < y.size(); ++j)
    y[j] = std::clamp(x[j] + share * (centre_[j] - x[j]), box_[j].lower, box_[j].upper);
  tape_.evaluate(y, work);
  tape_.differentiate(work);
}

// ∇g(y)ᵀx − t ≤ ∇g(y)ᵀy − g(y). A negligible coefficient leaves through its variable's bound.
std::optional<Epigraphs::Cut> Epigraphs::tangent(int term, const Workspace& work) const {
  const std::span<const int> support = tape_.support(term);
  const std::span<const double> gradient = tape_.gradient(term, work);
  Cut cut{{}, {}, -tape_.value(term, work)};
  for (std::size_t k = 0; k < support.size(); ++k) {
    const int j = support[k];
    if (!(std::abs(gradient[k]) <= steepest_[term])) return std::nullopt;
    cut.upper += gradient[k] * work.values[j];
    const double least = (gradient[k] * box_[j]).lower;
    if (std::abs(gradient[k]) < 1e-9 && std::isfinite(least)) {
      cut.upper -= least;
    } else {
      cut.variables.push_back(j);
      cut.coefficients.push_back(gradient[k]);
    }
  }
  cut.variables.push_back(first_epigraph_ + term);
  cut.coefficients.push_back(-1);
  return std::isfinite(cut.upper) ? std::optional(std::move(cut)) : std::nullopt;
}

// Where a term is undefined or too steep at x, its cut comes from a point nearer to the centre.
void Epigraphs::separate(std::span<const double> x, double tolerance, Workspace& work, RowBatch& cuts) const {
  std::vector<int> open(terms());
  std::iota(open.begin(), open.end(), 0);
  for (const double share : {0.0, 1e-9, 1e-7, 1e-5, 1e-3, 0.03, 0.2, 0.5, 0.8, 0.95}) {
    if (open.empty()) return;
    move_to(x, share, work);
    std::erase_if(open, [&](int term) {
      const double value = tape_.value(term, work);
      const double allowed = tolerance * std::max(1.0, std::abs(x[first_epigraph_ + term]));
      if (share == 0 && value <= x[first_epigraph_ + term] + allowed) return true;
      const std::optional<Cut> cut = tangent(term, work);
      if (!cut) return false;
      double excess = -cut->upper;
      for (std::size_t k = 0; k < cut->variables.size(); ++k)
        excess += cut->coefficients[k] * x[cut->variables[k]];
      if (excess > allowed) append(cut->variables, cut->coefficients, cut->upper, cuts);
      return true;
    });
  }
}

void Epigraphs::linearise(std::span<const double> y, Workspace& work, RowBatch& cuts,
                          std::span<const std::uint8_t> only) const {
  move_to(y, 0, work);
  for (int term = 0; term < terms(); ++term) {
    if (!only.empty() && only[term] == 0) continue;
    if (const std::optional<Cut> cut = tangent(term, work))
      append(cut->variables, cut->coefficients, cut->upper, cuts);
  }
}

// The cuts at the relaxation's optimum give the linear problem the same bound. A term of one variable
// also gets one to either side, which keeps it bounded under rounding and shows the tree's first nodes its
// bend.
void Epigraphs::add_first_cuts(RowBatch& cuts) const {
  Workspace work;
  linearise(centre_, work, cuts);
  std::vector<std::uint8_t> single(terms());
  for (int term = 0; term < terms(); ++term) single[term] = tape_.support(term).size() == 1;
  for (const double direction : {-1.0, 1.0}) {
    std::vector<double> y = centre_;
    for (std::size_t j = 0; j < box_.size(); ++j) {
      const double room = direction > 0 ? box_[j].upper - y[j] : y[j] - box_[j].lower;
      y[j] += direction * std::min(0.5 * room, 1 + std::abs(y[j]));
    }
    std::vector<std::uint8_t> moved = single;
    for (int term = 0; term < terms(); ++term) {
      if (single[term] != 0)
        moved[term] = std::abs(y[tape_.support(term)[0]] - centre_[tape_.support(term)[0]]) > 1e-4;
    }
    linearise(y, work, cuts, moved);
  }
}

}  // namespace bw::minlp
