#include "bb/tune/race.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bw::tuning {
namespace {

constexpr double resolution = 1e-3;  // Seconds below which times say little.

}  // namespace

double Candidate::mean() const {
  return scores.empty()
             ? 0
             : std::accumulate(scores.begin(), scores.end(), 0.0) / static_cast<double>(scores.size());
}

bool is_clearly_faster(const Candidate& first, const Candidate& second) {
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
  std::vector<double> charges;
  for (const Candidate& candidate : candidates) {
    Options options = candidate.options;
    options.seed = seed;
    options.time_limit = std::min({cap, options.time_limit, patience * (best_[instance] + 5 * resolution)});
    if (spent() + options.time_limit > deadline || settings_.stop.stop_requested()) return false;
    const TrialOutcome outcome = trial_(instance, options);
    if (settings_.stop.stop_requested()) return false;
    reported_ += outcome.seconds;
    if (outcome.finished) best_[instance] = std::min(best_[instance], outcome.seconds);
    const double gap = outcome.gap >= 0 ? std::min(outcome.gap, 1.0) : 1;
    charges.push_back(2 + 8 * std::sqrt(gap));
    runs.push_back({.model = instances_[instance],
                    .setting = candidate.name,
                    .seed = seed,
                    .status = outcome.finished ? "finished" : "capped",
                    .verdict = outcome.finished ? Verdict::solved : Verdict::unsolved,
                    .seconds = outcome.seconds,
                    .time_limit = options.time_limit});
  }
  // Caps shrink within a round, and a later candidate must not gain by that.
  const double longest = std::ranges::max(runs, {}, &BenchRun::time_limit).time_limit;
  for (std::size_t c = 0; c < runs.size(); ++c) {
    const bool finished = runs[c].verdict == Verdict::solved;
    candidates[c].scores.push_back(
        std::log(resolution + (finished ? runs[c].seconds : longest * charges[c])));
    candidates[c].seconds.push_back(finished ? runs[c].seconds : runs[c].time_limit);
  }
  if (record != nullptr) record->insert(record->end(), runs.begin(), runs.end());
  return true;
}

}  // namespace bw::tuning
