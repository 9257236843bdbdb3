#include "stress/reference.hpp"

#include <algorithm>
#include <cmath>

#include "stress/homotopy.hpp"

namespace bw::stress {
namespace {

constexpr double box = 1000;  // Stands in for a missing bound.
constexpr double zero = 1e-8;
constexpr int most_visits = 4000;
constexpr int most_depth = 150;

// Is there a direction d that the bounds and rows allow, with Hd = 0 and cᵀd < 0?
bool has_ray(const Draft& draft) {
  const auto is_open = [](const Draft::Column& column) { return column.upper - column.lower == infinity; };
  if (std::ranges::none_of(draft.columns, is_open)) return false;
  Draft cone = draft;
  cone.offset = 0;
  for (Vector& line : cone.hessian) {
    if (dot(line, line) > 0) cone.rows.push_back({line, 0, 0});
    std::ranges::fill(line, 0);
  }
  Homotopy solver(cone);
  for (int k = 0; k < std::ssize(solver.lower); ++k) {
    if (k < cone.size()) {
      solver.lower[k] = cone.columns[k].lower == -infinity ? -1 : 0;
      solver.upper[k] = cone.columns[k].upper == infinity ? 1 : 0;
    } else if (const Draft::Row& row = cone.rows[k - cone.size()]; row.when < 0) {
      if (row.lower > -infinity) solver.lower[k] = 0;
      if (row.upper < infinity) solver.upper[k] = 0;
    }
  }
  return solver.solve() == Homotopy::End::optimal && cone.objective(solver.point()) < -1e-7;
}

class Search {
 public:
  explicit Search(const Draft& draft) : draft_(draft) {
    const auto is_stepped = [](const Draft::Column& column) {
      return column.cost == 0 || (column.is_whole() && column.cost == std::round(column.cost));
    };
    if (!draft.is_quadratic() && std::ranges::all_of(draft.columns, is_stepped)) least_gain_ = 0.99;
  }

  Reference run() {
    Homotopy root(draft_);
    for (int j = 0; j < draft_.size(); ++j) {
      const Draft::Column& column = draft_.columns[j];
      root.lower[j] = std::max(-box, column.is_semi() ? std::min(0.0, column.lower) : column.lower);
      root.upper[j] = std::min(box, column.is_semi() ? std::max(0.0, column.upper) : column.upper);
    }
    visit(root, 0);
    found_.complete &= failures_ == 0;
    return found_;
  }

 private:
  void visit(Homotopy& node, int depth) {
    if (++nodes_ > most_visits || failures_ > 3 || depth > most_depth) {
      found_.complete = false;
      return;
    }
    for (int i = 0; i < std::ssize(draft_.rows); ++i) {
      const Draft::Row& row = draft_.rows[i];
      if (row.when >= 0 && node.upper[row.when] > 0) continue;
      node.lower[draft_.size() + i] = row.lower;
      node.upper[draft_.size() + i] = row.upper;
    }
    const Homotopy::End end = node.solve();
    if (end == Homotopy::End::failed) ++failures_;
    if (end != Homotopy::End::optimal) return;
    const double value = draft_.objective(node.point());
    if (value > best_ - least_gain_ || branch_on_fraction(node, depth) || branch_on_disjunction(node, depth))
      return;
    best_ = value;
    found_.point.emplace(node.point().begin(), node.point().end());
  }

  void visit_part(Homotopy node, int j, double lower, double upper, int depth) {
    node.lower[j] = std::max(node.lower[j], lower);
    node.upper[j] = std::min(node.upper[j], upper);
    visit(node, depth + 1);
  }

  bool branch_on_fraction(const Homotopy& node, int depth) {
    const std::span<const double> x = node.point();
    int chosen = -1;
    double farthest = zero;
    for (int j = 0; j < draft_.size(); ++j) {
      const double distance = std::abs(x[j] - std::round(x[j]));
      if (!draft_.columns[j].is_whole() || distance <= farthest) continue;
      chosen = j;
      farthest = distance;
    }
    if (chosen < 0) return false;
    const double below = std::floor(x[chosen]);
    const bool up_first = x[chosen] - below > 0.5;
    for (const bool up : {up_first, !up_first})
      visit_part(node, chosen, up ? below + 1 : -infinity, up ? infinity : below, depth);
    return true;
  }

  bool branch_on_disjunction(const Homotopy& node, int depth) {
    const std::span<const double> x = node.point();
    const auto is_outside = [](double value, const auto& item) {
      return value < item.lower - zero || value > item.upper + zero;
    };
    const auto zero_or = [&](int j, double lower, double upper) {
      visit_part(node, j, 0, 0, depth);
      visit_part(node, j, lower, upper, depth);
      return true;
    };
    for (int j = 0; j < draft_.size(); ++j) {
      const Draft::Column& column = draft_.columns[j];
      if (column.is_semi() && std::abs(x[j]) > zero && is_outside(x[j], column))
        return zero_or(j, column.lower, column.upper);
    }
    for (const Draft::Row& row : draft_.rows) {
      if (row.when >= 0 && x[row.when] < 0.5 && is_outside(dot(row.a, x), row))
        return zero_or(row.when, 1, 1);
    }
    for (const auto& [order, members] : draft_.sets) {
      for (std::size_t first = 0; first < members.size(); ++first) {
        for (std::size_t second = first + order; second < members.size(); ++second) {
          if (std::min(std::abs(x[members[first]]), std::abs(x[members[second]])) <= zero) continue;
          for (const std::size_t k : {first, second}) visit_part(node, members[k], 0, 0, depth);
          return true;
        }
      }
    }
    return false;
  }

  const Draft& draft_;
  Reference found_;
  double best_ = infinity;
  double least_gain_ = 1e-7;
  int nodes_ = 0;
  int failures_ = 0;
};

}  // namespace

Reference solve_reference(const Draft& draft) {
  if (draft.planted_is_optimal) {
    Vector point(draft.size());
    std::ranges::transform(draft.columns, point.begin(), &Draft::Column::planted);
    return {point};
  }
  Reference reference = Search(draft).run();
  reference.has_ray = has_ray(draft);
  for (int j = 0; reference.point && j < draft.size(); ++j) {
    double& x = (*reference.point)[j];
    if (draft.columns[j].is_whole() || std::abs(x) < 1e-11) x = std::round(x);
  }
  return reference;
}

}  // namespace bw::stress
