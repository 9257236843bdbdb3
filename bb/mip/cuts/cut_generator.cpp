#include "bb/mip/cuts/cut_generator.hpp"

#include "bb/mip/basics/tasks.hpp"

namespace bw::mip {
namespace {

constexpr std::string_view handler_cuts = "lazy and tangent cuts";
// Setting up the separators' input, by the variables and by the nonzeros.
constexpr Work work_of_input_bounds{0, 30};
constexpr Work work_of_input_rows{0, 2};
// A separator sits out one round for each so many in a row that found nothing.
constexpr int failures_per_rest = 2;

}  // namespace

CutGenerator::CutGenerator(Subproblem& node) : node_(node) {
  const Environment& environment = node.environment;
  if (environment.options.cut_effort == 0 || environment.is_opaque()) return;
  for (const SeparatorKind* kind : {
#define BW_SEPARATOR(kind) &(kind),
#include "bb/mip/cuts/separators.def"
#undef BW_SEPARATOR
       }) {
    const bool is_on = kind->flag == nullptr || environment.options.*kind->flag;
    if (is_on && (!kind->reads_basis || environment.structure.linear_objective))
      separators_.push_back({kind, kind->make()});
  }
}

void CutGenerator::generate(std::int64_t work_limit, bool parallel) {
  // One separator uses the relaxation's factors while the others run, so the input holds its own point.
  SeparationInput input(node_.domain, node_.environment.implications, node_.relaxation.cuts(),
                        node_.relaxation.x());
  input.relaxation = &node_.relaxation.solver();
  const std::span<const double> prices = input.relaxation->multipliers().subspan(input.n, input.model_rows);
  input.row_multipliers.assign(prices.begin(), prices.end());
  node_.charge(0,
               work_of_input_bounds.of(input.n) + work_of_input_rows.of(input.structure.by_row.nonzeros()));

  std::vector<SeparationOutput> outputs(separators_.size(), {{}, 0, work_limit});
  std::vector<double> seconds(separators_.size());
  run_tasks(static_cast<int>(separators_.size()), parallel, [&](int k) {
    if (separators_[k].rest > 0) return;
    const Stopwatch clock;
    separators_[k].separator->separate(input, outputs[k]);
    seconds[k] = clock.seconds();
  });

  for (std::size_t k = 0; k < outputs.size(); ++k) {
    Entry& entry = separators_[k];
    if (entry.rest > 0) {
      --entry.rest;
      continue;
    }
    entry.failures = outputs[k].cuts.empty() ? entry.failures + 1 : 0;
    entry.rest = entry.failures / failures_per_rest;
    node_.statistics.count(entry.kind->name, std::ssize(outputs[k].cuts), seconds[k]);
    node_.charge(0, outputs[k].work);
    for (Cut& cut : outputs[k].cuts) {
      node_.debug.check_cut(cut, node_.cutoff(), entry.kind->name);
      pool_.add(std::make_shared<const Cut>(std::move(cut)));
    }
  }
}

void CutGenerator::add_to_relaxation(std::span<const CutPointer> cuts) {
  node_.relaxation.add_cuts(cuts);
  if (keeps_news_) news_.insert(news_.end(), cuts.begin(), cuts.end());
}

bool CutGenerator::add_from_pool(std::span<const double> x, int most) {
  const std::int64_t before = pool_.work();
  const std::vector<CutPointer> chosen = pool_.select(x, most);
  node_.charge(0, pool_.work() - before);
  add_to_relaxation(chosen);
  return !chosen.empty();
}

// Returns how many cuts went into the relaxation.
int CutGenerator::take_from_handlers(HandlerSet::Answers& answers, std::span<const double> x) {
  for (std::vector<double>& point : answers.solutions) node_.try_task_point(std::move(point));
  const bool is_at_root = node_.domain.position() == 0 && node_.relaxation.local_rows().empty();
  std::vector<CutPointer> global;
  std::vector<CutPointer> local;
  for (Cut& found : answers.cuts) {
    if (found.scope == Scope::node && is_at_root) found.scope = Scope::improving;
    node_.debug.check_cut(found, node_.cutoff(), handler_cuts);
    const bool is_violated = found.violation(x) > node_.environment.options.feasibility_tolerance;
    const auto cut = std::make_shared<const Cut>(std::move(found));
    if (is_violated) (cut->scope == Scope::node ? local : global).push_back(cut);
    if (cut->scope != Scope::node && cut->size() > 0) pool_.add(cut);
  }
  add_to_relaxation(global);
  node_.relaxation.add_local_rows(local);
  return static_cast<int>(global.size() + local.size());
}

bool CutGenerator::separate_by_handlers(std::span<const double> x) {
  if (node_.handlers.empty()) return false;
  const auto call = node_.statistics.call(handler_cuts);
  HandlerSet::Answers answers = node_.handlers.separate(x);
  const int added = take_from_handlers(answers, x);
  call.count(added);
  return added > 0;
}

CutGenerator::Enforcement CutGenerator::enforce(std::span<const double> x, bool may_add_cuts) {
  if (node_.handlers.empty()) return {};
  const auto call = node_.statistics.call(handler_cuts);
  HandlerSet::Answers answers = node_.handlers.enforce(x);
  if (!may_add_cuts) answers.cuts.clear();
  const int added = take_from_handlers(answers, x);
  call.count(added);
  return {added > 0, std::move(answers.disjunctions)};
}

}  // namespace bw::mip
