#include "bb/tune/race.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "bb/tune/scores.hpp"

namespace bw::tuning {

double Candidate::mean() const {
  return scores.empty()
             ? 0
             : std::accumulate(scores.begin(), scores.end(), 0.0) / static_cast<double>(scores.size());
}

bool is_clearly_better(const Candidate& first, const Candidate& second) {
  const auto count = static_cast<double>(first.scores.size());
  if (count < 3) return false;
  const double gain = second.mean() - first.mean();
  double squares = 0;
  for (std::size_t k = 0; k < first.scores.size(); ++k)
    squares += std::pow(second.scores[k] - first.scores[k] - gain, 2);
  return gain > std::max(std::log(1.05), 2 * std::sqrt(squares / (count * (count - 1))));
}

double speed_up(const Candidate& first, const Candidate& second) {
  double sum = 0;
  for (std::size_t k = 0; k < first.seconds.size(); ++k)
    sum += std::log((second.seconds[k] + resolution) / (first.seconds[k] + resolution));
  return first.seconds.empty() ? 1 : std::exp(sum / static_cast<double>(first.seconds.size()));
}

Race::Race(std::vector<std::string> instances, const Trial& trial, const TuneSettings& settings)
    : instances_(std::move(instances)),
      trial_(trial),
      settings_(settings),
      best_(instances_.size(), infinity) {}

void Race::run(std::span<Candidate> candidates, double share, int rounds, double patience,
               std::vector<BenchRun>* record) {
  constexpr int most_rounds = 500;
  const double deadline = share * settings_.budget;
  const double cap = (deadline - spent()) / (static_cast<double>(candidates.size()) * (rounds + 0.5));
  for (int round = 0;
       round < most_rounds && cap > 0 && run_round(candidates, deadline, cap, patience, record);)
    ++round;
}

// A round that cannot be completed counts for nobody.
bool Race::run_round(std::span<Candidate> candidates, double deadline, double cap, double patience,
                     std::vector<BenchRun>* record) {
  const int instance = round_ % static_cast<int>(instances_.size());
  const int seed = 1 + round_ / static_cast<int>(instances_.size());
  ++round_;
  std::vector<BenchRun> runs;
  std::vector<double> proven_gaps;
  for (const Candidate& candidate : candidates) {
    Options options = candidate.options;
    options.seed = seed;
    options.time_limit = std::min(cap, options.time_limit);
    // Points can be compared only over equal times.
    if (!ranks_by_points(settings_.ranking))
      options.time_limit = std::min(options.time_limit, patience * (best_[instance] + 5 * resolution));
    if (spent() + options.time_limit > deadline || settings_.stop.stop_requested()) return false;
    TrialOutcome outcome = trial_(instance, options);
    if (settings_.stop.stop_requested()) return false;
    reported_ += outcome.seconds;
    if (outcome.finished) best_[instance] = std::min(best_[instance], outcome.seconds);
    proven_gaps.push_back(outcome.gap);
    runs.push_back(to_run(instance, candidate, options, std::move(outcome)));
  }
  const std::vector<double> scores = score_round(runs, proven_gaps, settings_.ranking);
  for (std::size_t c = 0; c < runs.size(); ++c) {
    const bool finished = runs[c].verdict == Verdict::solved;
    candidates[c].scores.push_back(scores[c]);
    candidates[c].seconds.push_back(finished ? runs[c].seconds : runs[c].time_limit);
  }
  if (record != nullptr) record->insert(record->end(), runs.begin(), runs.end());
  return true;
}

BenchRun Race::to_run(int instance, const Candidate& candidate, const Options& options,
                      TrialOutcome outcome) const {
  BenchRun run{.model = instances_[instance],
               .setting = candidate.name,
               .seed = options.seed,
               .status = outcome.finished ? "finished" : "capped",
               .verdict = outcome.finished ? Verdict::solved : Verdict::unsolved,
               .seconds = outcome.seconds,
               .time_limit = options.time_limit,
               .primal = std::move(outcome.primal)};
  if (!run.primal) return run;
  if (!run.primal->incumbents.empty()) run.objective = run.primal->incumbents.back().objective;
  if (!settings_.references.empty() && settings_.references[instance])
    run.primal->reference = settings_.references[instance];
  return run;
}

}  // namespace bw::tuning
