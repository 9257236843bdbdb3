#include "bb/mip/root/cut_loop.hpp"

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"

namespace bw::mip {
namespace {

// Late rounds give dense, nearly parallel cuts. Those of handlers stand for constraints, and may go on
// longer.
constexpr int most_separator_rounds = 100;
constexpr int most_rounds = 300;
constexpr int oldest_slack_cut = 2;
// A round makes progress if it adds this share of what cuts have gained so far, or twice this share of the
// gap.
constexpr double progress_share = 0.008;
constexpr int stalling_rounds = 4;
// Degenerate relaxations may need several rounds before the bound moves at all.
constexpr int first_stalling_rounds = 6;
// The share of the gap that cuts must close if they are as dense as the rows.
constexpr double share_for_dense_cuts = 0.15;

constexpr Work budget_of_a_separator{500'000, 150};    // By the nonzeros.
constexpr Work budget_of_the_loop{1'000'000'000, 10};  // By the work before it.
constexpr double share_in_a_sub_search = 0.08;         // Of its limit, which is meant for finding points.
// More cuts at once would slow the next solve by more than they save rounds.
constexpr int least_cuts_in_a_round = 200;
constexpr int rows_per_cut_in_a_round = 4;

}  // namespace

void CutLoop::start_with(std::span<const CutPointer> cuts) {
  std::vector<CutPointer> rows;
  for (const CutPointer& cut : cuts) {
    root_.node.debug.check_cut(*cut, root_.node.cutoff(), "a cut from before the restart");
    if (cut->is_from_handler) {
      rows.push_back(cut);
    } else {
      generator_.pool().add(cut);
    }
  }
  root_.node.relaxation.add_cuts(rows);
}

// Returns whether it added any.
bool CutLoop::add_cuts(int round, Source source) {
  const Problem& problem = root_.model.problem;
  const NodeRelaxation& relaxation = root_.node.relaxation;
  if (source == Source::all && has_separators() && !root_.has_whole_integers() &&
      problem.rows() + relaxation.cuts().size() > 0 &&
      round < most_separator_rounds * root_.environment.options.cut_effort)
    generator_.generate(budget_of_a_separator.of(problem.a.nonzeros()), root_.repays_threads());
  const std::vector<double> x(relaxation.x().begin(), relaxation.x().end());
  const bool from_pool =
      generator_.add_from_pool(x, least_cuts_in_a_round + problem.rows() / rows_per_cut_in_a_round);
  const bool from_handlers =
      root_.infeasibilities() == 0 ? generator_.enforce(x).added_cuts : generator_.separate_by_handlers(x);
  return from_pool || from_handlers;
}

void CutLoop::cut_until_stalled(Source source) {
  if (!root_.is_open() || root_.wants_restart()) return;
  Subproblem& node = root_.node;
  const double bound_before = node.relaxation.objective();
  const std::size_t first_infeasibilities = root_.infeasibilities();
  const std::int64_t work_before = root_.own_work();
  const Options& options = root_.environment.options;
  double allowance = options.cut_effort * static_cast<double>(budget_of_the_loop.of(work_before));
  if (root_.environment.nesting > 0)
    allowance = std::min(allowance, share_in_a_sub_search * static_cast<double>(options.work_limit));
  double reference = bound_before;
  int stalls = 0;
  for (int round = 0; round < most_rounds; ++round) {
    if (stalls >= (reference > first_bound_ ? stalling_rounds : first_stalling_rounds)) break;
    const bool added = add_cuts(round, source);
    if (!added) break;
    ++rounds_;
    root_.reoptimise();
    if (!root_.is_open()) return;
    node.relaxation.age_cuts();
    node.relaxation.remove_cuts(oldest_slack_cut);
    root_.solve();
    root_.run_due_heuristics();
    if (!root_.is_open()) return;

    const double bound = node.relaxation.objective();
    const double needed =
        std::max(progress_share * std::min(bound - first_bound_, 2 * (node.cutoff() - bound)),
                 relative(least_progress, bound));
    const bool progress =
        bound - reference > needed || root_.infeasibilities() < first_infeasibilities / (2 + round);
    if (progress) reference = bound;
    stalls = progress ? 0 : stalls + 1;
    const bool is_spent = !node.relaxation.has_constraint_cuts() &&
                          static_cast<double>(root_.own_work() - work_before) > allowance;
    if (is_spent || root_.wants_restart()) break;
  }
  gain_ = node.relaxation.objective() - bound_before;
}

void CutLoop::run() {
  NodeRelaxation& relaxation = root_.node.relaxation;
  first_bound_ = relaxation.objective();
  // The handlers come first, since cuts from a relaxation that lacks their rows are weak.
  if (root_.environment.has_handlers()) cut_until_stalled(Source::handlers);
  cut_until_stalled(Source::all);
  if (!root_.is_open() || rounds_ == 0 || relaxation.cuts().empty()) return;
  relaxation.age_cuts();
  relaxation.remove_cuts(0);
  const Context& context = root_.environment.context;
  context.log.print(LogLevel::progress, "Root bound {:.10g} with {} cuts after {} rounds, at {:.2f} s",
                    root_.environment.task.sign * root_.model.bound, relaxation.cuts().size(), rounds_,
                    context.limits.elapsed());
  root_.reoptimise();
  drop_idle_cuts();
}

bool CutLoop::cuts_pay() const {
  const TreeModel& model = root_.model;
  if (!root_.is_solved() || gain_ <= relative(least_progress, model.bound)) return false;
  double nonzeros = 0;
  for (const CutPointer& cut : root_.node.relaxation.cuts())
    nonzeros += cut->is_from_handler ? 0 : cut->size();
  const double gap = root_.node.cutoff() - model.bound;
  return gap == infinity ||
         gain_ >= share_for_dense_cuts * gap * std::min(1.0, nonzeros / (1 + model.problem.a.nonzeros()));
}

void CutLoop::drop_idle_cuts() {
  if (!root_.is_open() || !root_.environment.has_handlers() || cuts_pay()) return;
  root_.node.relaxation.remove_strengthening_cuts();
  root_.reoptimise();
}

bool CutLoop::keeps_relaxation() const {
  return root_.node.relaxation.cuts().empty() || root_.environment.has_handlers() || cuts_pay();
}

}  // namespace bw::mip
