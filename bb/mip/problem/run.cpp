#include "bb/mip/problem/run.hpp"

namespace bw::mip {

void Run::announce_incumbent(std::span<const double> point, double value) const {
  if (callbacks.on_incumbent) callbacks.on_incumbent({point.first(task.model_variables), task.sign * value});
}

MipOutcome Run::solve_nested(const MipTask& other, const Options& its_options, int its_nesting,
                             const Facts* known) const {
  return solve({other,
                its_options,
                {.stop = callbacks.stop},
                context.silent(),
                solve,
                1,
                its_nesting,
                nullptr,
                known});
}

Options nested_options(const Options& options) {
  Options nested = options;
  nested.threads = 1;
  nested.log_level = 0;
  nested.deterministic = false;
  nested.node_selection = NodeSelection::best_estimate;
  nested.cutoff = infinity;
  nested.iteration_limit = nested.node_limit = nested.depth_limit = nested.solution_limit =
      nested.work_limit = unlimited;
  nested.pool_size = 1;
  nested.memory_limit = infinity;
  nested.checkpoint.clear();
  nested.resume.clear();
  return nested;
}

}  // namespace bw::mip
