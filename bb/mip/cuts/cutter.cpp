#include "bb/mip/cuts/cutter.hpp"

#include "bb/mip/tasks.hpp"
#include "bb/mip/tolerances.hpp"

namespace bw::mip {

Cutter::Cutter(const Environment& environment) {
  const Options& options = environment.options;
  if (options.cut_effort == 0 || environment.task.make_relaxation) return;
  const auto add = [&](bool enabled, auto make, Technique technique) {
    if (enabled) separators_.push_back({make(), technique});
  };
  add(options.gomory_cuts && environment.structure.linear_objective, make_gomory_separator,
      Technique::gomory_cuts);
  add(options.mir_cuts, make_mir_separator, Technique::mir_cuts);
  add(options.cover_cuts, make_cover_separator, Technique::cover_cuts);
  add(options.flow_cover_cuts, make_flow_cover_separator, Technique::flow_cover_cuts);
  add(options.clique_cuts, make_clique_separator, Technique::clique_cuts);
  add(options.implied_bound_cuts, make_implied_bound_separator, Technique::implied_bound_cuts);
  add(options.zero_half_cuts, make_zero_half_separator, Technique::zero_half_cuts);
}

const Cut* Cutter::keep(Cut cut) {
  const Cut* kept = &store_.emplace_back(std::move(cut));
  pool_.add(kept);
  return kept;
}

void Cutter::generate(Subproblem& node, std::int64_t work_limit, bool parallel) {
  // Gomory cuts use the relaxation's factors while the others run, so the input holds its own point.
  SeparationInput input(node.domain, node.environment.implications, node.relaxation.cuts(),
                        node.relaxation.x());
  input.relaxation = &node.relaxation.solver();
  node.charge(0, 30 * input.n + 2 * static_cast<std::int64_t>(input.structure.by_row.nonzeros()));
  std::vector<SeparationOutput> outputs(separators_.size(), {{}, 0, work_limit});
  run_tasks(static_cast<int>(separators_.size()), parallel, [&](int k) {
    Entry& entry = separators_[k];
    if (entry.rest-- > 0) return;
    const auto call = node.statistics.call(entry.technique);
    entry.separator->separate(input, outputs[k]);
    call.count(std::ssize(outputs[k].cuts));
    entry.failures = outputs[k].cuts.empty() ? entry.failures + 1 : 0;
    entry.rest = entry.failures / 2;
  });

  for (std::size_t k = 0; k < outputs.size(); ++k) {
    node.charge(0, outputs[k].work);
    for (Cut& cut : outputs[k].cuts) {
      node.witness.check_cut(cut, node.cutoff(), name_of(separators_[k].technique));
      if (!pool_.contains(cut)) keep(std::move(cut));
    }
  }
}

bool Cutter::add_from_pool(Subproblem& node, std::span<const double> x, int most) {
  const std::int64_t before = pool_.work();
  const std::vector<const Cut*> chosen = pool_.select(x, most);
  node.charge(0, pool_.work() - before);
  node.relaxation.add_cuts(chosen);
  if (node.environment.shares_learning()) unshared.insert(unshared.end(), chosen.begin(), chosen.end());
  return !chosen.empty();
}

bool Cutter::add_from_hidden(Subproblem& node, std::span<const double> x, bool integral) {
  if (!node.checker.has_hidden()) return false;
  const auto call = node.statistics.call(Technique::hidden_cuts);
  auto [cuts, solutions] = node.checker.ask_hidden(x, integral);
  for (std::vector<double>& point : solutions) node.try_task_point(std::move(point));
  std::vector<const Cut*> violated;
  for (Cut& cut : cuts) {
    node.witness.check_cut(cut, node.cutoff(), name_of(Technique::hidden_cuts));
    if (cut.violation(x) > node.environment.options.feasibility_tolerance) {
      violated.push_back(keep(std::move(cut)));
    } else if (cut.size() > 0 && !pool_.contains(cut)) {
      keep(std::move(cut));
    }
  }
  node.relaxation.add_cuts(violated);
  if (node.environment.shares_learning()) unshared.insert(unshared.end(), violated.begin(), violated.end());
  call.count(std::ssize(violated));
  return !violated.empty();
}

}  // namespace bw::mip
