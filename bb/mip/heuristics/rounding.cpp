// Rounds the integers one by one, the nearly whole ones first, with propagation after each, and then
// solves for the continuous variables. A variable that no row locks in one direction goes that way.
#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

class Rounding final : public Heuristic {
 public:
  void run(Subproblem& node, std::int64_t work_limit) override {
    const Structure& structure = node.environment.structure;
    const std::int64_t last_work = node.work() + work_limit;
    std::vector<double> x(node.relaxation.x().begin(), node.relaxation.x().end());
    std::vector<int> order = structure.integers;
    // Zeros go last, so that propagation may still raise them.
    std::ranges::stable_sort(
        order, {}, [&](int j) { return std::abs(x[j]) <= proof_margin ? 1 : distance_to_whole(x[j]); });
    node.charge(0, 50 * std::ssize(order));
    const double spread = runs_++ == 0 ? 0 : 0.4;

    const Trial trial(node);
    for (const int j : order) {
      if (node.work() > last_work) return;
      double threshold = 0.5 + spread * node.random.uniform(-1, 1);
      if (structure.linear_objective && structure.down_locks[j] == 0) threshold = 1 - proof_margin;
      if (structure.linear_objective && structure.up_locks[j] == 0) threshold = proof_margin;
      const double wanted = std::floor(x[j] + 1 - threshold);
      const double other = wanted > x[j] || wanted >= node.domain.upper(j) ? wanted - 1 : wanted + 1;
      if (!try_value(node, j, wanted) && !try_value(node, j, other)) return;
      x[j] = node.domain.lower(j);
    }
    if (std::ssize(order) == structure.problem.variables()) {
      node.try_point(x);
    } else {
      node.try_integers(x);
    }
  }

 private:
  static bool try_value(Subproblem& node, int j, double value) {
    Domain& domain = node.domain;
    if (domain.is_fixed(j)) return true;
    const int position = domain.position();
    if (domain.fix(j, std::clamp(value, domain.lower(j), domain.upper(j))) && domain.propagate()) return true;
    domain.backtrack(position);
    return false;
  }

  int runs_ = 0;
};

}  // namespace

std::unique_ptr<Heuristic> make_rounding() { return std::make_unique<Rounding>(); }

}  // namespace bw::mip
