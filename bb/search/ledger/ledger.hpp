// Everything that the workers of one process share besides nodes: solutions, counts, limits and the log.
// Every method is thread-safe. One lock covers them all, and the log and the callbacks run outside it. A
// scheduler may hold its own lock for the queries, `report` and `halt`, which leave their news with the
// herald.
#pragma once

#include <mutex>

#include "bb/search/ledger/herald.hpp"
#include "bb/search/ledger/incumbents.hpp"
#include "bb/search/ledger/progress.hpp"

namespace bw::tree {

// The state of some part of the tree.
struct Census {
  SearchCounts counts = {};
  std::int64_t open = 0;
  double bound = infinity;

  Census& operator+=(const Census& other) {
    counts += other.counts;
    open += other.open;
    bound = std::min(bound, other.bound);
    return *this;
  }
};

class Ledger {
 public:
  Ledger(detail::Tree& tree, const Options& options, const SearchControls& controls, int threads);

  const Options& options() const { return options_; }
  const CutoffRule& rule() const { return incumbents_.rule(); }
  double seconds() const { return controls_.seconds_spent + clock_.seconds(); }
  // time_limit or interrupted, if either holds at the time `now`.
  std::optional<Status> outside_limit(double now) const;

  // `unreported` is what the finder knows beyond its last report, for the log. A solution that is no
  // news is neither logged nor counted nor passed to the callback.
  void offer(const AnySolution& solution, const Census& unreported = {}, bool is_news = true);
  void offer_from_elsewhere(const AnySolution& solution, bool is_news);
  std::vector<AnySolution> take_unsent();  // Those that other ranks have yet to hear of.
  std::vector<AnySolution> solutions() const;
  AnySolution best() const;
  const std::atomic<double>& cutoff() const { return cutoff_; }
  double best_value() const { return best_value_.load(std::memory_order_relaxed); }
  double threshold() const { return threshold_.load(std::memory_order_relaxed); }
  double proven_bound(double lowest_open) const;

  // Adds `done` to the counts, replaces the rest, checks the limits and notes a row if one is due.
  void report(const Census& done);
  void set_elsewhere(const Census& other_ranks);
  void add_earlier_runs(const SearchCounts& counts);  // They count in the result, but against no limit.
  Census here() const;
  SearchCounts total() const;
  SearchCounts remaining() const;  // Before each count's limit.
  double bound_elsewhere() const;
  bool short_of_memory() const { return short_of_memory_.load(std::memory_order_relaxed); }

  void halt(Status status);  // The first status stands.
  std::optional<Status> halted() const;

  bool lists_nodes() const { return tree_.watches_nodes || log_.shows(LogLevel::steps); }
  void list_node(const void* node, NodeVisit visit);
  Herald& herald() { return herald_; }
  void print(std::string_view line);
  void print_last_row();

 private:
  void accept(const AnySolution& solution, const Census& unreported, bool is_news);
  std::optional<Status> limit_reached(double now);
  SearchCounts of_this_run() const;
  ProgressTable::Row row(const Census& unreported = {}) const;

  detail::Tree& tree_;
  const Options& options_;
  const SearchControls& controls_;
  const bool leads_;  // Only the first rank logs, and calls on_incumbent.
  const int threads_;
  Herald herald_;
  const Log log_;  // Writes to the herald.
  const Stopwatch clock_;

  // Read at every node by every worker, so kept apart from what changes often.
  alignas(64) std::atomic<double> cutoff_;
  std::atomic<double> threshold_;
  std::atomic<double> best_value_ = infinity;
  std::atomic<bool> short_of_memory_ = false;

  alignas(64) mutable std::mutex mutex_;
  Incumbents incumbents_;
  std::vector<AnySolution> unsent_;
  std::int64_t improvements_ = 0;
  Census here_;
  Census elsewhere_;
  SearchCounts earlier_runs_;
  std::optional<Status> halted_;
  double next_memory_check_ = 0;
  ProgressTable table_;
  std::int64_t listed_ = 0;  // Changed only inside the herald's `exclusively`.
};

}  // namespace bw::tree
