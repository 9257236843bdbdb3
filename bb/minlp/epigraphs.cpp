#include "bb/minlp/epigraphs.hpp"

#include <algorithm>
#include <cmath>

#include "core/model_digest.hpp"
#include "nlp/convex/prover.hpp"
#include "nlp/expressions/implied_bounds.hpp"

namespace bw::minlp {
namespace {

// These are in the terms' units. A steeper cut says nothing about t within the LP's tolerance.
constexpr double steepest_cut = 1e7;
constexpr double negligible_slope = 1e-9;
// At a fractional point, a cut that is barely violated is not worth its row.
constexpr nlp::Tangents::Separation at_fractional_points{1e-5, 1e-5, 1, true};
constexpr nlp::Tangents::Separation at_integral_points{1e-9, 1e-9, 1e3};

// Terms whose values and slopes are both larger than the first are scaled down to the second.
constexpr double largest_plain_slope = 1e4;
constexpr double scaled_slope = 1e2;
constexpr double largest_scaled_side = 1e8;
// The LP's tolerances on a sum's terms add up, so terms that are smaller on average are scaled up to 1.
constexpr double smallest_plain_term = 0.1;
constexpr double most_magnification =
    1e3;  // That is for the last digits, and no reason for more cuts elsewhere.
constexpr double smallest_unit = 1e-7;
constexpr double widest_plain_range = 1e3;
constexpr double least_distance_of_first_cuts = 1e-4;

// The terms of one row, or of the objective, at the centre.
struct Sizes {
  int terms = 0;
  double values = 0;
  double slope = 0;
  double side = 0;

  double unit() const {
    const double size = std::max(values, side);
    double unit = 1;
    if (std::min(slope, size) > largest_plain_slope) unit = std::min(slope, size) / scaled_slope;
    if (side > largest_scaled_side * unit) unit = side / largest_scaled_side;
    if (size < smallest_plain_term * terms && size > smallest_unit)
      unit = std::min(1.0, std::max({size / terms, slope / largest_plain_slope, smallest_unit}));
    return std::exp2(std::round(std::log2(unit)));
  }
};

// Bounds from the nonlinear rows keep the LP and the tree finite. Returns the box of the lifted variables.
std::vector<nlp::Interval> tighten_bounds(const Model& model, const nlp::Convexity& convexity,
                                          const nlp::Lifting& lifting, Problem& problem) {
  std::vector<nlp::Interval> box = lifting.box;
  std::vector<nlp::Interval> implied;
  for (int term = 0; term < std::ssize(lifting.terms); ++term) {
    for (const int j : lifting.functions->support(term)) {
      const auto [lower, upper] = box[j];
      const bool is_open = problem.integer[j] != 0 ? upper - lower > widest_plain_range
                                                   : lower == -infinity && upper == infinity;
      if (!is_open || j >= std::ssize(convexity.box)) continue;
      if (implied.empty()) implied = nlp::implied_box(model, convexity.rows, convexity.box);
      box[j] = implied[j];
      problem.lower[j] = std::max(problem.lower[j], box[j].lower);
      problem.upper[j] = std::min(problem.upper[j], box[j].upper);
    }
  }
  return box;
}

}  // namespace

Epigraphs::Epigraphs(const Model& model, const nlp::Convexity& convexity, bool split, Formulation formulation,
                     Guide guide, mip::MipTask& task)
    : lifting_(std::make_shared<const nlp::Lifting>(
          nlp::lift(model, convexity, task.problem, {split, formulation == Formulation::version_1}))),
      box_(tighten_bounds(model, convexity, *lifting_, task.problem = lifting_->problem)),
      tangents_(lifting_, box_),
      units_(box_.size(), 1) {
  for (std::vector<double>* point : {&guide.centre, &guide.inside}) {
    if (point->empty()) continue;
    tangents_.complete(*point);
    // An undefined point still serves the terms that are defined there.
    std::ranges::replace_if(
        *point, [](double value) { return !std::isfinite(value); }, 0);
    tangents_.references.push_back(*point);
  }
  const std::vector<double> slopes = tangents_.slopes_at(guide.centre);
  if (formulation == Formulation::current) {
    scale_problem(choose_units(guide.centre, slopes), task.problem);
    const auto is_scaled = [](double unit) { return unit != 1; };
    keeps_integers_ =
        !guide.inside.empty() || nlp::has_kinks(model) || std::ranges::any_of(units_, is_scaled);
    task.formulation =
        hash_bytes({reinterpret_cast<const char*>(units_.data()), units_.size() * sizeof(double)});
  }
  for (int term = 0; term < terms(); ++term) {
    // The model's own units may be the cause of a steep slope.
    const double unit = units_[lifting_->first_epigraph + term];
    const double own = std::isfinite(slopes[term]) && guide.inside.empty() ? 1e3 * slopes[term] / unit : 0;
    tangents_.resolutions[term] = {unit, unit * std::clamp(own, steepest_cut, 1e5 * steepest_cut),
                                   unit * negligible_slope,
                                   std::max(unit, std::min(1.0, most_magnification * unit))};
  }
  task.first_cuts.coefficients.rows = task.problem.variables();
  add_first_cuts(guide.centre, task.first_cuts);
}

// Returns the rows' units. A row and its terms share one, and the pieces of a norm have the norm's.
std::vector<double> Epigraphs::choose_units(std::span<const double> centre, std::span<const double> slopes) {
  using Term = nlp::Lifting::Term;
  const Problem& problem = lifting_->problem;
  const int first = lifting_->first_epigraph;
  std::vector<Sizes> sizes(problem.rows() + 1);
  const auto sizes_of = [&](Term term) -> Sizes& {
    return term.row == Term::in_objective ? sizes.back() : sizes[term.row];
  };
  for (int k = 0; k < terms(); ++k) {
    const Term term = lifting_->terms[k];
    if (term.row == Term::in_term) continue;
    Sizes& row = sizes_of(term.norm >= 0 ? lifting_->terms[term.norm] : term);
    ++row.terms;
    if (term.norm >= 0) continue;
    row.values += std::abs(centre[first + k]);
    if (std::isfinite(slopes[k])) row.slope = std::max(row.slope, slopes[k]);
    if (term.row >= 0) row.side = std::abs(problem.upper[problem.variables() + term.row]);
  }
  // Small terms do not matter beside a larger objective.
  sizes.back().side = std::min(std::abs(problem.objective(centre)), largest_plain_slope);

  std::vector<double> row_units(problem.rows(), 1);
  for (int k = 0; k < terms(); ++k) {
    const Term term = lifting_->terms[k];
    if (term.row == Term::in_term) continue;
    units_[first + k] = term.norm >= 0 ? units_[first + term.norm] : sizes_of(term).unit();
    if (term.row >= 0) row_units[term.row] = units_[first + k];
  }
  return row_units;
}

void Epigraphs::scale_problem(std::span<const double> row_units, Problem& problem) const {
  const int n = problem.variables();
  for (int j = 0; j < n; ++j) {
    problem.cost[j] *= units_[j];
    for (int k = problem.a.start[j]; k < problem.a.start[j + 1]; ++k)
      problem.a.value[k] *= units_[j] / row_units[problem.a.index[k]];
  }
  for (int k = 0; k < n + problem.rows(); ++k) {
    const double unit = k < n ? units_[k] : row_units[k - n];
    problem.lower[k] /= unit;
    problem.upper[k] /= unit;
  }
}

// A node that fixes all integers can only be solved as an NLP if they keep their meaning. That costs
// presolve, so it is asked for only where tangents are likely to fall short.
void Epigraphs::declare(mip::Declaration& declaration) const {
  for (int term = 0; term < terms(); ++term) {
    declaration.involve(lifting_->first_epigraph + term);
    for (const int j : tangents_.support(term)) declaration.involve(j);
  }
  if (!keeps_integers_) return;
  for (int j = 0; j < lifting_->first_epigraph; ++j) {
    if (lifting_->problem.integer[j] != 0) declaration.involve(j);
  }
}

void Epigraphs::complete(std::vector<double>& x) {
  tangents_.complete(x);
  fit_to_rows(x);
  for (std::size_t j = 0; j < x.size(); ++j) x[j] /= units_[j];
}

// A point is judged by the functions themselves. So that a row in other units does not refuse it first, the
// terms' variables give way.
void Epigraphs::fit_to_rows(std::span<double> x) const {
  const Problem& problem = lifting_->problem;
  std::vector<double> rows = problem.activities(x);
  for (int term = 0; term < terms(); ++term) {
    const int row = lifting_->terms[term].row;
    if (row < 0) continue;
    const int j = lifting_->first_epigraph + term;
    const double step =
        std::min(rows[row] - problem.upper[problem.variables() + row], x[j] - problem.lower[j]);
    if (!(step > 0)) continue;
    x[j] -= step;
    problem.a.add_column_to(j, -step, rows);
  }
}

std::vector<double> Epigraphs::unscaled(std::span<const double> x) const {
  std::vector<double> point(units_.size());
  for (std::size_t j = 0; j < point.size(); ++j) point[j] = x[j] * units_[j];
  return point;
}

// A tangent's last variable is its term's.
void Epigraphs::append_scaled(const RowBatch& tangents, RowBatch& cuts) const {
  cuts.coefficients.rows = static_cast<int>(units_.size());
  std::vector<double> coefficients;
  for (int i = 0; i < tangents.coefficients.columns(); ++i) {
    const std::span<const int> variables = tangents.coefficients.indices(i);
    const double unit = units_[variables.back()];
    coefficients.assign(tangents.coefficients.values(i).begin(), tangents.coefficients.values(i).end());
    for (std::size_t k = 0; k < variables.size(); ++k) coefficients[k] *= units_[variables[k]] / unit;
    cuts.coefficients.append_column(variables, coefficients);
    cuts.lower.push_back(-infinity);
    cuts.upper.push_back(tangents.upper[i] / unit);
  }
}

void Epigraphs::separate(std::span<const double> x, bool integral, RowBatch& cuts) {
  RowBatch found;
  tangents_.separate(unscaled(x), integral ? at_integral_points : at_fractional_points, found);
  append_scaled(found, cuts);
}

void Epigraphs::linearise(std::span<const double> y, RowBatch& cuts) {
  RowBatch found;
  tangents_.linearise(unscaled(y), found);
  append_scaled(found, cuts);
}

// The cuts at the relaxation's optimum give the linear problem the same bound. A term of one variable
// also gets one to either side, which keeps it bounded under rounding and shows the tree's first nodes its
// bend.
void Epigraphs::add_first_cuts(std::span<const double> centre, RowBatch& cuts) {
  RowBatch found;
  tangents_.linearise(centre, found);
  for (const double direction : {-1.0, 1.0}) {
    std::vector<double> y(centre.begin(), centre.end());
    for (std::size_t j = 0; j < y.size(); ++j) {
      const double room = direction > 0 ? box_[j].upper - y[j] : y[j] - box_[j].lower;
      y[j] += direction * std::min(0.5 * room, 1 + std::abs(y[j]));
    }
    std::vector<std::uint8_t> moved(terms());
    for (int term = 0; term < terms(); ++term) {
      const std::span<const int> support = tangents_.support(term);
      moved[term] =
          support.size() == 1 && std::abs(y[support[0]] - centre[support[0]]) > least_distance_of_first_cuts;
    }
    tangents_.linearise(y, found, moved);
  }
  append_scaled(found, cuts);
}

}  // namespace bw::minlp
