#include "bb/mip/heuristics/schedule.hpp"

#include "bb/mip/basics/tolerances.hpp"

namespace bw::mip {
namespace {

// Searches inside searches multiply their set-ups.
constexpr int deepest_nesting = 2;
// A root that ends within a tenth of a second can leave all else to the tree.
constexpr double work_of_a_long_root = 1e8;
// One call may take this much, and so many times its share of all work so far.
constexpr double least_call_work = 2e7;
constexpr double largest_overdraft = 4;
// A call that returns at once still counts as this much, or it would come at every node.
constexpr double least_counted_work = 1e4;
// One that was not ready is asked again when the work has grown by this share.
constexpr double share_between_questions = 0.01;
// Until there is a solution, all shares are this many times as large.
constexpr double urgency_without_solution = 3;
// Where the gap is this wide and the nodes are this slow, the tree will neither close the gap soon nor come
// upon solutions by itself. The shares then grow by up to so many times their size.
constexpr double wide_gap = 0.05;
constexpr double work_of_a_slow_node = 3e7;
constexpr double urgency_without_hope = 3;
// A tree that closes this share of itself while the work grows by half is on its way to a proof.
constexpr double growth_in_a_period = 1.5;
constexpr double closed_share_of_progress = 0.015;
constexpr double urgency_near_the_end = 0.3;
// A large gain pays for its own call and for this many more, so that a streak goes on at once.
constexpr double calls_earned_by_a_gain = 2;
// A young solve may well end before the dearer heuristics could pay. Their shares and streaks grow with its
// work, to their full size after about a second.
constexpr double work_of_a_grown_solve = 1e9;
constexpr double least_restraint = 0.3;
// Some fifty calls are remembered, but a success fades within a dozen.
constexpr double memory_of_calls = 0.98;
constexpr double memory_of_successes = 0.92;
// A call that takes more than this share of the work so far counts as several.
constexpr double share_of_a_usual_call = 0.1;
constexpr double most_weight_of_a_call = 4;
// What the option `emphasis` multiplies or divides the shares by.
constexpr double factor_of_emphasis = 4;

// The factor on a heuristic's share. It is about 1 at first, from a prior of one success in three calls, and
// runs from a floor, for one that never succeeds, to about 3.
double merit(double successes, double calls) {
  constexpr double floor = 0.05;
  constexpr double prior_calls = 3;
  return floor + prior_calls * (successes + 1) / (calls + prior_calls);
}

bool suits(Reach reach, const Environment& environment) {
  if (reach == Reach::any_node) return true;
  if (reach == Reach::sub_models)
    return environment.nesting < deepest_nesting && repays_sub_searches(environment);
  return environment.nesting == 0 && environment.structure.linear_objective &&
         !environment.structure.integers.empty();
}

double scale_of_shares(const Options& options) {
  const double factor = options.emphasis == Emphasis::points  ? factor_of_emphasis
                        : options.emphasis == Emphasis::proof ? 1 / factor_of_emphasis
                                                              : 1;
  return factor * options.heuristic_effort;
}

}  // namespace

std::vector<const HeuristicKind*> usable_heuristics(const Environment& environment) {
  const Options& options = environment.options;
  if (options.heuristic_effort == 0) return {};
  std::vector<const HeuristicKind*> kinds = {
#define BW_HEURISTIC(kind) &(kind),
#include "bb/mip/heuristics/heuristics.def"
#undef BW_HEURISTIC
  };
  std::erase_if(kinds, [&](const HeuristicKind* kind) {
    return (kind->flag && !(options.*kind->flag)) || !suits(kind->reach, environment);
  });
  return kinds;
}

void run_heuristic(Heuristic& heuristic, const HeuristicKind& kind, HeuristicView& view,
                   std::int64_t work_limit) {
  const auto call = view.statistics().call(kind.name);
  const std::int64_t before = view.solutions_found();
  heuristic.run(view, work_limit);
  call.count(view.solutions_found() - before);
}

HeuristicSchedule::HeuristicSchedule(const Environment& environment, bool is_first_worker)
    : scale_(scale_of_shares(environment.options)) {
  for (const HeuristicKind* kind : usable_heuristics(environment)) {
    if (kind->share == 0 || (kind->reach == Reach::first_worker && !is_first_worker)) continue;
    const auto wait = static_cast<double>(kind->wait.of(environment.problem().a.nonzeros()));
    entries_.push_back({{kind}, kind->make(0), kind->share * scale_, wait / scale_});
  }
}

void HeuristicSchedule::move_to(const Subproblem& node, double earlier_work) {
  offset_ = earlier_work - static_cast<double>(node.work());
}

void HeuristicSchedule::take_over(std::span<const Account> accounts, const Subproblem& node) {
  for (Entry& entry : entries_) {
    entry.next_work = std::max(entry.next_work, own_work(node));
    const auto account = std::ranges::find(accounts, entry.kind, &Account::kind);
    if (account != accounts.end()) static_cast<Account&>(entry) = *account;
  }
}

void HeuristicSchedule::count_leaf(const Subproblem& node, int depth) {
  closed_share_ += std::ldexp(1.0, -depth);
  if (own_work(node) < end_of_period_) return;
  last_closed_share_ = std::exchange(closed_share_, 0);
  end_of_period_ = growth_in_a_period * own_work(node);
}

bool HeuristicSchedule::is_due_at_root(const Subproblem& node) const {
  return node.environment.nesting == 0 && scale_ * own_work(node) >= work_of_a_long_root;
}

bool HeuristicSchedule::run_due(Subproblem& node, RelaxationState state) {
  if (state == RelaxationState::optimal) ++relaxations_;
  if (own_work(node) < next_work_) return false;
  HeuristicView view(node, state);
  const Options& options = node.environment.options;
  const auto is_over = [&] {
    return node.is_exhausted() || view.is_stopped() || node.work() > options.work_limit ||
           node.solutions_found() >= options.solution_limit ||
           (view.has_relaxation() ? node.relaxation.objective() : view.least_objective()) >= node.cutoff();
  };
  bool has_run = false;
  for (bool is_owed = true; is_owed;) {
    is_owed = false;
    for (Entry& entry : entries_) {
      if (own_work(node) < entry.next_work) continue;
      if (is_over()) return has_run;
      if (entry.heuristic->is_ready(view)) {
        run(entry, node, view);
        has_run = is_owed = true;
      } else {
        entry.next_work = (1 + share_between_questions) * own_work(node) + least_counted_work;
      }
    }
  }
  next_work_ = infinity;
  for (const Entry& entry : entries_) next_work_ = std::min(next_work_, entry.next_work);
  return has_run;
}

double HeuristicSchedule::urgency(const Subproblem& node) const {
  if (node.environment.nesting > 0) return node.cutoff() == infinity ? urgency_without_solution : 1;
  const double slowness = std::min(own_work(node) / (relaxations_ + 1) / work_of_a_slow_node, 1.0);
  if (node.cutoff() == infinity) return urgency_without_solution * (1 + slowness);
  if (last_closed_share_ >= closed_share_of_progress) return urgency_near_the_end;
  const double gap = (node.cutoff() - node.environment.model.bound) / (std::abs(node.cutoff()) + negligible);
  return 1 + urgency_without_hope * slowness * std::min(gap / wide_gap, 1.0);
}

// The next call comes when the worker's own work has earned what this one took.
void HeuristicSchedule::run(Entry& entry, Subproblem& node, HeuristicView& view) {
  const double own = own_work(node);
  const std::int64_t work_before = node.work();
  const std::int64_t iterations_before = node.iterations();
  const double value_before = view.value_to_beat();
  const std::int64_t found_before = node.solutions_found();
  const auto limit = static_cast<std::int64_t>(least_call_work + entry.share * largest_overdraft * own);
  run_heuristic(*entry.heuristic, *entry.kind, view, limit);
  const auto taken = static_cast<double>(node.work() - work_before);
  offset_ -= taken;
  node.heuristic_work += node.work() - work_before;
  node.heuristic_iterations += node.iterations() - iterations_before;

  const double gain = node.solutions_found() > found_before ? view.gain_since(value_before) : 0;
  entry.calls = memory_of_calls * entry.calls +
                std::clamp(taken / (share_of_a_usual_call * own), 1.0, most_weight_of_a_call);
  entry.successes = memory_of_successes * entry.successes + std::sqrt(gain);
  const double maturity = std::min(scale_ * own / work_of_a_grown_solve, 1.0);
  const double restraint = entry.kind->reach == Reach::any_node ? 1 : std::max(maturity, least_restraint);
  const double share = entry.share * restraint * urgency(node) *
                       std::max(merit(entry.successes, entry.calls), entry.heuristic->least_merit(view));
  const double earned = maturity * gain * (1 + calls_earned_by_a_gain);
  // Where nodes are quick, the next one is a better place for a second dive or rounding.
  if (entry.kind->reach == Reach::any_node && own / (relaxations_ + 1) < work_of_a_slow_node) {
    entry.next_work = own + (taken + least_counted_work) / share;
  } else {
    entry.next_work += ((1 - earned) * taken + least_counted_work) / share;
    entry.next_work = std::max(entry.next_work, -own);
  }
}

}  // namespace bw::mip
