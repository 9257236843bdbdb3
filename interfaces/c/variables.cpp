#include <fmt/core.h>

#include "interfaces/c/solver.hpp"

using namespace bw;
using namespace bw::c;

static_assert(BW_INTEGER == static_cast<int>(VariableType::integer) &&
              BW_SEMI_INTEGER == static_cast<int>(VariableType::semi_integer));

bw_code bw_add_variables(bw_solver* solver, int count, const double* costs, const double* lower,
                         const double* upper, const bw_type* types) {
  return change(solver, [&](bw_solver& self) {
    check_bounds(count, lower, upper, self.base);
    if (costs) finite("costs", count, costs, self.base);
    if (types) check_constants("types", count, types, BW_SEMI_INTEGER, self.base);
    Parts& parts = self.parts;
    const std::size_t first = parts.variables.size();
    // Only these two can fail, for short names allocate nothing; and spare costs do no harm.
    parts.costs.resize(first + count);
    parts.variables.resize(first + count);
    for (int k = 0; k < count; ++k) {
      parts.costs[first + k] = costs ? costs[k] : 0;
      parts.variables[first + k] = {fmt::format("x{}", first + k + self.base), lower ? lower[k] : 0,
                                    upper ? upper[k] : infinity,
                                    static_cast<VariableType>(types ? types[k] : BW_CONTINUOUS)};
    }
  });
}

bw_code bw_set_bounds(bw_solver* solver, int count, const int* indices, const double* lower,
                      const double* upper) {
  return change(solver, [&](bw_solver& self) {
    set_bounds(self.parts.variables, self.variables(), count, indices, lower, upper);
  });
}

bw_code bw_set_types(bw_solver* solver, int count, const int* indices, const bw_type* types) {
  return change(solver, [&](bw_solver& self) {
    const std::vector<int> chosen = self.variables().chosen(count, indices);
    check_constants("types", count, types, BW_SEMI_INTEGER, self.base);
    for (int k = 0; k < count; ++k)
      self.parts.variables[chosen[k]].type = static_cast<VariableType>(types[k]);
  });
}

bw_code bw_set_priorities(bw_solver* solver, int count, const int* indices, const double* priorities) {
  return change(solver, [&](bw_solver& self) {
    const std::vector<int> chosen = self.variables().chosen(count, indices);
    finite("priorities", count, priorities, self.base);
    for (int k = 0; k < count; ++k) self.parts.variables[chosen[k]].priority = priorities[k];
  });
}

bw_code bw_set_names(bw_solver* solver, int count, const int* indices, const char* const* names) {
  return change(solver, [&](bw_solver& self) {
    set_names(self.parts.variables, self.variables(), count, indices, names);
  });
}

int bw_variable_count(const bw_solver* solver) { return solver ? solver->variables().size : 0; }

bw_code bw_get_variable(bw_solver* solver, int index, const char** name, double* cost, double* lower,
                        double* upper, bw_type* type) {
  return guarded(solver, [&](const bw_solver& self) {
    const int j = self.variables().checked("index", index);
    const Column& column = self.parts.variables[j];
    store(name, column.name.c_str());
    store(cost, self.parts.costs[j]);
    store(lower, column.lower);
    store(upper, column.upper);
    store(type, static_cast<bw_type>(column.type));
  });
}
