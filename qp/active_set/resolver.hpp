// Solves one scaled problem again and again as its bounds and its starting working set change.
//
// Changes are only noted when they are made, since a jump in the tree loosens and tightens many bounds
// that end where they began. The next solve then updates the factors by the difference.
#pragma once

#include "qp/active_set/dual_method.hpp"
#include "qp/active_set/primal_method.hpp"

namespace bw::qp {

class Resolver {
 public:
  Resolver(std::shared_ptr<const ScaledProblem> problem, const Settings& settings,
           std::span<const double> lower, std::span<const double> upper);

  void set_bounds(int outer, double lower, double upper);
  void set_states(std::span<const State> states);
  void reset(bool careful);
  Status solve(const RelaxationLimits& limits);
  // Takes over the point, the factors and the noted changes of a resolver of the same problem.
  void copy_from(const Resolver& other);

  const std::shared_ptr<const ScaledProblem>& problem() const { return problem_; }
  Iterate& iterate() { return it_; }
  const Iterate& iterate() const { return it_; }
  DualMethod& dual() { return dual_; }
  std::span<const State> states() const { return progress_.has_wanted ? wanted_ : it_.states; }
  bool is_cold() const { return progress_.cold; }
  bool is_optimal() const { return progress_.optimal && changed_.empty() && !progress_.has_wanted; }
  double objective() const { return progress_.objective; }
  std::int64_t iterations() const { return dual_.iterations() + primal_iterations_; }

 private:
  struct Progress {
    bool cold = true;
    bool careful = false;
    bool factorized = false;
    bool optimal = false;  // The dual method's invariant holds for the bounds of the last solve.
    bool has_wanted = false;
    double objective = -infinity;
  };

  bool apply_changes();
  void choose_cold_states();
  bool change_working_set();
  void fill_flat_direction();
  Status optimize(const RelaxationLimits& limits);
  Status run_primal(const RelaxationLimits& limits, std::int64_t iteration_limit);

  std::shared_ptr<const ScaledProblem> problem_;
  Iterate it_;
  DualMethod dual_;
  PrimalMethod primal_;
  Progress progress_;
  std::vector<State> wanted_;
  std::vector<int> changed_;  // Constraints with new bounds.
  std::vector<std::uint8_t> is_changed_;
  std::vector<int> leaving_;
  std::vector<int> entering_;
  std::int64_t primal_iterations_ = 0;
};

}  // namespace bw::qp
