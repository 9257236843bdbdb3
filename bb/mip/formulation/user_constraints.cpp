#include "bb/mip/formulation/user_constraints.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

class UserConstraints final : public HiddenConstraints {
 public:
  UserConstraints(const Callbacks& callbacks, int variables) : callbacks_(callbacks), variables_(variables) {}

  std::unique_ptr<HiddenConstraints> clone() const override {
    return std::make_unique<UserConstraints>(callbacks_, variables_);
  }
  void mark_involved(std::span<std::uint8_t> involved) const override {
    std::ranges::fill(involved.first(variables_), 1);
  }

  void separate(std::span<const double> x, HiddenFindings& findings) override {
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

  void enforce(std::span<const double> x, HiddenFindings& findings) override {
    append(violated_by(x), "a lazy constraint", findings);
  }

  std::optional<double> judge(std::span<const double> x, double objective) override {
    return violated_by(x).empty() ? std::optional(objective) : std::nullopt;
  }

 private:
  // A point is judged and then enforced, and the user should see it once. A row that the point satisfies
  // does not refuse it.
  const std::vector<Constraint>& violated_by(std::span<const double> x) {
    x = x.first(variables_);
    if (!callbacks_.lazy_constraints || (has_asked_ && std::ranges::equal(x, last_point_))) return last_rows_;
    last_rows_ = callbacks_.lazy_constraints(x);
    last_point_.assign(x.begin(), x.end());
    has_asked_ = true;
    std::erase_if(last_rows_, [&](const Constraint& row) {
      check_row(row, "a lazy constraint");
      double activity = row.body.constant;
      for (const auto& [j, a] : row.body.linear) activity += a * x[j];
      return std::max(row.lower - activity, activity - row.upper) <= proof_margin;
    });
    return last_rows_;
  }

  void check_row(const Constraint& row, std::string_view kind) const {
    if (!row.body.is_linear() || row.when)
      throw Error(fmt::format("{} must be linear and unconditional", kind));
    if (std::isnan(row.lower) || std::isnan(row.upper) || !std::isfinite(row.body.constant)) {
      throw Error(fmt::format("{} has a bound that is not a number", kind));
    }
    for (const auto& [j, a] : row.body.linear) {
      if (j < 0 || j >= variables_)
        throw Error(fmt::format("{}: variable {} is not one of the model's {}", kind, j, variables_));
      if (!std::isfinite(a)) throw Error(fmt::format("{}: the coefficient of variable {} is {}", kind, j, a));
    }
  }

  void append(const std::vector<Constraint>& rows, std::string_view kind, HiddenFindings& findings) const {
    for (const Constraint& row : rows) {
      check_row(row, kind);
      std::vector<Triplet> entries;
      entries.reserve(row.body.linear.size());
      for (const auto& [j, a] : row.body.linear) entries.push_back({j, 0, a});
      const SparseMatrix merged = SparseMatrix::from_triplets(variables_, 1, entries);
      findings.cuts.coefficients.append_column(merged.index, merged.value);
      findings.cuts.lower.push_back(row.lower - row.body.constant);
      findings.cuts.upper.push_back(row.upper - row.body.constant);
    }
    findings.work += 20 * variables_;
  }

  const Callbacks& callbacks_;
  int variables_;
  bool has_asked_ = false;
  std::vector<double> last_point_;
  std::vector<Constraint> last_rows_;
};

}  // namespace

std::shared_ptr<const HiddenConstraints> make_user_constraints(const Callbacks& callbacks, int variables) {
  if (!callbacks.lazy_constraints && !callbacks.user_cuts && !callbacks.heuristic) return nullptr;
  return std::make_shared<UserConstraints>(callbacks, variables);
}

}  // namespace bw::mip
