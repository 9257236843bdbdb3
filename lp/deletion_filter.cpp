#include "lp/deletion_filter.hpp"

#include "lp/proofs/certificates.hpp"
#include "lp/verified_solve.hpp"

namespace bw::lp {
namespace {

class SimplexOracle {
 public:
  SimplexOracle(Problem problem, const Settings& settings, const Limits& limits)
      : problem_(std::move(problem)),
        lower_(problem_.lower),
        upper_(problem_.upper),
        simplex_(problem_, settings),
        limits_(&limits) {}

  Feasibility operator()(Subsystem& subsystem) {
    use(subsystem);
    const Solution solution = verified_solve(problem_, simplex_, {.limits = limits_}, {});
    if (solution.status == Status::optimal) return Feasibility::feasible;
    if (solution.status != Status::infeasible) return Feasibility::unknown;
    if (!solution.ray.empty()) keep_support(subsystem, solution.ray);
    return Feasibility::infeasible;
  }

 private:
  void use(const Subsystem& subsystem) {
    for (int k = 0; k < std::ssize(lower_); ++k) {
      problem_.lower[k] = subsystem[2 * k] == Membership::out ? -infinity : lower_[k];
      problem_.upper[k] = subsystem[2 * k + 1] == Membership::out ? infinity : upper_[k];
      simplex_.set_bounds(k, problem_.lower[k], problem_.upper[k]);
    }
  }

  void keep_support(Subsystem& subsystem, std::span<const double> y) {
    const int n = problem_.variables();
    Subsystem support = subsystem;
    for (int k = 0; k < std::ssize(lower_); ++k) {
      const double weight = k < n ? -problem_.a.dot(k, y) : y[k - n];
      if (weight <= 0 && support[2 * k] == Membership::candidate) support[2 * k] = Membership::out;
      if (weight >= 0 && support[2 * k + 1] == Membership::candidate) support[2 * k + 1] = Membership::out;
    }
    use(support);
    if (is_farkas_ray(problem_, y)) subsystem = std::move(support);
  }

  Problem problem_;
  std::vector<double> lower_;
  std::vector<double> upper_;
  Simplex simplex_;
  const Limits* limits_;
};

}  // namespace

bool deletion_filter(Subsystem& subsystem, const FeasibilityOracle& oracle, const Limits& limits) {
  bool irreducible = true;
  int block = 1;
  for (int next = static_cast<int>(subsystem.size()) - 1; next >= 0;) {
    if (subsystem[next] != Membership::candidate) {
      --next;
      continue;
    }
    if (limits.reached()) return false;
    Subsystem trial = subsystem;
    int removed = 0;
    for (int k = next; k >= 0 && removed < block; --k) {
      if (trial[k] != Membership::candidate) continue;
      trial[k] = Membership::out;
      ++removed;
    }
    const Feasibility answer = oracle(trial);
    if (answer == Feasibility::infeasible) {
      subsystem = std::move(trial);
      block = 2 * removed;
    } else if (removed > 1) {
      block = removed / 2;
    } else {
      irreducible = irreducible && answer == Feasibility::feasible;
      block = 1;
      --next;
    }
  }
  return irreducible;
}

FeasibilityOracle simplex_oracle(Problem problem, const Settings& settings, const Limits& limits) {
  std::ranges::fill(problem.cost, 0.0);
  return SimplexOracle(std::move(problem), settings, limits);
}

}  // namespace bw::lp
