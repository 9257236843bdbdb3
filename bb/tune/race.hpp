// Timed comparisons of candidate settings. All of them run on one instance and seed before any goes on
// to the next, so their scores are paired.
#pragma once

#include "branchwork/tune.hpp"
#include "core/context.hpp"

namespace bw::tuning {

struct Candidate {
  std::string name;
  Options options;
  std::vector<double> scores = {};
  std::vector<double> seconds = {};  // Without the charge for not finishing.

  double mean() const;
};

// Whether the first scores better by more than noise: by 5% and by two standard errors.
bool is_clearly_better(const Candidate& first, const Candidate& second);
double speed_up(const Candidate& first, const Candidate& second);

class Race {
 public:
  Race(std::vector<std::string> instances, const Trial& trial, const TuneSettings& settings);

  // Adds scores until `share` of the budget has been spent in all, aiming at `rounds` at least. No run
  // gets more than `patience` times the best time on its instance, unless the ranking is by points.
  // `record` may be null.
  void run(std::span<Candidate> candidates, double share, int rounds, double patience,
           std::vector<BenchRun>* record);
  double spent() const { return std::max(clock_.seconds(), reported_); }

 private:
  bool run_round(std::span<Candidate> candidates, double deadline, double cap, double patience,
                 std::vector<BenchRun>* record);

  BenchRun to_run(int instance, const Candidate& candidate, const Options& options,
                  TrialOutcome outcome) const;

  std::vector<std::string> instances_;
  const Trial& trial_;
  const TuneSettings& settings_;
  std::vector<double> best_;  // The shortest finished run on each instance.
  Stopwatch clock_;
  double reported_ = 0;
  int round_ = 0;
};

}  // namespace bw::tuning
