// A solve: its start, its stop and its result.
#include <algorithm>
#include <cmath>

#include "bb/solve/solve_from.hpp"
#include "interfaces/c/solver.hpp"

namespace bw::c {
namespace {

static_assert(BW_NUMERICAL_FAILURE == static_cast<int>(Status::numerical_failure) &&
              BW_STATE_ABOVE == static_cast<int>(State::above));

// The working set with the start's point. New variables stay out of the basis, and new rows enter it.
std::optional<Result> warm_start_of(const Parts& parts) {
  std::optional<Result> start = parts.working_set;
  if (!start) return start;
  start->variables.resize(parts.variables.size(), {.state = State::lower});
  start->constraints.resize(parts.constraints.size());
  for (std::size_t j = 0; j < parts.variables.size(); ++j)
    start->variables[j].value = parts.variables[j].start.value_or(0);
  return start;
}

// A point that ran away or got stuck would only lead the next solve to the same end.
bool is_worth_resuming(const Result& result) {
  constexpr std::array dead_ends = {Status::locally_infeasible, Status::unbounded, Status::evaluation_error,
                                    Status::derivative_error, Status::numerical_failure};
  const auto is_finite = [](const Entry& entry) { return std::isfinite(entry.value + entry.multiplier); };
  return !result.variables.empty() && std::ranges::count(dead_ends, result.status) == 0 &&
         std::ranges::all_of(result.variables, is_finite) &&
         std::ranges::all_of(result.constraints, is_finite);
}

void keep_as_start(const Result& result, Parts& parts) {
  Result working_set;
  working_set.sense = result.sense;
  working_set.variables = result.variables;
  working_set.constraints = result.constraints;
  parts.working_set = std::move(working_set);
  for (std::size_t j = 0; j < result.variables.size(); ++j)
    parts.variables[j].start = result.variables[j].value;
}

Result stopped_by_product(const Model& model) {
  Result result;
  result.status = Status::interrupted;
  result.detail = "the Hessian's product asked for a stop";
  result.sense = model.sense();
  return result;
}

std::stop_token fresh_stop_token(bw_solver& solver) {
  const std::lock_guard lock(solver.stop_mutex);
  solver.stop = std::stop_source();
  return solver.stop.get_token();
}

}  // namespace

Outcome::Outcome(Model solved, Result found) : model(std::move(solved)), result(std::move(found)) {
  for (const std::vector<Entry>* entries : {&result.variables, &result.constraints}) {
    for (const auto& [value, state, multiplier] : *entries) {
      values.push_back(value);
      states.push_back(static_cast<bw_state>(state));
      multipliers.push_back(multiplier);
    }
  }
  for (const PooledSolution& pooled : result.pool) {
    pool_objectives.push_back(pooled.objective);
    pool_values.insert(pool_values.end(), pooled.values.begin(), pooled.values.end());
  }
  const int n = std::ssize(result.variables);
  const Violations violations = result.violations.value_or(Violations{NAN, NAN, NAN});
  view = {.size = sizeof(bw_result),
          .status = static_cast<bw_status>(result.status),
          .detail = result.detail.c_str(),
          .objective = result.objective.value_or(NAN),
          .bound = result.bound.value_or(NAN),
          .gap = result.gap.value_or(NAN),
          .nodes = result.nodes,
          .iterations = result.iterations,
          .seconds = result.seconds,
          .threads = result.threads,
          .variable_count = n,
          .values = values.data(),
          .multipliers = multipliers.data(),
          .states = states.data(),
          .constraint_count = static_cast<int>(result.constraints.size()),
          .constraint_values = values.data() + n,
          .constraint_multipliers = multipliers.data() + n,
          .constraint_states = states.data() + n,
          .ray_count = static_cast<int>(result.ray.size()),
          .ray = result.ray.data(),
          .pool_count = static_cast<int>(result.pool.size()),
          .pool_objectives = pool_objectives.data(),
          .pool_values = pool_values.data(),
          .work = result.work,
          .bound_violation = violations.bounds,
          .row_violation = violations.rows,
          .integrality_violation = violations.integrality};
}

}  // namespace bw::c

using namespace bw;
using namespace bw::c;

// The views are of string literals, and so end in a zero.
const char* bw_status_name(bw_status status) {
  return status < 0 || status > BW_NUMERICAL_FAILURE ? "unknown"
                                                     : to_string(static_cast<Status>(status)).data();
}

const char* bw_state_name(bw_state state) {
  return state < 0 || state > BW_STATE_ABOVE ? "unknown" : to_string(static_cast<State>(state)).data();
}

bw_code bw_solve(bw_solver* solver, const bw_result** result) {
  store<const bw_result*>(result, nullptr);
  return change(solver, [&](bw_solver& self) {
    Callbacks callbacks = make_callbacks(self);
    callbacks.stop = fresh_stop_token(self);
    Model model = self.model();
    const std::optional<Result> start = warm_start_of(self.parts);
    Result found = self.parts.hessian_stopped ? stopped_by_product(model)
                                              : solve_from(start ? &*start : nullptr, model,
                                                           self.parts.functions, self.options, callbacks);
    auto outcome = std::make_unique<Outcome>(std::move(model), std::move(found));
    if (is_worth_resuming(outcome->result)) keep_as_start(outcome->result, self.parts);
    self.outcome = std::move(outcome);
    store<const bw_result*>(result, &self.outcome->view);
  });
}

void bw_stop(bw_solver* solver) {
  if (!solver) return;
  const std::lock_guard lock(solver->stop_mutex);
  solver->stop.request_stop();
}

bw_code bw_set_start(bw_solver* solver, int count, const int* indices, const double* values) {
  return change(solver, [&](bw_solver& self) {
    const std::vector<int> chosen = self.variables().chosen(count, indices);
    finite("values", count, values, self.base);
    self.parts.working_set.reset();
    for (Column& column : self.parts.variables) column.start.reset();
    for (int k = 0; k < count; ++k) self.parts.variables[chosen[k]].start = values[k];
  });
}

bw_code bw_set_working_set(bw_solver* solver, const bw_state* states, const bw_state* constraint_states,
                           const double* constraint_multipliers) {
  return change(solver, [&](bw_solver& self) {
    const int n = self.variables().size;
    const int m = self.constraints().size;
    check_constants("states", n, states, BW_STATE_ABOVE, self.base);
    if (constraint_states)
      check_constants("constraint_states", m, constraint_states, BW_STATE_ABOVE, self.base);
    if (constraint_multipliers) finite("constraint_multipliers", m, constraint_multipliers, self.base);
    Result working_set;
    working_set.sense = self.parts.sense;
    for (int j = 0; j < n; ++j) working_set.variables.push_back({.state = static_cast<State>(states[j])});
    for (int i = 0; i < m; ++i) {
      working_set.constraints.push_back(
          {.state = constraint_states ? static_cast<State>(constraint_states[i]) : State::free,
           .multiplier = constraint_multipliers ? constraint_multipliers[i] : 0});
    }
    self.parts.working_set = std::move(working_set);
  });
}
