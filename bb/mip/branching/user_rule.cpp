#include <fmt/core.h>

#include "bb/mip/branching/branching_rule.hpp"

namespace bw::mip {
namespace {

class UserRule final : public BranchingRule {
 public:
  explicit UserRule(std::unique_ptr<BranchingRule> fallback) : fallback_(std::move(fallback)) {}

  BranchingChoice choose(Subproblem& node, std::span<const Fractional> candidates,
                         std::vector<BoundChange>& fixings) override {
    const Environment& environment = node.environment;
    std::vector<Variable> offered;
    for (const Fractional& candidate : candidates) {
      const int j = environment.task_variable[candidate.variable];
      if (j < environment.task.model_variables) offered.push_back({j});
    }
    std::vector<double> point = environment.model.restore(node.relaxation.x());
    point.resize(environment.task.model_variables);
    const std::optional<Variable> chosen =
        offered.empty() ? std::nullopt : environment.callbacks.branching_rule(point, offered);
    if (!chosen) return fallback_->choose(node, candidates, fixings);
    for (const Fractional& candidate : candidates) {
      if (environment.task_variable[candidate.variable] == chosen->index) return {candidate};
    }
    throw Error(fmt::format("the branching rule chose variable {}, which was not among the fractional ones",
                            chosen->index));
  }

 private:
  std::unique_ptr<BranchingRule> fallback_;
};

}  // namespace

std::unique_ptr<BranchingRule> make_user_rule(std::unique_ptr<BranchingRule> fallback) {
  return std::make_unique<UserRule>(std::move(fallback));
}

}  // namespace bw::mip
