#include "bb/search/ledger/ledger.hpp"

#include <cmath>
#include <utility>

#include "core/memory.hpp"
#include "core/parallel/threads.hpp"

namespace bw::tree {
namespace {

// Turns the search's minimised values into those that the user sees, and back.
double users_sign(const detail::Tree& tree, const SearchControls& controls) {
  return controls.negated ? -tree.sign : tree.sign;
}

constexpr double memory_check_seconds = 0.005;
constexpr double nearly_full = 0.85;

CutoffRule rule_of(const detail::Tree& tree, const Options& options, const SearchControls& controls) {
  return {.user_cutoff = std::isinf(options.cutoff) ? infinity : users_sign(tree, controls) * options.cutoff,
          .gap = options.gap,
          .absolute_gap = options.absolute_gap,
          .step = controls.step,
          .keep = controls.keep};
}

}  // namespace

Ledger::Ledger(detail::Tree& tree, const Options& options, const SearchControls& controls, int threads)
    : tree_(tree),
      options_(options),
      controls_(controls),
      leads_(controls.cluster == nullptr || controls.cluster->rank() == 0),
      threads_(threads),
      herald_(tree, controls, threads),
      log_([this](std::string_view line) { herald_.note_line(line); },
           leads_ && controls.log ? options.log_level : 0),
      incumbents_(rule_of(tree, options, controls), tree),
      table_(log_, users_sign(tree, controls), options.absolute_gap) {
  cutoff_ = threshold_ = incumbents_.cutoff();
  if (!leads_) return;
  here_ = {controls.spent, 1, controls.bound ? tree.sign * *controls.bound : -infinity};
}

std::optional<Status> Ledger::outside_limit(double now) const {
  if (controls_.stop.stop_requested()) return Status::interrupted;
  if (now >= options_.time_limit) return Status::time_limit;
  return std::nullopt;
}

void Ledger::offer(const AnySolution& solution, const Census& unreported, bool is_news) {
  // Isolated, since the problem's `same` runs under the lock.
  run_isolated(threads_, [&] {
    const std::scoped_lock lock(mutex_);
    if (!incumbents_.offer(solution)) return;
    if (controls_.cluster != nullptr) unsent_.push_back(solution);
    accept(solution, unreported, is_news);
  });
  herald_.announce();
}

void Ledger::offer_from_elsewhere(const AnySolution& solution, bool is_news) {
  run_isolated(threads_, [&] {
    const std::scoped_lock lock(mutex_);
    if (incumbents_.offer(solution)) accept(solution, {}, is_news);
  });
  herald_.announce();
}

void Ledger::accept(const AnySolution& solution, const Census& unreported, bool is_news) {
  cutoff_ = incumbents_.cutoff();
  threshold_ = incumbents_.threshold();
  if (solution.value >= best_value_) return;
  best_value_ = solution.value;
  if (!is_news) return;
  if (++improvements_ >= options_.solution_limit && !halted_) halted_ = Status::solution_limit;
  table_.note_incumbent(row(unreported));
  if (leads_) herald_.note_incumbent(solution);
}

std::vector<AnySolution> Ledger::take_unsent() {
  const std::scoped_lock lock(mutex_);
  std::erase_if(unsent_, [&](const AnySolution& solution) { return solution.value > threshold(); });
  return std::exchange(unsent_, {});
}

std::vector<AnySolution> Ledger::solutions() const {
  const std::scoped_lock lock(mutex_);
  return incumbents_.all();
}

AnySolution Ledger::best() const {
  const std::scoped_lock lock(mutex_);
  return incumbents_.best();
}

double Ledger::proven_bound(double lowest_open) const {
  const std::scoped_lock lock(mutex_);
  return incumbents_.proven_bound(lowest_open);
}

void Ledger::report(const Census& done) {
  const std::scoped_lock lock(mutex_);
  here_.counts += done.counts;
  here_.open = done.open;
  here_.bound = done.bound;
  if (!halted_) halted_ = limit_reached(seconds());
  if (log_.shows(LogLevel::progress)) table_.tick(row());
  if (leads_ && controls_.on_bound) herald_.note_bound(tree_.sign * row().bound);
}

std::optional<Status> Ledger::limit_reached(double now) {
  if (const std::optional<Status> status = outside_limit(now)) return status;
  const SearchCounts counts = of_this_run();
  if (counts.nodes >= options_.node_limit) return Status::node_limit;
  if (counts.iterations >= options_.iteration_limit) return Status::iteration_limit;
  if (counts.work >= options_.work_limit) return Status::work_limit;
  if (options_.memory_limit < infinity && now >= next_memory_check_) {
    next_memory_check_ = now + memory_check_seconds;
    const double used = resident_megabytes();
    if (used >= options_.memory_limit) return Status::memory_limit;
    if (used >= nearly_full * options_.memory_limit && !short_of_memory_.exchange(true)) {
      log_.print(LogLevel::progress, "{:.0f} MB of memory are in use; the search turns depth first", used);
    }
  }
  return std::nullopt;
}

void Ledger::set_elsewhere(const Census& other_ranks) {
  const std::scoped_lock lock(mutex_);
  elsewhere_ = other_ranks;
}

void Ledger::add_earlier_runs(const SearchCounts& counts) {
  const std::scoped_lock lock(mutex_);
  earlier_runs_ += counts;
}

Census Ledger::here() const {
  const std::scoped_lock lock(mutex_);
  return here_;
}

SearchCounts Ledger::of_this_run() const { return SearchCounts(here_.counts) += elsewhere_.counts; }

SearchCounts Ledger::total() const {
  const std::scoped_lock lock(mutex_);
  return of_this_run() += earlier_runs_;
}

SearchCounts Ledger::remaining() const {
  const std::scoped_lock lock(mutex_);
  const SearchCounts counts = of_this_run();
  return {options_.node_limit - counts.nodes, options_.iteration_limit - counts.iterations,
          options_.work_limit - counts.work};
}

double Ledger::bound_elsewhere() const {
  const std::scoped_lock lock(mutex_);
  return elsewhere_.bound;
}

void Ledger::halt(Status status) {
  const std::scoped_lock lock(mutex_);
  if (!halted_) halted_ = status;
}

std::optional<Status> Ledger::halted() const {
  const std::scoped_lock lock(mutex_);
  return halted_;
}

// A problem that watches its nodes knows more about them, and lists them itself.
void Ledger::list_node(const void* node, NodeVisit visit) {
  herald_.exclusively([&] {
    visit.number = ++listed_;
    if (tree_.watches_nodes) return tree_.on_node(node, visit);
    controls_.log(fmt::format("node {}: depth {}, bound {:.10g}, {} children, worker {}", visit.number,
                              visit.depth, users_sign(tree_, controls_) * visit.bound, visit.children,
                              visit.worker));
  });
}

void Ledger::print(std::string_view line) {
  log_.print(LogLevel::progress, "{}", line);
  herald_.announce();
}

void Ledger::print_last_row() {
  std::unique_lock lock(mutex_);
  table_.finish(row());
  lock.unlock();
  herald_.announce();
}

ProgressTable::Row Ledger::row(const Census& unreported) const {
  Census all = here_;
  all += elsewhere_;
  all += unreported;
  return {all.counts.nodes + earlier_runs_.nodes, std::max<std::int64_t>(all.open, 0), best_value_,
          incumbents_.proven_bound(all.bound), seconds()};
}

}  // namespace bw::tree
