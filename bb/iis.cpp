#include "branchwork/iis.hpp"

#include <algorithm>
#include <cmath>

#include "branchwork/option_table.hpp"
#include "branchwork/solve.hpp"
#include "core/floating_point.hpp"
#include "lp/deletion_filter.hpp"

namespace bw {
namespace {

using lp::Feasibility;
using lp::Membership;
using lp::Subsystem;

bool is_semi(const Column& column) {
  return column.type == VariableType::semi_continuous || column.type == VariableType::semi_integer;
}

// Per variable: whether its bounds are part of its kind.
std::vector<bool> given_bounds(const Model& model, bool relax) {
  std::vector<bool> given;
  for (const Column& column : model.variables())
    given.push_back(is_semi(column) || (!relax && column.type == VariableType::integer && column.lower == 0 &&
                                        column.upper == 1));
  for (const Constraint& constraint : model.constraints()) {
    if (constraint.when) given[constraint.when->binary.index] = true;
  }
  return given;
}

Subsystem whole_system(const Model& model, const Options& options) {
  Subsystem system;
  const auto add = [&](double lower, double upper, Membership membership) {
    system.push_back(lower > -options.infinite_bound ? membership : Membership::out);
    system.push_back(upper < options.infinite_bound ? membership : Membership::out);
  };
  const std::vector<bool> given = given_bounds(model, options.relax);
  for (std::size_t j = 0; j < given.size(); ++j)
    add(model.variables()[j].lower, model.variables()[j].upper,
        given[j] ? Membership::permanent : Membership::candidate);
  for (const Constraint& constraint : model.constraints()) {
    if (!constraint.body.is_linear())
      throw Error(
          fmt::format("an infeasible subsystem needs linear constraints, and '{}' is not", constraint.name));
    add(constraint.lower, constraint.upper, Membership::candidate);
  }
  return system;
}

Iis members_of(const Model& model, const Subsystem& subsystem) {
  Iis iis;
  iis.status = Status::infeasible;
  const int n = static_cast<int>(model.variables().size());
  for (int k = 0; 2 * k < std::ssize(subsystem); ++k) {
    const bool lower = subsystem[2 * k] == Membership::candidate;
    const bool upper = subsystem[2 * k + 1] == Membership::candidate;
    if (lower || upper)
      (k < n ? iis.variables : iis.constraints).push_back({k < n ? k : k - n, lower, upper});
  }
  return iis;
}

Feasibility solve_subsystem(const Model& model, const Subsystem& subsystem, Options options,
                            const Limits& limits) {
  options.time_limit = std::max(0.0, limits.remaining());
  options.solution_limit = 1;
  options.cutoff = infinity;
  options.pool_size = 1;
  options.checkpoint = options.resume = options.debug_solution = "";
  const Result result = solve(iis_model(model, members_of(model, subsystem), options.relax), options,
                              {.stop = limits.stop_token()});
  if (result.objective) return Feasibility::feasible;
  return result.status == Status::infeasible ? Feasibility::infeasible : Feasibility::unknown;
}

}  // namespace

Iis find_iis(const Model& model, const Options& options, const Monitor& monitor) {
  const NoTraps no_traps;
  validate(options);
  const Limits limits(options.time_limit, monitor.stop, options.memory_limit);
  Subsystem subsystem = whole_system(model, options);
  // Whether the rows and bounds, read plainly, are a relaxation of the model, and whether they are all of it.
  const bool relaxable =
      std::ranges::none_of(model.variables(), is_semi) &&
      std::ranges::none_of(model.constraints(), [](const Constraint& row) { return row.when.has_value(); });
  const bool plain =
      relaxable &&
      (options.relax || (model.special_ordered_sets().empty() &&
                         std::ranges::count(model.variables(), VariableType::integer, &Column::type) == 0));

  Feasibility answer = Feasibility::unknown;
  bool irreducible = false;
  if (relaxable) {
    const auto oracle =
        lp::simplex_oracle(to_problem(model, options.infinite_bound), lp::Settings::from(options), limits);
    answer = oracle(subsystem);
    if (answer == Feasibility::infeasible) irreducible = lp::deletion_filter(subsystem, oracle, limits);
  }
  if (!plain) {
    if (answer != Feasibility::infeasible) answer = solve_subsystem(model, subsystem, options, limits);
    // Integers without their bounds can make a search endless.
    Options capped = options;
    if (capped.node_limit == unlimited) capped.node_limit = 10'000;
    const auto oracle = [&](const Subsystem& trial) { return solve_subsystem(model, trial, capped, limits); };
    if (answer == Feasibility::infeasible) irreducible = lp::deletion_filter(subsystem, oracle, limits);
  }

  Iis iis;
  if (answer == Feasibility::infeasible) {
    iis = members_of(model, subsystem);
    iis.irreducible = irreducible;
  } else {
    const Status otherwise =
        plain || options.node_limit == unlimited ? Status::numerical_failure : Status::node_limit;
    iis.status = answer == Feasibility::feasible ? Status::optimal : limits.reached().value_or(otherwise);
  }
  return iis;
}

Model iis_model(const Model& model, const Iis& iis, bool relax) {
  const NoTraps no_traps;
  const auto pick = [](const auto& items, const Iis::Member& member) {
    if (member.index < 0 || member.index >= std::ssize(items))
      throw Error("the subsystem belongs to another model");
    auto item = items[member.index];
    if (!member.lower) item.lower = -infinity;
    if (!member.upper) item.upper = infinity;
    return item;
  };
  Model part;
  part.set_name(model.name());
  const std::vector<bool> given = given_bounds(model, relax);
  for (int j = 0; j < std::ssize(given); ++j) {
    Column column = pick(model.variables(), {j, given[j], given[j]});
    column.start.reset();
    if (relax && !given[j]) column.type = VariableType::continuous;
    part.add_variable(std::move(column));
  }
  for (const Iis::Member& member : iis.variables) {
    const Column column = pick(model.variables(), member);
    part.set_bounds({member.index}, column.lower, column.upper);
  }
  for (const Iis::Member& member : iis.constraints) part.add_constraint(pick(model.constraints(), member));
  for (const SpecialOrderedSet& set : model.special_ordered_sets()) part.add_special_ordered_set(set);
  return part;
}

}  // namespace bw
