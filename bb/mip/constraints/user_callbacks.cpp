// The user's lazy constraints, cuts and heuristic, as a handler on all of the model's variables.
#include <fmt/core.h>

#include <algorithm>

#include "bb/mip/basics/work.hpp"
#include "bb/mip/constraints/handler.hpp"
#include "bb/mip/constraints/user_rows.hpp"

namespace bw::mip {
namespace {

constexpr Work work_of_a_callback{0, 20};  // By the variables; what it really does is unknown.
// A callback tells with a margin of its own, and this one is customary, whether a row is violated. A row that
// it returns though it holds to this margin does not refuse the point.
constexpr double least_lazy_violation = 1e-6;

class UserCallbacks final : public ConstraintHandler {
 public:
  UserCallbacks(const Callbacks& callbacks, int variables) : callbacks_(callbacks), variables_(variables) {}

  std::unique_ptr<ConstraintHandler> clone() const override {
    return std::make_unique<UserCallbacks>(callbacks_, variables_);
  }
  void declare(Declaration& declaration) const override {
    for (int j = 0; j < variables_; ++j) declaration.involve(j);
  }

  std::optional<double> check(std::span<const double> x, double objective) override {
    return violated_by(x).empty() ? std::optional(objective) : std::nullopt;
  }

  void separate(std::span<const double> x, const NodeBounds& /*bounds*/, Findings& findings) override {
    x = x.first(variables_);
    if (callbacks_.user_cuts) append(callbacks_.user_cuts(x), "a user cut", findings);
    if (!callbacks_.heuristic) return;
    std::optional<std::vector<double>> point = callbacks_.heuristic(x);
    if (!point) return;
    if (std::ssize(*point) != variables_) {
      throw Error(
          fmt::format("the heuristic's point has {} values for {} variables", point->size(), variables_));
    }
    findings.solutions.push_back(std::move(*point));
  }

  void enforce(std::span<const double> x, const NodeBounds& /*bounds*/, Findings& findings) override {
    append(violated_by(x), "a lazy constraint", findings);
  }

 private:
  // A point is checked and then enforced, and the user should see it once.
  const std::vector<Constraint>& violated_by(std::span<const double> x) {
    x = x.first(variables_);
    if (!callbacks_.lazy_constraints || (has_asked_ && std::ranges::equal(x, last_point_))) return last_rows_;
    last_rows_ = callbacks_.lazy_constraints(x);
    last_point_.assign(x.begin(), x.end());
    has_asked_ = true;
    for (const Constraint& row : last_rows_) check_user_row(row, variables_, "a lazy constraint");
    std::erase_if(last_rows_, [&](const Constraint& row) {
      double activity = row.body.constant;
      for (const auto& [j, a] : row.body.linear) activity += a * x[j];
      return std::max(row.lower - activity, activity - row.upper) <= least_lazy_violation;
    });
    return last_rows_;
  }

  void append(const std::vector<Constraint>& rows, std::string_view kind, Findings& findings) const {
    append_user_rows(rows, variables_, kind, findings.cuts);
    findings.work += work_of_a_callback.of(variables_);
  }

  const Callbacks& callbacks_;
  int variables_;
  bool has_asked_ = false;
  std::vector<double> last_point_;
  std::vector<Constraint> last_rows_;
};

}  // namespace

void add_user_callbacks(const HandlerSource& source, HandlerList& handlers) {
  const Callbacks& callbacks = source.callbacks;
  if (callbacks.lazy_constraints || callbacks.user_cuts || callbacks.heuristic)
    handlers.push_back(std::make_shared<UserCallbacks>(callbacks, source.task.model_variables));
}

}  // namespace bw::mip
