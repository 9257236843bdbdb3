#include "bb/solve/checked_callbacks.hpp"

#include <fmt/core.h>

#include "core/ownership.hpp"

namespace bw {
namespace {

using RowSource = std::function<std::vector<Constraint>(std::span<const double>)>;

void check_rows_of(RowSource& source, const Model& model, std::string kind) {
  if (!source) return;
  source = [&model, kind = std::move(kind), inner = std::move(source)](std::span<const double> point) {
    std::vector<Constraint> rows = inner(point);
    for (const Constraint& row : rows) Ownership::check(model, kind, row.body);
    return rows;
  };
}

void check_handler(Handler& handler, const Model& model, const std::string& name) {
  if (!handler.check) throw Error(fmt::format("{} has no `check`", name));
  if (handler.variables.empty()) throw Error(fmt::format("{} has no `variables`", name));
  for (const Variable variable : handler.variables) Ownership::check(model, name, variable);
  check_rows_of(handler.separate, model, "a cut of " + name);
  if (!handler.branch) return;
  handler.branch = [&model, kind = "a branch of " + name, inner = std::move(handler.branch)](
                       std::span<const double> point, const Domains& domains) {
    std::vector<Branch> branches = inner(point, domains);
    for (const Branch& branch : branches) {
      for (const Constraint& row : branch) Ownership::check(model, kind, row.body);
    }
    return branches;
  };
}

}  // namespace

Callbacks checked_callbacks(Callbacks callbacks, const Model& model) {
  check_rows_of(callbacks.lazy_constraints, model, "a lazy constraint");
  check_rows_of(callbacks.user_cuts, model, "a user cut");
  for (std::size_t k = 0; k < callbacks.handlers.size(); ++k)
    check_handler(callbacks.handlers[k], model, fmt::format("handler {}", k));
  if (callbacks.branching_rule) {
    callbacks.branching_rule = [&model, inner = std::move(callbacks.branching_rule)](auto point,
                                                                                     auto fractional) {
      const std::optional<Variable> chosen = inner(point, fractional);
      if (chosen && chosen->maker != 0) Ownership::check(model, "the branching rule", *chosen);
      return chosen;
    };
  }
  return callbacks;
}

}  // namespace bw
