#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "interfaces/c/solver.hpp"
#include "qp/api/matrices.hpp"

using namespace bw;
using namespace bw::c;

namespace {

std::vector<Constraint> empty_rows(const bw_solver& self, int count, const double* lower,
                                   const double* upper) {
  check_bounds(count, lower, upper, self.base);
  std::vector<Constraint> rows(count);
  for (int i = 0; i < count; ++i) {
    rows[i].name = fmt::format("c{}", self.parts.rows_ever + i + self.base);
    if (lower) rows[i].lower = lower[i];
    if (upper) rows[i].upper = upper[i];
  }
  return rows;
}

void append_rows(Parts& parts, std::vector<Constraint> rows) {
  parts.constraints.insert(parts.constraints.end(), std::make_move_iterator(rows.begin()),
                           std::make_move_iterator(rows.end()));
  parts.rows_ever += rows.size();
}

void check_start(int count, const int* start, int base) {
  if (start[0] != base)
    throw Error(fmt::format("entry {0} of start is {1}, but must be {0}", base, start[0]));
  for (int i = 1; i <= count; ++i) {
    if (start[i] < start[i - 1])
      throw Error(fmt::format("entry {} of start is {}, less than the one before", i + base, start[i]));
  }
}

template <class Item>
void remove_marked(std::vector<Item>& items, const std::vector<bool>& is_marked) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!is_marked[i]) std::swap(items[kept++], items[i]);
  }
  items.resize(kept);
}

}  // namespace

bw_code bw_add_constraints(bw_solver* solver, int count, const double* lower, const double* upper,
                           const int* start, const int* columns, const double* values) {
  return change(solver, [&](bw_solver& self) {
    std::vector<Constraint> rows = empty_rows(self, count, lower, upper);
    if (start) {
      check_start(count, start, self.base);
      const int entries = start[count] - self.base;
      const std::vector<int> variables = self.variables().listed("columns", entries, columns);
      finite("values", entries, values, self.base);
      for (int i = 0; i < count; ++i) {
        for (int e = start[i] - self.base; e < start[i + 1] - self.base; ++e)
          rows[i].body.linear.push_back({variables[e], values[e]});
      }
    } else if (columns || values) {
      throw Error("start is null, but there are columns or values");
    }
    append_rows(self.parts, std::move(rows));
  });
}

bw_code bw_add_dense_constraints(bw_solver* solver, int count, const double* lower, const double* upper,
                                 const double* a, ptrdiff_t row_stride, ptrdiff_t column_stride) {
  return change(solver, [&](bw_solver& self) {
    std::vector<Constraint> rows = empty_rows(self, count, lower, upper);
    const MatrixView matrix = dense("a", a, count, self.variables().size, row_stride, column_stride);
    for (const auto& [i, j, value] : qp::read_entries("a", matrix, self.base))
      rows[i].body.linear.push_back({j, value});
    append_rows(self.parts, std::move(rows));
  });
}

bw_code bw_set_coefficients(bw_solver* solver, int count, const int* rows, const int* columns,
                            const double* values) {
  return change(solver, [&](bw_solver& self) {
    const std::vector<int> i = self.constraints().listed("rows", count, rows);
    const std::vector<int> j = self.variables().listed("columns", count, columns);
    finite("values", count, values, self.base);
    check_no_repeats(i, j, self.base);

    std::map<int, std::vector<LinearTerm>> changed;
    for (int k = 0; k < count; ++k) changed[i[k]].push_back({j[k], values[k]});
    for (auto& [row, terms] : changed) {
      std::ranges::sort(terms, {}, &LinearTerm::variable);
      const std::size_t given = terms.size();
      for (const LinearTerm& old : self.parts.constraints[row].body.linear) {
        if (!std::ranges::binary_search(std::span(terms).first(given), old.variable, {},
                                        &LinearTerm::variable))
          terms.push_back(old);
      }
      std::erase_if(terms, [](const LinearTerm& term) { return term.coefficient == 0; });
    }
    for (auto& [row, terms] : changed) self.parts.constraints[row].body.linear = std::move(terms);
  });
}

bw_code bw_set_constraint_bounds(bw_solver* solver, int count, const int* indices, const double* lower,
                                 const double* upper) {
  return change(solver, [&](bw_solver& self) {
    set_bounds(self.parts.constraints, self.constraints(), count, indices, lower, upper);
  });
}

bw_code bw_set_constraint_names(bw_solver* solver, int count, const int* indices, const char* const* names) {
  return change(solver, [&](bw_solver& self) {
    set_names(self.parts.constraints, self.constraints(), count, indices, names);
  });
}

bw_code bw_remove_constraints(bw_solver* solver, int count, const int* indices) {
  return change(solver, [&](bw_solver& self) {
    Parts& parts = self.parts;
    if (parts.functions.constraints)
      throw SequenceError(
          "constraints cannot be removed while a constraint function refers to their indices");
    std::vector<bool> is_removed(parts.constraints.size());
    for (const int i : self.constraints().chosen(count, indices)) is_removed[i] = true;
    remove_marked(parts.constraints, is_removed);
    if (parts.working_set) remove_marked(parts.working_set->constraints, is_removed);
  });
}

bw_code bw_set_indicator(bw_solver* solver, int constraint, int binary, int value) {
  return change(solver, [&](bw_solver& self) {
    Constraint& row = self.parts.constraints[self.constraints().checked("constraint", constraint)];
    const int j = self.variables().checked("binary", binary);
    if (value != 0 && value != 1) throw Error(fmt::format("value is {}, not 0 or 1", value));
    if (!row.body.is_linear()) throw Error(fmt::format("constraint {} is not linear", row.name));
    row.when = Indicator{{j}, value == 1};
  });
}

bw_code bw_add_special_ordered_set(bw_solver* solver, int order, int count, const int* indices,
                                   const double* weights) {
  return change(solver, [&](bw_solver& self) {
    if (order != 1 && order != 2) throw Error(fmt::format("order is {}, not 1 or 2", order));
    const std::vector<int> chosen = self.variables().distinct(count, indices);
    finite("weights", count, weights, self.base);
    SpecialOrderedSet set{.order = order, .name = fmt::format("s{}", self.parts.sets.size() + self.base)};
    for (int k = 0; k < count; ++k) set.members.push_back({{chosen[k]}, weights[k]});
    self.parts.sets.push_back(std::move(set));
  });
}

int bw_constraint_count(const bw_solver* solver) { return solver ? solver->constraints().size : 0; }

bw_code bw_get_constraint(bw_solver* solver, int index, const char** name, double* lower, double* upper) {
  return guarded(solver, [&](const bw_solver& self) {
    const Constraint& row = self.parts.constraints[self.constraints().checked("index", index)];
    store(name, row.name.c_str());
    store(lower, row.lower);
    store(upper, row.upper);
  });
}
