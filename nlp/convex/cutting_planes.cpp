#include "nlp/convex/cutting_planes.hpp"

#include <cmath>
#include <utility>

#include "lp/simplex/simplex.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {
namespace {

// All of these are in the LP's units, in which the box is [−1, 1] and each row's largest entry is 1.
constexpr double lp_tolerance = 1e-9;
constexpr double least_violation = 1e-8;
constexpr double rough_violation = 1e-2;  // Below this, the cuts are good enough to move the box.
constexpr double steepest_useful_cut = 1e4;
constexpr double epigraph_reach = 1e6;
constexpr double unreachable_side = 1e12;
constexpr double largest_cost = 1e2;
constexpr double multiplier_noise = 1e-12;

constexpr double smallest_radius = 1e-10;
constexpr double largest_radius = 1e20;
constexpr double least_gain = 1e-9;
constexpr double widening = 10;
constexpr double narrowing = 1e-2;
constexpr int rounds_before_widening = 4;
constexpr int most_idle_rounds = 15;
constexpr int most_lp_failures = 6;
// A term that is flat at the centre is measured as if its slope were this share of its size.
constexpr double least_slope = 1e-3;

std::vector<Interval> variables_box(const Lifting& lifting, const Bounds& bounds) {
  std::vector<Interval> box = lifting.box;
  for (std::size_t j = 0; j < box.size(); ++j) {
    box[j] = {std::clamp(bounds.lower[j], box[j].lower, box[j].upper),
              std::clamp(bounds.upper[j], box[j].lower, box[j].upper)};
  }
  return box;
}

}  // namespace

CuttingPlanes::CuttingPlanes(const std::shared_ptr<const Lifting>& lifting, Bounds bounds,
                             std::vector<double> centre, std::vector<double> inside, double radius,
                             const Limits& limits)
    : lifting_(lifting),
      limits_(limits),
      bounds_(std::move(bounds)),
      by_row_(lifting->problem.a.transposed()),
      tangents_(lifting, variables_box(*lifting, bounds_), limits),
      radii_(lifting->first_epigraph, radius) {
  point_.gradient = lifting->problem.cost;
  tangents_.references.resize(1);
  if (!inside.empty()) {
    tangents_.complete(inside);
    tangents_.references.push_back(std::move(inside));
  }
  move_to(std::move(centre));
}

void CuttingPlanes::move_to(std::vector<double> x) {
  // A term that is undefined there keeps the value that the LP gave it, if any.
  std::vector<double> given = x;
  tangents_.complete(x);
  given.resize(x.size());
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (!std::isfinite(x[j])) x[j] = std::clamp(given[j], bounds_.lower[j], bounds_.upper[j]);
  }
  tangents_.references[0] = centre_ = std::move(x);
  choose_units();
  RowBatch cuts;
  tangents_.linearise(centre_, cuts);
  add_cuts(cuts);
  has_new_cuts_ = false;
  rounds_in_this_box_ = 0;
}

// The unit of t is about what its term changes by across the box.
void CuttingPlanes::choose_units() {
  const int n = lifting_->first_epigraph;
  units_.assign(variables(), 0);
  for (int j = 0; j < n; ++j) {
    const double width = bounds_.upper[j] - bounds_.lower[j];
    units_[j] = std::min(radii_[j] * std::max(1.0, std::abs(centre_[j])), width > 0 ? width : infinity);
  }
  const std::vector<double> changes = tangents_.slopes_at(centre_, units_);
  for (int term = 0; term < tangents_.terms(); ++term) {
    double radius = 0;
    double length = 0;
    for (const int j : tangents_.support(term)) {
      radius = std::max(radius, j < n ? radii_[j] : units_[j] / std::max(1.0, std::abs(centre_[j])));
      length = std::max(length, units_[j]);
    }
    const double size = std::max(1.0, std::abs(centre_[n + term]));
    // Beside the edge of a domain, the slope says nothing about the rest of the box.
    const double change = std::isfinite(changes[term]) ? changes[term] : radius * size;
    const double most = steepest_useful_cut * size * std::max(radius, std::sqrt(radius));
    const int norm = lifting_->terms[term].norm;
    const double unit = norm >= 0 ? units_[n + norm] : std::clamp(change, least_slope * radius * size, most);
    units_[n + term] = unit;
    tangents_.resolutions[term] = {unit, steepest_useful_cut * unit / length};
  }
}

void CuttingPlanes::add_cuts(const RowBatch& cuts) {
  for (int i = 0; i < cuts.coefficients.columns(); ++i) {
    by_row_.append_column(cuts.coefficients.indices(i), cuts.coefficients.values(i));
    bounds_.lower.push_back(cuts.lower[i]);
    bounds_.upper.push_back(cuts.upper[i]);
    idle_rounds_.push_back(0);
    if (!states_.empty()) states_.push_back(State::free);
  }
}

void CuttingPlanes::drop_idle_cuts() {
  const int n = variables();
  const int rows = lifting_->problem.rows();
  SparseMatrix kept{.rows = n};
  for (int i = 0; i < by_row_.columns(); ++i) {
    const int to = kept.columns();
    if (i >= rows) {
      const int idle = states_[n + i] == State::free ? idle_rounds_[i - rows] + 1 : 0;
      if (idle > most_idle_rounds) continue;
      idle_rounds_[to - rows] = idle;
    }
    kept.append_column(by_row_.indices(i), by_row_.values(i));
    bounds_.lower[n + to] = bounds_.lower[n + i];
    bounds_.upper[n + to] = bounds_.upper[n + i];
    states_[n + to] = states_[n + i];
  }
  by_row_ = std::move(kept);
  bounds_.lower.resize(n + by_row_.columns());
  bounds_.upper.resize(bounds_.lower.size());
  states_.resize(bounds_.lower.size());
  idle_rounds_.resize(by_row_.columns() - rows);
}

CuttingPlanes::Scaled CuttingPlanes::scaled_problem() const {
  const int n = variables();
  Scaled scaled;
  Problem& problem = scaled.problem;
  std::vector<double> units = units_;
  for (int j = 0; j < n; ++j) {
    if (bounds_.lower[j] == bounds_.upper[j]) units[j] = 0;
    const double reach = j < lifting_->first_epigraph ? 1 : epigraph_reach;
    const double lower = (bounds_.lower[j] - centre_[j]) / units_[j];
    const double upper = (bounds_.upper[j] - centre_[j]) / units_[j];
    problem.lower.push_back(std::clamp(-reach, lower, upper));
    problem.upper.push_back(std::clamp(reach, lower, upper));
    problem.cost.push_back(point_.gradient[j] * units[j]);
  }
  problem.integer.resize(n);
  if (const double cost = largest_magnitude(problem.cost); cost > 0) scaled.cost_unit = cost / largest_cost;
  for (double& cost : problem.cost) cost /= scaled.cost_unit;

  SparseMatrix rows{.rows = n};
  for (int i = 0; i < by_row_.columns(); ++i) {
    double unit = 0;
    for (int k = by_row_.start[i]; k < by_row_.start[i + 1]; ++k)
      unit = std::max(unit, std::abs(by_row_.value[k]) * units[by_row_.index[k]]);
    if (unit == 0) unit = 1;
    scaled.row_units.push_back(unit);
    double size = 0;
    for (int k = by_row_.start[i]; k < by_row_.start[i + 1]; ++k) {
      const int j = by_row_.index[k];
      size += std::abs(by_row_.value[k] * centre_[j]);
      if (units[j] == 0) continue;
      rows.index.push_back(j);
      rows.value.push_back(by_row_.value[k] * units[j] / unit);
    }
    rows.start.push_back(static_cast<int>(rows.index.size()));
    // A small box magnifies the rounding of the centre, which dependent rows could not undo together.
    const double rounding = 2 * std::numeric_limits<double>::epsilon() * size;
    const double activity = by_row_.dot(i, centre_);
    const double lower = (bounds_.lower[n + i] - activity - rounding) / unit;
    const double upper = (bounds_.upper[n + i] - activity + rounding) / unit;
    problem.lower.push_back(lower < -unreachable_side ? -infinity : lower);
    problem.upper.push_back(upper > unreachable_side ? infinity : upper);
  }
  problem.a = rows.transposed();
  return scaled;
}

void CuttingPlanes::measure_point() {
  point_.objective = lifting_->problem.objective(point_.x);
  point_.jacobian = by_row_.transposed();
  point_.rows.resize(by_row_.columns());
  point_.sizes.assign(by_row_.columns(), 0);
  for (int i = 0; i < by_row_.columns(); ++i) {
    point_.rows[i] = by_row_.dot(i, point_.x);
    for (int k = by_row_.start[i]; k < by_row_.start[i + 1]; ++k)
      point_.sizes[i] = std::max(point_.sizes[i], std::abs(by_row_.value[k] * point_.x[by_row_.index[k]]));
  }
}

Status CuttingPlanes::solve(std::int64_t iteration_limit) {
  const Scaled scaled = scaled_problem();
  lp::Settings settings;
  settings.feasibility_tolerance = settings.optimality_tolerance = lp_tolerance * (failures_ > 1 ? 100 : 1);
  settings.scaling = failures_ % 2 == 1;
  lp::Simplex simplex(scaled.problem, settings);
  if (!states_.empty()) simplex.set_states(states_);
  const std::int64_t patience = 1000 + 20 * std::ssize(scaled.problem.lower);
  status_ = simplex.solve({.iterations = std::min(iteration_limit, patience), .limits = &limits_});
  iterations_ += simplex.iterations();
  work_ += simplex.work() + 50 * static_cast<std::int64_t>(by_row_.nonzeros());
  cuts_were_ignored_ = std::exchange(has_new_cuts_, false) && simplex.iterations() == 0;
  if (status_ == Status::unbounded || (status_ == Status::iteration_limit && patience < iteration_limit))
    status_ = Status::numerical_failure;
  if (status_ != Status::optimal && status_ != Status::infeasible) return status_;
  states_.assign(simplex.states().begin(), simplex.states().end());

  const int n = variables();
  const bool solved = status_ == Status::optimal;
  point_.x = centre_;
  for (int j = 0; solved && j < n; ++j)
    point_.x[j] =
        std::clamp(centre_[j] + units_[j] * simplex.values()[j], bounds_.lower[j], bounds_.upper[j]);
  measure_point();

  // Multipliers that are only noise may be all that keeps a free variable's reduced cost from zero.
  const std::span<const double> found = solved ? simplex.multipliers().subspan(n) : simplex.farkas_ray();
  bound_ = {};
  for (const double noise : {0.0, multiplier_noise * largest_magnitude(found)}) {
    std::vector<double> multipliers(by_row_.columns());
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (std::abs(found[i]) > noise) multipliers[i] = found[i] * scaled.cost_unit / scaled.row_units[i];
    }
    DualBound bound =
        solved ? dual_bound(point_, multipliers, bounds_) : farkas_bound(point_, multipliers, bounds_);
    if (bound.value >= bound_.value) bound_ = std::move(bound);
  }
  if (!solved && !(bound_.value > 0)) status_ = Status::locally_infeasible;
  return status_;
}

void CuttingPlanes::scale_radii(double factor) {
  for (double& radius : radii_) radius = std::clamp(radius * factor, smallest_radius, largest_radius);
}

// A variable is held if the bound loses more on it than the LP could gain within the box.
bool CuttingPlanes::widen_where_held() {
  const double open = (status_ == Status::optimal ? point_.objective : 0) - bound_.value;
  bool widened = false;
  for (int j = 0; j < lifting_->first_epigraph; ++j) {
    const double d = bound_.multipliers[j];
    const double beyond = d > 0 ? centre_[j] - bounds_.lower[j] : bounds_.upper[j] - centre_[j];
    const bool matters = bound_.losses[j] > 0 && bound_.losses[j] * variables() >= open;
    if (!matters || beyond <= units_[j] || radii_[j] >= largest_radius) continue;
    radii_[j] *= widening;
    widened = true;
  }
  return widened;
}

bool CuttingPlanes::refine() {
  if (status_ == Status::locally_infeasible) {
    if (!widen_where_held()) {
      if (radii_.empty() || std::ranges::max(radii_) >= largest_radius) return false;
      scale_radii(widening);
    }
    choose_units();
    return true;
  }
  if (status_ != Status::optimal) {
    states_.clear();
    return ++failures_ <= most_lp_failures;
  }

  failures_ = 0;
  drop_idle_cuts();
  RowBatch cuts;
  const double worst =
      cuts_were_ignored_ ? 0 : tangents_.separate(point_.x, {least_violation, 0, infinity}, cuts);
  add_cuts(cuts);
  has_new_cuts_ = worst > 0;
  ++rounds_in_this_box_;
  const bool may_move =
      worst == 0 || (worst < rough_violation && rounds_in_this_box_ >= rounds_before_widening);
  if (!may_move) return true;
  if (widen_where_held()) {
    // Along a flat direction the LP's point is a corner of the box, and following it would only lose digits.
    const double at_centre = lifting_->problem.objective(centre_);
    const double gain = at_centre - point_.objective;
    const bool is_flat = std::abs(gain) <= least_gain * std::abs(at_centre) + 10 * bound_.noise;
    move_to(is_flat ? centre_ : point_.x);
    return true;
  }
  if (worst > 0) return true;
  if (radii_.empty() || std::ranges::max(radii_) <= smallest_radius) return false;
  scale_radii(narrowing);
  move_to(point_.x);
  return true;
}

}  // namespace bw::nlp
