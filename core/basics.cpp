#include "branchwork/basics.hpp"

#include <array>

namespace bw {

std::string_view to_string(Sense sense) { return sense == Sense::minimize ? "minimize" : "maximize"; }

std::string_view to_string(Status status) {
  constexpr std::array names = {
      "optimal",     "locally_optimal",  "infeasible",       "locally_infeasible", "unbounded",
      "cutoff",      "stationary",       "time_limit",       "work_limit",         "node_limit",
      "depth_limit", "iteration_limit",  "solution_limit",   "memory_limit",       "size_limit",
      "interrupted", "evaluation_error", "derivative_error", "numerical_failure"};
  static_assert(names.size() == static_cast<int>(Status::numerical_failure) + 1);
  return names.at(static_cast<int>(status));
}

std::string_view to_string(State state) {
  constexpr std::array names = {"free", "lower", "upper", "equal", "held", "superbasic", "below", "above"};
  static_assert(names.size() == static_cast<int>(State::above) + 1);
  return names.at(static_cast<int>(state));
}

}  // namespace bw
