#include "bb/mip/node/learner.hpp"

namespace bw::mip {
namespace {

// A longer conflict rarely applies in another worker's part of the tree.
constexpr std::size_t longest_shared_conflict = 6;
// Learning may take a millisecond, and then one part in twelve of all work.
constexpr std::int64_t free_learning_work = 1'000'000;
constexpr std::int64_t work_per_learning_work = 12;

}  // namespace

bool Learner::has_budget(const Failure& failure) const {
  return work_ < free_learning_work + failure.work / work_per_learning_work;
}

void Learner::learn_from_propagation(const Failure& failure) {
  if (!worker_.options.conflict_analysis || !has_budget(failure)) return;
  const auto call = worker_.statistics.call("conflict analysis");
  const std::int64_t before = worker_.domain.work();
  if (analysis_.explain_failure(worker_.domain, failure.last_decision)) {
    keep_conflict(failure.cutoff);
    call.count(1);
  }
  work_ += worker_.domain.work() - before;
}

void Learner::learn_from_relaxation(Status status, const Failure& failure) {
  const Options& options = worker_.options;
  Domain& domain = worker_.domain;
  if (!(options.conflict_analysis || options.dual_proofs) || domain.position() == 0 || !has_budget(failure) ||
      !worker_.relaxation.can_explain(status))
    return;
  const auto call = worker_.statistics.call("conflict analysis");
  const std::int64_t before = domain.work();
  if (worker_.relaxation.build_proof(status, failure.cutoff, proof_)) {
    worker_.debug.check_cut(proof_, failure.cutoff, "a dual proof");
    // Conflicts hold everywhere, so none may come from a local proof.
    const bool is_local = proof_.scope == Scope::node;
    if (options.dual_proofs)
      proofs_.add(proof_, domain, is_local ? worker_.relaxation.local_rows().back() : nullptr);
    if (options.conflict_analysis && !is_local &&
        analysis_.explain_violation(domain, proof_, failure.last_decision)) {
      keep_conflict(failure.cutoff);
      call.count(1);
    }
  }
  work_ += domain.work() - before;
}

bool Learner::propagate_proofs() {
  if (proofs_.is_empty()) return true;
  const int before = worker_.domain.position();
  const auto call = worker_.statistics.call("dual proofs");
  const bool feasible = proofs_.propagate(worker_.domain, worker_.relaxation.local_rows());
  call.count(worker_.domain.position() - before + (feasible ? 0 : 1));
  return feasible;
}

void Learner::keep_conflict(double cutoff) {
  const std::span<const BoundChange> conflict = analysis_.conflict();
  worker_.debug.check_conflict(conflict, cutoff);
  for (const BoundChange& bound : conflict) worker_.pseudocosts.observe_conflict(bound.side);
  adopt(conflict);
  if (news == nullptr || conflict.empty() || conflict.size() > longest_shared_conflict) return;
  if (conflict.size() == 1) {
    news->bounds.push_back(conflict[0].negated());
  } else {
    news->conflicts.emplace_back(conflict.begin(), conflict.end());
  }
}

void Learner::adopt(std::span<const BoundChange> conflict) {
  if (conflict.size() == 1) global_changes.push_back(conflict[0].negated());
  if (conflict.size() > 1) worker_.domain.add_conflict(conflict);
}

}  // namespace bw::mip
