#include "bb/mip/root/root.hpp"

#include "bb/mip/curvature/diagonal_shift.hpp"
#include "bb/mip/curvature/lattice_search.hpp"
#include "bb/mip/heuristics/feasibility_jump.hpp"
#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/heuristics/start.hpp"
#include "bb/mip/heuristics/sub_search.hpp"
#include "bb/mip/memory_needs.hpp"
#include "bb/mip/tasks.hpp"
#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

constexpr double restart_share = 0.2;
constexpr int most_cut_rounds = 100;
constexpr int most_hidden_rounds = 300;
constexpr int oldest_slack_cut = 2;
// A round makes progress if it adds this share of what cuts have gained so far, or twice this share of the
// gap.
constexpr double progress_share = 0.008;
constexpr int stalling_rounds = 4;
// Degenerate relaxations may need several rounds before the bound moves at all.
constexpr int first_stalling_rounds = 6;
constexpr double share_for_dense_cuts = 0.15;

}  // namespace

Root::Root(const Run& run, TreeModel& model, RootIncumbent& incumbent, MipOutcome& totals, bool is_first)
    : model_(model),
      incumbent_(incumbent),
      totals_(totals),
      is_first_(is_first),
      environment_(run, model),
      node_(environment_, environment_.make_relaxation(), {}, 0),
      cutter_(environment_) {
  node_.connect(&incumbent);
  for (int j = 0; j < model.problem.variables(); ++j) was_fixed_.push_back(node_.domain.is_fixed(j));
}

std::optional<Status> Root::process(const RowBatch& hidden_rows) {
  if (probe() && solve_first_relaxation(hidden_rows) && search_as_lattice() && reformulate() && cut() &&
      search_heuristically())
    drop_idle_cuts();
  if (!end_) store();
  if (end_ && is_pruned(*end_)) node_.witness.expect(false, node_.cutoff(), "the root node");
  totals_.iterations += node_.iterations();
  totals_.work += node_.work();
  node_.statistics.add_to(totals_.statistics);
  return end_;
}

bool Root::end(Status status) {
  end_ = status;
  return false;
}

std::int64_t Root::iterations_left() const {
  const Options& options = environment_.options;
  if (options.iteration_limit == unlimited) return options.node_iteration_limit;
  return std::clamp<std::int64_t>(options.iteration_limit - totals_.iterations - node_.iterations(), 0,
                                  options.node_iteration_limit);
}

bool Root::within_limits() {
  const Options& options = environment_.options;
  if (model_.bound >= node_.cutoff()) return end(Status::cutoff);
  if (const std::optional<Status> reached = environment_.context.limits.reached()) return end(*reached);
  if (incumbent_.improvements() >= options.solution_limit) return end(Status::solution_limit);
  if (options.node_limit == 0) return end(Status::node_limit);
  if (totals_.work + node_.work() > options.work_limit) return end(Status::work_limit);
  if (totals_.iterations + node_.iterations() > options.iteration_limit) return end(Status::iteration_limit);
  return true;
}

bool Root::probe() {
  Domain& domain = node_.domain;
  if (!domain.propagate()) return end(Status::infeasible);
  domain.commit();
  if (cutter_.has_separators() && !environment_.context.limits.reached()) {
    const auto call = node_.statistics.call(Technique::root_probing);
    environment_.implications = find_implications(domain, environment_.options.probing && !domain.is_idle(),
                                                  environment_.context.limits);
    call.count(environment_.implications.fixings);
  }
  node_.witness.expect(node_.witness.lies_in(domain), node_.cutoff(), "probing at the root");
  if (domain.is_infeasible()) return end(Status::infeasible);
  if (is_first_) use_start(node_);
  return within_limits();
}

bool Root::solve_first_relaxation(const RowBatch& hidden_rows) {
  const Options& options = environment_.options;
  std::vector<const Cut*> first_cuts;
  for (Cut& cut : node_.checker.to_cuts(hidden_rows)) first_cuts.push_back(cutter_.keep(std::move(cut)));
  node_.relaxation.add_cuts(first_cuts);

  const bool jumps = options.feasibility_jump && options.heuristic_effort > 0 && environment_.nesting == 0 &&
                     environment_.structure.linear_objective && !incumbent_.incumbent();
  JumpResult jump;
  Status status = Status::optimal;
  run_tasks(jumps ? 2 : 1, is_large(), [&](int task) {
    if (task == 0) {
      status = node_.solve_with_proof(iterations_left());
      return;
    }
    const auto call = node_.statistics.call(Technique::feasibility_jump);
    const double work = options.heuristic_effort * std::min(2000.0 * model_.problem.a.nonzeros(), 1e8);
    jump = jump_to_feasibility(environment_.structure, {}, static_cast<std::int64_t>(work), options.seed,
                               environment_.context.limits);
    call.count(jump.point ? 1 : 0);
  });
  node_.charge(0, jump.work);
  if (jump.point) node_.try_point(*jump.point);
  if (!accept(status)) return false;

  if (is_first_) {
    const double objective = environment_.task.sign * node_.relaxation.objective();
    environment_.context.log.print(LogLevel::progress,
                                   "Root relaxation {:.10g} after {} iterations, at {:.2f} s", objective,
                                   node_.iterations(), environment_.context.limits.elapsed());
    if (environment_.callbacks.on_root) {
      const std::vector<double> point = model_.restore(node_.relaxation.x());
      environment_.callbacks.on_root({std::span(point).first(environment_.task.model_variables), objective});
    }
  }
  if (options.rounding && options.heuristic_effort > 0)
    run_heuristic(*make_rounding(), Technique::rounding, node_, 100'000'000);
  if (!reoptimise()) return false;
  // With far more variables than rows, a good solution fixes most of them and spares the cuts their work.
  const bool is_wide = model_.problem.variables() > 5 * model_.problem.rows() + 500;
  if (!is_wide || options.heuristic_effort == 0 || !options.rens || environment_.nesting > 0 ||
      fractionals_.empty() || wants_restart() || !repays_sub_searches(environment_))
    return true;
  run_heuristic(*make_rens(), Technique::rens, node_, 100'000'000 + 3 * node_.work());
  return reoptimise();
}

// An unbounded or failed relaxation is left to the tree, which knows how to settle one.
bool Root::accept(Status status) {
  is_solved_ = status == Status::optimal;
  if (status == Status::unbounded || status == Status::numerical_failure ||
      status == Status::evaluation_error)
    return false;
  if (!is_solved_) return end(status);
  if (environment_.task.exact)
    node_.witness.check_bound(node_.relaxation.bound(), node_.cutoff(), "the root relaxation");
  model_.bound = std::max(model_.bound, node_.relaxation.bound());
  return true;
}

// Applies what the cutoff and the learnt conflicts imply, and solves again until nothing changes.
bool Root::reoptimise() {
  Domain& domain = node_.domain;
  for (int pass = 0; pass < 10; ++pass) {
    if (!accept(node_.solve_with_proof(iterations_left()))) return false;
    node_.find_fractionals(fractionals_);
    if (fractionals_.empty()) node_.try_point(node_.relaxation.x());
    if (!within_limits()) return false;
    std::vector<BoundChange> fixings;
    node_.fix_by_reduced_costs(fixings);
    for (const BoundChange& change : std::exchange(node_.global_changes, {})) domain.tighten(change);
    if (!node_.propagate()) return end(Status::cutoff);
    node_.witness.expect(node_.witness.lies_in(domain), node_.cutoff(), "bound tightening at the root");
    if (domain.position() == 0) return true;
    domain.commit();
  }
  return accept(node_.solve_with_proof(iterations_left()));
}

bool Root::search_as_lattice() {
  if (!environment_.options.lattice_search) return true;
  const double bound = search_lattice(node_, environment_.options.work_limit - totals_.work - node_.work());
  if (bound == infinity) return end(Status::cutoff);
  model_.bound = std::max(model_.bound, bound);
  return within_limits();
}

bool Root::reformulate() {
  const Options& options = environment_.options;
  if (is_first_ && environment_.nesting == 0 && options.diagonal_shift) reformulated_ = shift_diagonal(node_);
  return !reformulated_;
}

bool Root::cut_round(int round, bool with_separators) {
  const Problem& problem = model_.problem;
  const bool separates = with_separators && cutter_.has_separators() && !fractionals_.empty() &&
                         problem.rows() + node_.relaxation.cuts().size() > 0 &&
                         round < most_cut_rounds * environment_.options.cut_effort;
  if (separates)
    cutter_.generate(node_, 500'000 + 150 * static_cast<std::int64_t>(problem.a.nonzeros()), is_large());
  const std::vector<double> x(node_.relaxation.x().begin(), node_.relaxation.x().end());
  const bool from_pool = cutter_.add_from_pool(node_, x, 200 + problem.rows() / 4);
  return cutter_.add_from_hidden(node_, x, fractionals_.empty()) || from_pool;
}

bool Root::cut_until_stalled(bool with_separators) {
  if (wants_restart()) return true;
  const double bound_before = node_.relaxation.objective();
  const std::size_t first_fractionals = fractionals_.size();
  const std::int64_t work_before = node_.work();
  const double allowance = environment_.options.cut_effort * (1e9 + 10.0 * static_cast<double>(work_before));
  const bool has_hidden = node_.checker.has_hidden();
  double reference = bound_before;
  for (int stalls = 0, rounds = 0;
       stalls < (reference > first_bound_ ? stalling_rounds : first_stalling_rounds) &&
       rounds < most_hidden_rounds && cut_round(rounds, with_separators);
       ++rounds) {
    ++rounds_;
    if (!reoptimise()) return false;
    node_.relaxation.age_cuts();
    node_.relaxation.remove_cuts(oldest_slack_cut);
    if (!accept(node_.solve_with_proof(iterations_left()))) return false;
    const double bound = node_.relaxation.objective();
    const double needed =
        std::max(progress_share * std::min(bound - first_bound_, 2 * (node_.cutoff() - bound)),
                 relative(proof_margin, bound));
    const bool progress =
        bound - reference > needed || fractionals_.size() < first_fractionals / (2 + rounds);
    if (progress) reference = bound;
    stalls = progress ? 0 : stalls + 1;
    if (wants_restart() || (!has_hidden && static_cast<double>(node_.work() - work_before) > allowance))
      break;
  }
  cut_gain_ = node_.relaxation.objective() - bound_before;
  return true;
}

// Hidden constraints come first, since cuts from a relaxation that lacks them are weak.
bool Root::cut() {
  first_bound_ = node_.relaxation.objective();
  if (node_.checker.has_hidden() && !cut_until_stalled(false)) return false;
  if (!cut_until_stalled(true)) return false;
  if (rounds_ == 0 || node_.relaxation.cuts().empty()) return true;
  node_.relaxation.age_cuts();
  node_.relaxation.remove_cuts(0);
  environment_.context.log.print(LogLevel::progress,
                                 "Root bound {:.10g} with {} cuts after {} rounds, at {:.2f} s",
                                 environment_.task.sign * model_.bound, node_.relaxation.cuts().size(),
                                 rounds_, environment_.context.limits.elapsed());
  return reoptimise() && drop_idle_cuts();
}

// Without hidden constraints, store() drops the whole relaxation instead.
bool Root::drop_idle_cuts() {
  if (!node_.checker.has_hidden() || cuts_pay()) return true;
  node_.relaxation.keep_only_hidden_rows();
  return reoptimise();
}

// Each task has its own copy of the incumbent, and while it runs one of the root node.
void Root::run_heuristic_tasks(std::span<const Technique> techniques, std::int64_t work_limit) {
  struct Effort {
    std::int64_t iterations = 0;
    std::int64_t work = 0;
    Statistics statistics;
  };
  const int count = static_cast<int>(techniques.size());
  const auto has_room_for = [&](int copies) {
    return environment_.context.limits.has_room_for(copies * bytes_of_subproblem(model_.problem));
  };
  if (!has_room_for(1)) return;
  std::vector<Effort> efforts(count);
  std::vector<RootIncumbent> incumbents(count, incumbent_.quiet_copy());
  run_tasks(count, is_large() && has_room_for(count), [&](int k) {
    const std::unique_ptr<Subproblem> copy = node_.copy_of_root(k + 1 + incumbent_.improvements());
    copy->connect(&incumbents[k]);
    const std::unique_ptr<Heuristic> heuristic = techniques[k] == Technique::diving ? make_diving(k)
                                                 : techniques[k] == Technique::rens ? make_rens()
                                                                                    : make_rins();
    if (copy->solve() == Status::optimal) run_heuristic(*heuristic, techniques[k], *copy, work_limit);
    efforts[k] = {copy->iterations(), copy->work(), copy->statistics};
  });
  for (int k = 0; k < count; ++k) {
    incumbent_.merge(incumbents[k]);
    node_.charge(efforts[k].iterations, efforts[k].work);
    efforts[k].statistics.add_to(totals_.statistics);
  }
}

bool Root::search_heuristically() {
  const Options& options = environment_.options;
  if (options.heuristic_effort == 0 || fractionals_.empty() || wants_restart()) return true;
  const auto work_limit =
      static_cast<std::int64_t>(options.heuristic_effort * (2e7 + static_cast<double>(node_.work())));
  // A problem whose relaxations are this cheap is sooner finished by its tree.
  const bool worth_searches = environment_.nesting == 0 && repays_sub_searches(environment_) &&
                              node_.work() > 3'000'000 && environment_.structure.linear_objective;
  std::vector<Technique> techniques;
  if (options.diving) techniques.assign(worth_searches ? 2 : 1, Technique::diving);
  if (options.rens && worth_searches) techniques.push_back(Technique::rens);
  run_heuristic_tasks(techniques, work_limit);
  if (!reoptimise()) return false;
  if (!options.rins || !worth_searches || !incumbent_.incumbent() || wants_restart()) return true;
  run_heuristic(*make_rins(), Technique::rins, node_, work_limit);
  return reoptimise();
}

bool Root::wants_restart() const {
  if (reformulated_) return true;
  const Options& options = environment_.options;
  if (!options.restarts || !options.presolve || environment_.task.make_relaxation ||
      !environment_.structure.linear_objective)
    return false;
  const std::vector<int>& integers = environment_.structure.integers;
  // Variables that presolve must keep stay in the problem when fixed, and would ask again for ever.
  const auto newly_fixed =
      std::ranges::count_if(integers, [&](int j) { return node_.domain.is_fixed(j) && !was_fixed_[j]; });
  return newly_fixed > 0 &&
         static_cast<double>(newly_fixed) >= restart_share * static_cast<double>(integers.size());
}

void Root::store() {
  Problem& problem = model_.problem;
  NodeRelaxation& relaxation = node_.relaxation;
  relaxation.synchronise();
  if (reformulated_) problem = *reformulated_;
  if (!node_.witness.lies_in(node_.domain)) model_.witness.clear();
  for (int j = 0; j < problem.variables(); ++j) {
    if (!problem.integer[j] && !node_.domain.is_fixed(j)) continue;
    problem.lower[j] = node_.domain.lower(j);
    problem.upper[j] = node_.domain.upper(j);
  }
  model_.cuts.clear();
  model_.states.clear();
  model_.separates_in_tree = cuts_pay();
  if (!keeps_relaxation()) return;
  for (const Cut* cut : relaxation.cuts()) model_.cuts.push_back(*cut);
  if (is_solved_)
    model_.states.assign(relaxation.solver().states().begin(), relaxation.solver().states().end());
}

// The denser the cuts are beside the rows, the more of the gap they must close to be worth their cost at
// every node.
bool Root::cuts_pay() const {
  if (!is_solved_ || cut_gain_ <= relative(proof_margin, model_.bound)) return false;
  double nonzeros = 0;
  for (const Cut* cut : node_.relaxation.cuts()) nonzeros += cut->is_hidden_row ? 0 : cut->size();
  const double gap = node_.cutoff() - model_.bound;
  return gap == infinity || cut_gain_ >= share_for_dense_cuts * gap *
                                             std::min(1.0, nonzeros / (1 + model_.problem.a.nonzeros()));
}

bool Root::keeps_relaxation() const {
  return node_.relaxation.cuts().empty() || node_.checker.has_hidden() || cuts_pay();
}

TreeHints Root::hints() {
  return {keeps_relaxation() ? node_.relaxation.solver().clone() : nullptr,
          std::move(environment_.implications)};
}

}  // namespace bw::mip
