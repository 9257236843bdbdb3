#include "bb/mip/solve_mip.hpp"

#include <mutex>

#include "bb/mip/branch_and_cut.hpp"
#include "bb/mip/constraints/live_handlers.hpp"
#include "bb/mip/persistence.hpp"
#include "core/parallel/threads.hpp"

namespace bw::mip {
namespace {

// Makes the callbacks, and the log, wait for one another. They are called only from the root's own thread
// while it has no tasks, and from isolated tasks, so a callback that uses TBB cannot be led to this lock
// again.
Callbacks one_at_a_time(Callbacks callbacks, std::mutex& mutex) {
  const auto guard =
      [&mutex]<class Returned, class... Arguments>(std::function<Returned(Arguments...)>& callback) {
        if (!callback) return;
        callback = [&mutex, inner = std::move(callback)](Arguments... arguments) {
          const std::lock_guard lock(mutex);
          return inner(arguments...);
        };
      };
  guard(callbacks.log);
  guard(callbacks.on_root);
  guard(callbacks.on_node);
  guard(callbacks.on_incumbent);
  guard(callbacks.on_bound);
  if (callbacks.concurrent) return callbacks;
  guard(callbacks.lazy_constraints);
  guard(callbacks.user_cuts);
  guard(callbacks.heuristic);
  guard(callbacks.branching_rule);
  for (Handler& handler : callbacks.handlers) {
    guard(handler.check);
    guard(handler.propagate);
    guard(handler.separate);
    guard(handler.branch);
  }
  return callbacks;
}

// The k best solutions must all survive, so nothing may keep just one of the best.
Options for_enumeration(Options options) {
  options.presolve = options.blocks = false;
  options.heuristic_effort = 0;
  return options;
}

void claim_only_local(MipOutcome& outcome) {
  if (outcome.status == Status::optimal) outcome.status = Status::locally_optimal;
  if (outcome.status == Status::infeasible || outcome.status == Status::cutoff)
    outcome.status = Status::locally_infeasible;
  outcome.bound = -infinity;
}

}  // namespace

MipOutcome solve_mip(const MipTask& task, const Options& options, const Callbacks& callbacks,
                     const Context& context) {
  std::mutex mutex;
  const Callbacks guarded = one_at_a_time(callbacks, mutex);
  const Context guarded_context{
      context.limits, {context.log.shows(LogLevel::progress) ? guarded.log : LogSink(), options.log_level}};
  const Options used = options.pool_size > 1 ? for_enumeration(options) : options;
  const std::optional<MipTask> completed = with_handlers({task, used, guarded});

  MipOutcome outcome;
  with_threads(options.threads, [&](int usable) {
    outcome = run_persistently(
        {completed ? *completed : task, used, guarded, guarded_context, branch_and_cut, usable});
  });
  if (!task.exact) claim_only_local(outcome);
  if (outcome.status == Status::unbounded) outcome.bound = -infinity;
  return outcome;
}

}  // namespace bw::mip
