#include "stress/draft.hpp"

#include <algorithm>
#include <numeric>

#include "branchwork/option_table.hpp"

namespace bw::stress {
namespace {

void add_row(const Draft& draft, const Draft::Row& row, Model& model) {
  Constraint constraint{{}, row.scale * row.lower, row.scale * row.upper};
  for (int j = 0; j < draft.size(); ++j) {
    if (row.a[j] != 0) constraint.body.linear.push_back({j, row.scale * row.a[j] * draft.columns[j].unit});
  }
  if (row.big_m > 0) {
    const double side = row.upper < infinity ? -1 : 1;
    constraint.body.linear.push_back({row.when, side * row.scale * row.big_m});
  } else if (row.when >= 0) {
    constraint.when = Indicator{{row.when}, false};
  }
  model.add_constraint(std::move(constraint));
}

Expression disguised_objective(const Draft& draft) {
  Expression objective = draft.offset;
  for (int j = 0; j < draft.size(); ++j) {
    const Draft::Column& column = draft.columns[j];
    objective.linear.push_back({j, column.cost * column.unit + column.concavity});
    for (int k = 0; k <= j; ++k) {
      const double entry = draft.hessian[j][k] * column.unit * draft.columns[k].unit;
      const double coefficient = k < j ? entry : entry / 2 - column.concavity;
      if (coefficient != 0) objective.quadratic.push_back({k, j, coefficient});
    }
  }
  return objective *= draft.weight;
}

}  // namespace

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

int Draft::add(const Column& column) {
  columns.push_back(column);
  for (Row& row : rows) row.a.resize(size());
  hessian.emplace_back();
  for (Vector& line : hessian) line.resize(size());
  return size() - 1;
}

void Draft::add_square(const Vector& f) {
  for (std::size_t j = 0; j < f.size(); ++j) {
    for (std::size_t k = 0; k < f.size(); ++k) hessian[j][k] += f[j] * f[k];
  }
}

void Draft::remove(int j, double value) {
  for (Row& row : rows) {
    row.lower -= row.a[j] * value;
    row.upper -= row.a[j] * value;
    row.a.erase(row.a.begin() + j);
    if (row.when > j) --row.when;
  }
  for (int k = 0; k < size(); ++k) {
    columns[k].cost += hessian[k][j] * value;
    hessian[k].erase(hessian[k].begin() + j);
  }
  for (Set& set : sets) {
    for (int& member : set.members) member -= member > j ? 1 : 0;
  }
  hessian.erase(hessian.begin() + j);
  columns.erase(columns.begin() + j);
}

double Draft::objective(std::span<const double> x) const {
  double sum = offset;
  for (int j = 0; j < size(); ++j) {
    if (x[j] != 0) sum += x[j] * (columns[j].cost + dot(hessian[j], x) / 2);
  }
  return sum;
}

bool Draft::is_quadratic() const {
  for (int j = 0; j < size(); ++j) {
    if (hessian[j][j] != 0) return true;
  }
  return false;
}

bool Draft::has_disjunctions() const {
  return !sets.empty() || std::ranges::any_of(columns, &Column::is_semi) ||
         std::ranges::any_of(rows, [](const Row& row) { return row.when >= 0; });
}

Model Draft::model() const {
  Model model;
  for (const Column& column : columns) {
    const Variable x =
        model.add_variable({"", column.lower / column.unit, column.upper / column.unit, column.type});
    if (column.start) model.set_start(x, *column.start / column.unit);
  }
  for (const Row& row : rows) add_row(*this, row, model);
  for (const Set& set : sets) {
    SpecialOrderedSet ordered{set.order};
    for (const int j : set.members) ordered.members.push_back({{j}, 1.0 + j});
    model.add_special_ordered_set(std::move(ordered));
  }
  weight > 0 ? model.minimize(disguised_objective(*this)) : model.maximize(disguised_objective(*this));
  return model;
}

Options Draft::options() const {
  Options options{.threads = 1};
  for (const auto& [name, value] : settings) set_option(options, name, value);
  return options;
}

}  // namespace bw::stress
