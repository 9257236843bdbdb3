// A public Handler as a constraint handler.
#include <fmt/core.h>

#include <algorithm>

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"
#include "bb/mip/constraints/handler_set.hpp"
#include "bb/mip/constraints/user_rows.hpp"

namespace bw::mip {
namespace {

constexpr Work work_of_a_call{100, 20};  // By its variables; what it really does is unknown.
// A continuous bound that moves by less, relatively, could go on creeping for ever.
constexpr double least_relative_step = 1e-6;

struct UserConstraint {
  const Handler& handler;
  std::string name;
  std::vector<int> variables;  // Sorted.
  int model_variables;
  double tolerance;

  int index_of(int j) const {
    if (!std::ranges::binary_search(variables, j))
      throw Error(fmt::format("{} names variable {}, which is not among its `variables`", name, j));
    return j;
  }
};

// An integer's bound is rounded inward, and a continuous one that only just passes the other stops there.
BoundChange fitted(BoundChange change, const NodeBounds& bounds, double tolerance) {
  const double way = change.side.outward();
  if (bounds.is_integer(change.variable()))
    return {change.side, way * std::floor(way * change.value + tolerance)};
  const double other = bounds.bound(change.side.opposite());
  const double overshoot = way * (other - change.value);
  return {change.side, overshoot > 0 && overshoot <= tolerance ? other : change.value};
}

class UserDomains final : public Domains {
 public:
  // Without `writable`, the user has it as const.
  UserDomains(const UserConstraint& constraint, const NodeBounds& bounds, NodeBounds* writable)
      : constraint_(constraint), bounds_(bounds), writable_(writable) {}

  double lower(Variable variable) const override {
    return bounds_.lower(constraint_.index_of(variable.index));
  }
  double upper(Variable variable) const override {
    return bounds_.upper(constraint_.index_of(variable.index));
  }

  bool tighten(Variable variable, double lower, double upper, std::span<const Variable> because) override {
    const int j = constraint_.index_of(variable.index);
    if (std::isnan(lower) || std::isnan(upper))
      throw Error(fmt::format("{} gives variable {} a bound that is not a number", constraint_.name, j));
    if (lower == infinity || upper == -infinity) fail(because);
    for (const BoundChange& wanted : {BoundChange::at_least(j, lower), BoundChange::at_most(j, upper)}) {
      const BoundChange change = fitted(wanted, bounds_, constraint_.tolerance);
      const double step = change.side.outward() * (bounds_.bound(change.side) - change.value);
      const double least_step = bounds_.is_integer(j) ? 0 : relative(least_relative_step, change.value);
      if (step > least_step) writable_->tighten(change, reason(because));
    }
    return !bounds_.is_infeasible();
  }

  void fail(std::span<const Variable> because) override { writable_->fail(reason(because)); }

 private:
  std::vector<Side> reason(std::span<const Variable> because) const {
    std::vector<Side> sides;
    for (const Variable variable : because.empty() ? constraint_.handler.variables : because) {
      for (const Side side : Side::both(constraint_.index_of(variable.index))) sides.push_back(side);
    }
    return sides;
  }

  const UserConstraint& constraint_;
  const NodeBounds& bounds_;
  NodeBounds* writable_;
};

class UserHandler final : public ConstraintHandler {
 public:
  explicit UserHandler(std::shared_ptr<const UserConstraint> constraint)
      : constraint_(std::move(constraint)) {}

  std::unique_ptr<ConstraintHandler> clone() const override {
    return std::make_unique<UserHandler>(constraint_);
  }

  void declare(Declaration& declaration) const override {
    for (const int j : variables()) declaration.involve(j);
    declaration.followed = variables();
    if (user().propagate) declaration.watched = variables();
    declaration.branches = user().branch != nullptr;
  }

  std::optional<double> check(std::span<const double> x, double objective) override {
    return holds_at(x) ? std::optional(objective) : std::nullopt;
  }

  void propagate(std::span<const int> /*changed*/, NodeBounds& bounds) override {
    bounds.charge(work());
    UserDomains domains(*constraint_, bounds, &bounds);
    user().propagate(domains);
  }

  void separate(std::span<const double> x, const NodeBounds& /*bounds*/, Findings& findings) override {
    if (!user().separate) return;
    findings.work += work();
    append(user().separate(x.first(constraint_->model_variables)), "a cut", findings.cuts);
  }

  void branch(std::span<const double> x, const NodeBounds& bounds, Findings& findings) override {
    std::vector<double> point(x.begin(), x.begin() + constraint_->model_variables);
    for (const int j : variables()) {
      if (bounds.is_integer(j)) point[j] = std::round(point[j]);
    }
    findings.work += work();
    if (holds_at(point)) return;
    const std::vector<bw::Branch> branches = user().branch(point, UserDomains(*constraint_, bounds, nullptr));
    if (branches.empty()) return;
    Disjunction& disjunction = findings.disjunctions.emplace_back();
    for (const bw::Branch& rows : branches) disjunction.push_back(to_branch(rows, point, bounds));
  }

  void enforce(std::span<const double> x, const NodeBounds& bounds, Findings& findings) override {
    if (holds_at(x)) return;
    separate(x, bounds, findings);
    const auto is_open = [&](int j) { return !bounds.is_fixed(j); };
    const auto open =
        std::ranges::find_if(variables(), [&](int j) { return is_open(j) && bounds.is_integer(j); });
    if (open != variables().end()) {
      findings.disjunctions.push_back(around_value(*open, std::round(x[*open]), bounds));
    } else if (std::ranges::none_of(variables(), is_open)) {
      findings.disjunctions.emplace_back();
    }
  }

 private:
  const Handler& user() const { return constraint_->handler; }
  const std::vector<int>& variables() const { return constraint_->variables; }
  std::int64_t work() const { return work_of_a_call.of(std::ssize(variables())); }

  // One point is asked about in several steps, and the user should see it once.
  bool holds_at(std::span<const double> x) {
    const auto is_same = [&](int j) { return x[j] == last_point_[j]; };
    if (last_point_.empty() || !std::ranges::all_of(variables(), is_same)) {
      last_point_.assign(x.begin(), x.begin() + constraint_->model_variables);
      last_holds_ = user().check(last_point_);
    }
    return last_holds_;
  }

  void append(std::span<const Constraint> rows, std::string_view kind, RowBatch& batch) const {
    const std::size_t before = batch.coefficients.index.size();
    append_user_rows(rows, constraint_->model_variables, fmt::format("{} of {}", kind, constraint_->name),
                     batch);
    for (const int j : std::span(batch.coefficients.index).subspan(before)) constraint_->index_of(j);
  }

  mip::Branch to_branch(const bw::Branch& rows, std::span<const double> point,
                        const NodeBounds& bounds) const {
    RowBatch batch;
    append(rows, "a branch", batch);
    mip::Branch branch;
    bool makes_progress = false;
    for (int i = 0; i < batch.coefficients.columns(); ++i) {
      for (Cut& row : sides_as_cuts(batch, i, Scope::node)) {
        if (row.size() != 1) {
          makes_progress = makes_progress || row.violation(point) > constraint_->tolerance;
          branch.rows.push_back(std::move(row));
          continue;
        }
        const Side side = Side::least(row.index[0], row.value[0]).opposite();
        const BoundChange change = fitted({side, row.limit / row.value[0]}, bounds, constraint_->tolerance);
        makes_progress = makes_progress || !change.holds_at(bounds.bound(side));
        branch.changes.push_back(change);
      }
    }
    if (!makes_progress) {
      throw Error(
          fmt::format("a branch of {} neither tightens a bound nor cuts off the point by more than the "
                      "feasibility tolerance",
                      constraint_->name));
    }
    return branch;
  }

  static Disjunction around_value(int j, double value, const NodeBounds& bounds) {
    Disjunction disjunction = {{{BoundChange::at_least(j, value), BoundChange::at_most(j, value)}}};
    if (value > bounds.lower(j)) disjunction.push_back({{BoundChange::at_most(j, value - 1)}});
    if (value < bounds.upper(j)) disjunction.push_back({{BoundChange::at_least(j, value + 1)}});
    return disjunction;
  }

  std::shared_ptr<const UserConstraint> constraint_;
  std::vector<double> last_point_;
  bool last_holds_ = false;
};

}  // namespace

void add_user_handlers(const HandlerSource& source, HandlerList& handlers) {
  for (int number = 0; const Handler& handler : source.callbacks.handlers) {
    UserConstraint constraint{handler,
                              fmt::format("handler {}", number),
                              {},
                              source.task.model_variables,
                              source.options.feasibility_tolerance};
    for (const Variable variable : handler.variables) constraint.variables.push_back(variable.index);
    std::ranges::sort(constraint.variables);
    const auto repeated = std::ranges::unique(constraint.variables);
    constraint.variables.erase(repeated.begin(), repeated.end());
    handlers.push_back(
        std::make_shared<UserHandler>(std::make_shared<const UserConstraint>(std::move(constraint))));
    ++number;
  }
}

}  // namespace bw::mip
