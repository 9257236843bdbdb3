// Finding fast options for a family of problems within a budget of time.
#pragma once

#include "branchwork/bench.hpp"
#include "branchwork/model.hpp"

namespace bw {

/// What makes one setting better than another; docs/tuning.md has the rules.
enum class RankBy : std::uint8_t {
  automatic,        ///< Time; a run that stops at its limit goes by its primal integral and its proven gap.
  time,             ///< Time; a run that stops at its limit goes by its proven gap alone.
  primal_integral,  ///< Good points early, whether or not they are proved.
  primal_gap,       ///< The best point at the limit.
};

/// What tune may vary, and for how long.
struct TuneSettings {
  double budget = 60;  ///< Seconds in all.
  /// Where to start. Options outside the axes stay as they are, and `threads` is the most to try.
  Options start = {};
  /// If empty: threads and node selection, and for models also branching, relaxation and the efforts.
  std::vector<Axis> axes = {};
  LogSink log = {};
  std::stop_token stop = {};  ///< What has not been confirmed by then is not recommended.
  RankBy ranking = RankBy::automatic;
  /// Empty, or for each instance as PrimalRecord::reference. Without one, the best value of a round counts.
  std::vector<std::optional<double>> references = {};
};

/// What tune recommends.
struct Tuning {
  Options options;  ///< The start, unless something was confirmed to be better.
  bool improved = false;
  double speed_up = 1;     ///< Over the start, on fresh seeds; at least this if the start ran into its cap.
  int useful_threads = 1;  ///< Past this count, more threads stopped paying.
  std::string conclusion;  ///< All that in sentences.
  std::vector<BenchRun> runs;  ///< Those after the race: the confirmation and the scan of thread counts.
};

/// How one run of a Trial went.
struct TrialOutcome {
  bool finished = false;  ///< It proved its answer within options.time_limit.
  double seconds = 0;
  double gap = infinity;                    ///< Relative, if it did not finish.
  std::optional<PrimalRecord> primal = {};  ///< Needed to rank by the primal gap or integral.
};

/// Solves problem number `instance` under the options, for example with bw::search.
using Trial = std::function<TrialOutcome(int instance, const Options& options)>;

/// Trials run one at a time, on the calling thread. Both throw Error for bad settings. Calls may
/// overlap, but then disturb each other's timings.
BW_API Tuning tune(int instances, const Trial& trial, const TuneSettings& settings);
BW_API Tuning tune(std::span<const Model> models, const TuneSettings& settings);

}  // namespace bw
