#include "bb/mip/root/root.hpp"

#include "bb/mip/curvature/diagonal_shift.hpp"
#include "bb/mip/curvature/lattice_search.hpp"
#include "bb/mip/heuristics/start.hpp"
#include "bb/mip/moves/weighted_search.hpp"
#include "bb/mip/problem/memory_needs.hpp"
#include "bb/mip/root/root_heuristics.hpp"
#include "bb/mip/symmetry/leaders.hpp"
#include "lp/cold_solve.hpp"

namespace bw::mip {
namespace {

// Feasibility jump mostly succeeds within a few hundred passes over the matrix, or not at all.
constexpr double jump_work_per_nonzero = 2000;
constexpr double most_jump_work = 1e8;
// With fewer rows, the dual simplex method ends before another could pay for the handing over of its basis.
constexpr int least_rows_for_a_race = 2000;

}  // namespace

Root::Root(const Run& run, TreeModel& model, RootIncumbent& incumbent, MipOutcome& totals, bool is_first)
    : is_first_(is_first),
      root_(run, model, incumbent, totals),
      environment_(root_.environment),
      node_(root_.node),
      cuts_(root_) {}

std::optional<Status> Root::process(const Facts& known,
                                    std::span<const HeuristicSchedule::Account> accounts) {
  learnt_ = {.generation = root_.model.generation(), .conflicts = known.conflicts, .history = known.history};
  node_.keep_news();
  node_.adopt(known);
  cuts_.start_with(known.cuts);
  if (is_first_) cuts_.start_with(shared(node_.handlers.to_cuts(environment_.task.first_cuts)));
  if (!is_first_) root_.heuristics->take_over(accounts, node_);

  // A start may make the jump needless, and is best completed within the bounds that probing leaves.
  const bool awaits_start = is_first_ && has_start(environment_.task);
  if (!awaits_start) jump_to_a_point();
  probe();
  if (awaits_start && root_.is_open()) jump_to_a_point();
  if (root_.is_open()) use_symmetry();
  if (root_.is_open()) solve_first_relaxation();
  run_root_heuristics(root_, RootStage::first_relaxation);
  run_root_heuristics(root_, RootStage::wide_relaxation);
  if (root_.is_open()) search_as_lattice();
  if (root_.is_open()) reformulate();
  if (root_.is_open()) cuts_.run();
  run_root_heuristics(root_, RootStage::after_cuts);
  run_root_heuristics(root_, RootStage::last);
  cuts_.drop_idle_cuts();

  const std::optional<Status> end = root_.end();
  if (!end) write_model();
  if (end && is_pruned(*end)) node_.debug.expect(false, node_.cutoff(), "the root node");
  root_.totals.iterations += node_.iterations();
  root_.totals.work += node_.work();
  node_.statistics.add_to(root_.totals.statistics);
  return end;
}

void Root::probe() {
  Domain& domain = node_.domain;
  const Limits& limits = environment_.context.limits;
  for (const BoundChange& change : std::exchange(node_.learner.global_changes, {})) domain.tighten(change);
  if (!domain.propagate()) return root_.end_with(Status::infeasible);
  domain.commit();
  if (cuts_.has_separators() && !limits.reached()) {
    const auto call = node_.statistics.call("root probing");
    environment_.implications =
        find_implications(domain, environment_.options.probing && !domain.is_idle(), limits);
    call.count(environment_.implications.fixings);
  }
  node_.debug.expect(node_.debug.lies_in(domain), node_.cutoff(), "probing at the root");
  if (domain.is_infeasible()) return root_.end_with(Status::infeasible);
  if (is_first_) use_start(node_);
  root_.check_limits();
}

// The problem still has its own bounds here. Those that the root derives need not be symmetric.
void Root::use_symmetry() {
  const Stopwatch clock;
  std::int64_t work = 0;
  std::vector<Permutation> permutations = environment_.find_symmetries(work);
  node_.charge(0, work);
  if (permutations.empty()) return;
  const std::size_t found = permutations.size();
  const int leaders = fix_leaders(permutations, node_.domain, node_.debug);
  environment_.symmetries = Symmetries(permutations, environment_.problem().variables());
  node_.statistics.count("symmetry", static_cast<std::int64_t>(found), clock.seconds());
  environment_.context.log.print(LogLevel::progress,
                                 "Symmetry: {} permutations, {} left after fixing {} binaries", found,
                                 permutations.size(), leaders);
  if (node_.domain.is_infeasible()) root_.end_with(Status::infeasible);
}

// A large LP goes to whichever method suits it. The relaxation then only confirms the basis.
void Root::find_first_basis() {
  const Problem& problem = environment_.problem();
  const bool is_asked_for = environment_.options.lp_method != LpMethod::automatic;
  if (!environment_.structure.linear_objective || environment_.options.lp_method == LpMethod::dual ||
      (!is_asked_for && problem.rows() < least_rows_for_a_race) ||
      !environment_.context.limits.has_room_for(bytes_of_root(problem)))
    return;
  Options options = environment_.options;
  options.iteration_limit = root_.iterations_left();
  node_.relaxation.synchronise();
  std::int64_t charged = 0;
  const auto interlude = [&](std::int64_t work) {
    node_.charge(0, std::max<std::int64_t>(work - charged, 0));
    charged = std::max(charged, work);
    return root_.interrupt_for_heuristics();
  };
  const Solution solution = lp::find_optimal_basis(node_.relaxation.current_problem(), options,
                                                   environment_.context, environment_.threads, interlude);
  node_.charge(solution.iterations, std::max<std::int64_t>(solution.work - charged, 0));
  if (!solution.states.empty()) node_.relaxation.solver().set_states(solution.states);
}

void Root::jump_to_a_point() {
  const Options& options = environment_.options;
  if (!options.feasibility_jump || options.heuristic_effort == 0 || environment_.nesting > 0 ||
      !environment_.structure.linear_objective || root_.incumbent.has_point())
    return;
  const auto call = node_.statistics.call("feasibility jump");
  const double work = options.heuristic_effort *
                      std::min(jump_work_per_nonzero * environment_.problem().a.nonzeros(), most_jump_work);
  WeightedSearch search(environment_.structure, {}, options.seed);
  const auto point = search.run(WeightedSearch::Goal::first_point, infinity, static_cast<std::int64_t>(work),
                                environment_.context.limits);
  call.count(point ? 1 : 0);
  node_.charge(0, search.work());
  if (point) node_.try_point(*point);
}

void Root::solve_first_relaxation() {
  if (root_.interrupt_for_heuristics()) return;
  find_first_basis();
  root_.solve();
  if (is_first_ && root_.is_open()) report_first_relaxation();
}

void Root::report_first_relaxation() const {
  const double objective = environment_.task.sign * node_.relaxation.objective();
  const Context& context = environment_.context;
  context.log.print(LogLevel::progress, "Root relaxation {:.10g} after {} iterations, at {:.2f} s", objective,
                    node_.iterations(), context.limits.elapsed());
  if (!environment_.callbacks.on_root) return;
  const std::vector<double> point = root_.model.restore(node_.relaxation.x());
  environment_.callbacks.on_root({std::span(point).first(environment_.task.model_variables), objective});
}

void Root::search_as_lattice() {
  if (!environment_.options.lattice_search) return;
  const double bound =
      search_lattice(node_, environment_.options.work_limit - root_.totals.work - node_.work());
  if (bound == infinity) return root_.end_with(Status::cutoff);
  root_.model.bound = std::max(root_.model.bound, bound);
  root_.check_limits();
}

void Root::reformulate() {
  if (is_first_ && environment_.nesting == 0 && environment_.options.diagonal_shift)
    reformulated_ = shift_diagonal(node_);
  if (reformulated_) root_.leave();
}

void Root::write_model() {
  TreeModel& model = root_.model;
  Problem& problem = model.problem;
  NodeRelaxation& relaxation = node_.relaxation;
  relaxation.synchronise();
  if (reformulated_) problem = *reformulated_;
  if (!node_.debug.lies_in(node_.domain)) model.debug_point.clear();
  for (int j = 0; j < problem.variables(); ++j) {
    if (!relaxation.follows_domain(j)) continue;
    problem.lower[j] = node_.domain.lower(j);
    problem.upper[j] = node_.domain.upper(j);
  }
  model.cuts.clear();
  model.states.clear();
  model.separates_in_tree = cuts_.cuts_pay();
  if (!cuts_.keeps_relaxation()) return;
  model.cuts.assign(relaxation.cuts().begin(), relaxation.cuts().end());
  if (root_.is_solved())
    model.states.assign(relaxation.solver().states().begin(), relaxation.solver().states().end());
}

Facts Root::take_facts() {
  Facts facts = std::move(learnt_);
  facts.append(node_.take_news());
  facts.bounds = std::move(node_.learner.global_changes);  // The others are in the model.
  facts.cuts.assign(node_.relaxation.cuts().begin(), node_.relaxation.cuts().end());
  return facts;
}

TreeHints Root::take_hints() {
  TreeHints hints{cuts_.keeps_relaxation() ? node_.relaxation.solver().clone() : nullptr,
                  std::move(environment_.implications), environment_.symmetries, take_facts()};
  hints.gain_of_cuts = cuts_.gain();
  hints.heuristics = root_.heuristics;
  hints.heuristics_clock = root_.heuristics->own_work(node_);
  hints.facts.cuts.clear();  // Those that pay are in the model.
  return hints;
}

}  // namespace bw::mip
