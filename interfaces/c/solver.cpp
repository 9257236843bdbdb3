// The handle itself: its life, errors, options and files.
#include "interfaces/c/solver.hpp"

#include <fmt/core.h>

#include "branchwork/io.hpp"
#include "branchwork/option_table.hpp"
#include "branchwork/read_model.hpp"

namespace bw::c {
namespace {

bw_code report(bw_solver& solver, bw_code code, const char* message) noexcept {
  const std::lock_guard lock(solver.message_mutex);
  try {
    solver.message = message;
  } catch (const std::bad_alloc&) {
    solver.message.clear();
  }
  return code;
}

}  // namespace

bw_code report_exception(bw_solver& solver) noexcept {
  try {
    throw;
  } catch (const SequenceError& error) {
    return report(solver, BW_ERROR_SEQUENCE, error.what());
  } catch (const Error& error) {
    return report(solver, BW_ERROR_INPUT, error.what());
  } catch (const std::bad_alloc&) {
    return report(solver, BW_ERROR_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return report(solver, BW_ERROR_INTERNAL, error.what());
  } catch (...) {
    return report(solver, BW_ERROR_INTERNAL, "an unknown exception");
  }
}

Claim::Claim(bw_solver& solver) : solver_(solver) {
  if (solver.is_busy.exchange(true))
    throw SequenceError("the solver is busy: neither a callback nor another thread may change it now");
  std::fegetexceptflag(&flags_, FE_ALL_EXCEPT);
}

Claim::~Claim() {
  std::fesetexceptflag(&flags_, FE_ALL_EXCEPT);
  solver_.is_busy = false;
}

Parts Parts::of(const Model& model) {
  Parts parts;
  parts.name = model.name();
  parts.variables.assign(model.variables().begin(), model.variables().end());
  parts.constraints.assign(model.constraints().begin(), model.constraints().end());
  parts.rows_ever = parts.constraints.size();
  parts.sets.assign(model.special_ordered_sets().begin(), model.special_ordered_sets().end());
  parts.sense = model.sense();
  parts.objective = model.objective();
  parts.costs.resize(parts.variables.size());
  for (const auto& [j, cost] : parts.objective.linear) parts.costs[j] = cost;
  parts.objective.linear.clear();
  return parts;
}

Model Parts::model(double infinite_bound) const {
  Model model;
  model.set_name(name);
  Expression whole = objective;
  for (const Column& column : variables) {
    const int j = model.add_variable(with_infinities(column, infinite_bound)).index;
    if (costs[j] != 0) whole.linear.push_back({j, costs[j]});
  }
  sense == Sense::maximize ? model.maximize(std::move(whole)) : model.minimize(std::move(whole));
  for (const Constraint& constraint : constraints)
    model.add_constraint(with_infinities(constraint, infinite_bound));
  for (const SpecialOrderedSet& set : sets) model.add_special_ordered_set(set);
  return model;
}

}  // namespace bw::c

using namespace bw;
using namespace bw::c;

const char* bw_version() { return BW_VERSION; }

bw_solver* bw_create(int index_base) {
  if (index_base != 0 && index_base != 1) return nullptr;
  auto* solver = new (std::nothrow) bw_solver;
  if (solver) solver->base = index_base;
  return solver;
}

void bw_destroy(bw_solver* solver) { delete solver; }

const char* bw_error_message(const bw_solver* solver) {
  return solver ? solver->message.c_str() : "the solver is null";
}

bw_code bw_set_option(bw_solver* solver, const char* name, const char* value) {
  return change(solver,
                [&](bw_solver& self) { set_option(self.options, text("name", name), text("value", value)); });
}

bw_code bw_set_numeric_option(bw_solver* solver, const char* name, double value) {
  return change(solver, [&](bw_solver& self) {
    set_option(self.options, text("name", name), fmt::format("{}", value));
  });
}

bw_code bw_get_option(bw_solver* solver, const char* name, const char** value) {
  return guarded(solver, [&](bw_solver& self) {
    check_present("value", value);
    self.option_text = get_option(self.options, text("name", name));
    *value = self.option_text.c_str();
  });
}

bw_code bw_read_options(bw_solver* solver, const char* path) {
  return change(solver,
                [&](bw_solver& self) { self.options = read_options(text("path", path), self.options); });
}

bw_code bw_read_model(bw_solver* solver, const char* path) {
  return change(solver, [&](bw_solver& self) {
    const LogSink warn = self.options.log_level > 0 ? make_callbacks(self).log : LogSink();
    self.parts = Parts::of(read_model(text("path", path), warn));
  });
}

bw_code bw_write_model(bw_solver* solver, const char* path) {
  return change(solver, [&](bw_solver& self) {
    if (self.parts.functions.objective || self.parts.functions.constraints)
      throw Error("a problem with nonlinear functions cannot be written");
    write_model(self.model(), text("path", path));
  });
}

bw_code bw_read_start(bw_solver* solver, const char* path) {
  return change(solver, [&](bw_solver& self) {
    const SolutionFile file = read_solution(self.model(), text("path", path));
    for (std::size_t j = 0; j < file.values.size(); ++j) self.parts.variables[j].start = file.values[j];
    self.parts.working_set.reset();
  });
}

bw_code bw_write_solution(bw_solver* solver, const char* path) {
  return change(solver, [&](bw_solver& self) {
    if (!self.outcome) throw SequenceError("there is no solution to write before the first solve");
    write_solution(self.outcome->model, self.outcome->result, text("path", path));
  });
}
