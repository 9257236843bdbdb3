// Successive halving over the settings that differ from the defaults in one option, a second race of
// their best combinations, a confirmation on fresh seeds, and a scan of thread counts.
#include "branchwork/tune.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "bb/bench/summary.hpp"
#include "bb/tune/race.hpp"
#include "bb/tune/scores.hpp"
#include "branchwork/option_table.hpp"
#include "branchwork/solve.hpp"
#include "core/floating_point.hpp"
#include "core/parallel/threads.hpp"

namespace bw {
namespace tuning {
namespace {

// A sentence with the means of the chosen setting and of the start; empty if they have none.
std::string primal_means(std::span<const BenchRun> runs, const std::string& chosen,
                         const std::string& start) {
  const std::vector<SettingSummary> summaries = summarise(runs, 0);
  const auto means = [&](const std::string& setting) -> std::string {
    const auto row = std::ranges::find(summaries, setting, &SettingSummary::setting);
    if (row == summaries.end() || row->measured == 0) return {};
    return fmt::format("{:.3g}% and {:.3g} s", 100 * row->primal.gap, row->primal.integral);
  };
  if (means(chosen).empty()) return {};
  return fmt::format(" Its mean primal gap and integral are {}{}.", means(chosen),
                     chosen == start ? "" : fmt::format(", against the start's {}", means(start)));
}

void check_references(const TuneSettings& settings, std::size_t instances) {
  if (!settings.references.empty() && settings.references.size() != instances)
    throw Error(fmt::format("{} references for {} instances", settings.references.size(), instances));
}

class Tuner {
 public:
  Tuner(std::vector<std::string> instances, const Trial& trial, const TuneSettings& settings, bool for_models)
      : settings_(settings),
        log_(settings.log, 1),
        rounds_(std::clamp(static_cast<int>(instances.size()), 1, 3)),
        race_(std::move(instances), trial, settings),
        axes_(settings.axes),
        defaults_(settings.start) {
    validate(settings.start);
    if (!(settings.budget > 0) || std::isinf(settings.budget))
      throw Error(fmt::format("the budget is {}: expected a positive number of seconds", settings.budget));
    if (axes_.empty()) choose_axes(for_models);
    for (const Axis& axis : axes_) {
      if (axis.option != "threads") set_option(defaults_, axis.option, get_option({}, axis.option));
    }
  }

  Tuning run() {
    std::vector<Candidate> field = single_changes();
    race_.run(field, 0.3, rounds_, 3, nullptr);
    field = combinations(std::move(field));
    halve(field, 0.65);
    Tuning tuning = confirm(field.front().options);
    scan_threads(tuning);
    return tuning;
  }

 private:
  void choose_axes(bool for_models) {
    int most = settings_.start.threads;
    if (most == 0) with_threads(0, [&](int usable) { most = usable; });
    Axis& threads = axes_.emplace_back(Axis{"threads", {}});
    for (int count = 1; count < most; count *= 2) threads.values.push_back(std::to_string(count));
    threads.values.push_back(std::to_string(most));
    for (const OptionInfo& option : option_table()) {
      if (option.name == "node-selection" ||
          (for_models && (option.name == "branching" || option.name == "relaxation")))
        axes_.push_back({option.name, option.choices});
    }
    if (!for_models) return;
    axes_.push_back({"cut-effort", {"0", "0.3", "3"}});
    axes_.push_back({"heuristic-effort", {"0", "0.3", "3"}});
  }

  std::string describe(const Options& options) const {
    std::string name;
    for (const Axis& axis : axes_) {
      const std::string value = get_option(options, axis.option);
      if (value != get_option(defaults_, axis.option))
        name += fmt::format("{}{}={}", name.empty() ? "" : " ", axis.option, value);
    }
    return name.empty() ? "defaults" : name;
  }

  void enter(std::vector<Candidate>& field, const Options& options) const {
    const std::string name = describe(options);
    if (std::ranges::count(field, name, &Candidate::name) == 0) field.push_back({name, options});
  }

  std::vector<Candidate> single_changes() const {
    std::vector<Candidate> field;
    enter(field, defaults_);
    enter(field, settings_.start);
    for (const Axis& axis : axes_) {
      for (const std::string& value : axis.values) {
        Options options = defaults_;
        set_option(options, axis.option, value);
        enter(field, options);
      }
    }
    return field;
  }

  // The defaults, the best few, and those that beat the defaults laid over one another.
  std::vector<Candidate> combinations(std::vector<Candidate> singles) const {
    constexpr std::size_t best_few = 4;
    const double to_beat = singles.front().mean();
    std::ranges::stable_sort(singles, {}, &Candidate::mean);
    std::vector<Candidate> field;
    enter(field, defaults_);
    Options combined = defaults_;
    for (std::size_t k = 0; k < std::min(best_few, singles.size()); ++k) {
      enter(field, singles[k].options);
      if (singles[k].mean() >= to_beat) continue;
      for (const Axis& axis : axes_) {
        if (get_option(combined, axis.option) == get_option(defaults_, axis.option))
          set_option(combined, axis.option, get_option(singles[k].options, axis.option));
      }
      enter(field, combined);
    }
    report(singles);
    return field;
  }

  void halve(std::vector<Candidate>& field, double last_share) {
    while (field.size() > 1) {
      const double share = race_.spent() / settings_.budget;
      race_.run(field, share + (last_share - share) / static_cast<double>(std::bit_width(field.size() - 1)),
                rounds_, 3, nullptr);
      std::ranges::stable_sort(field, {}, &Candidate::mean);
      report(field);
      field.resize((field.size() + 1) / 2);
    }
  }

  // Each step away from the start, first to the defaults, must pay for itself.
  Tuning confirm(const Options& winner) {
    std::vector<Candidate> field;
    for (const Options& options : {settings_.start, defaults_, winner}) enter(field, options);
    Tuning tuning;
    if (field.size() > 1) race_.run(field, 0.9, 4, 8, &tuning.runs);
    const Candidate* best = field.data();
    for (const Candidate& candidate : field) {
      if (is_clearly_better(candidate, *best)) best = &candidate;
    }
    tuning.options = best->options;
    tuning.improved = best != field.data();
    tuning.speed_up = speed_up(*best, field.front());
    const bool by_points = ranks_by_points(settings_.ranking);
    if (!tuning.improved) {
      tuning.conclusion = fmt::format("No setting is {} by more than noise, so the start ({}) stays.",
                                      by_points ? "better" : "faster", best->name);
    } else if (by_points) {
      tuning.conclusion = fmt::format(
          "The setting '{}' has a smaller primal {} than the start, over {} fresh runs.", best->name,
          settings_.ranking == RankBy::primal_gap ? "gap" : "integral", best->scores.size());
    } else if (tuning.speed_up > 1.05) {
      tuning.conclusion =
          fmt::format("The setting '{}' is {:.2f} times as fast as the start, over {} fresh runs.",
                      best->name, tuning.speed_up, best->scores.size());
    } else {
      tuning.conclusion =
          fmt::format("The setting '{}' gets further than the start in the same time, over {} fresh runs.",
                      best->name, best->scores.size());
    }
    if (by_points || std::ranges::count(tuning.runs, Verdict::unsolved, &BenchRun::verdict) > 0)
      tuning.conclusion += primal_means(tuning.runs, best->name, field.front().name);
    return tuning;
  }

  void scan_threads(Tuning& tuning) {
    std::vector<Candidate> field;
    for (const Axis& axis : axes_) {
      for (const std::string& value : axis.option == "threads" ? axis.values : std::vector<std::string>()) {
        field.push_back({"chosen, threads=" + value, tuning.options});
        set_option(field.back().options, "threads", value);
      }
    }
    if (field.empty()) return;
    std::ranges::sort(field, {}, [](const Candidate& candidate) { return candidate.options.threads; });
    race_.run(field, 1, 3, 2.0 * field.back().options.threads + 1, &tuning.runs);
    const Candidate* useful = field.data();
    for (const Candidate& candidate : field) {
      if (is_clearly_better(candidate, *useful)) useful = &candidate;
    }
    tuning.useful_threads = useful->options.threads;
    if (field.size() == 1) return;
    tuning.conclusion +=
        useful->scores.size() < 3 ? std::string(" Too little time was left to compare thread counts.")
        : useful == &field.back()
            ? fmt::format(" More threads pay up to {}, the most that were tried.", tuning.useful_threads)
            : fmt::format(" More threads than {} do not pay.", tuning.useful_threads);
  }

  void report(const std::vector<Candidate>& ranked) const {
    log_.print(LogLevel::progress, "{:.0f} s left: of {} settings over {} runs each, the best is {}",
               std::max(0.0, settings_.budget - race_.spent()), ranked.size(), ranked.front().scores.size(),
               ranked.front().name);
  }

  const TuneSettings& settings_;
  Log log_;
  int rounds_;  // The least for a ranking.
  Race race_;
  std::vector<Axis> axes_;
  Options defaults_;  // The start, with the axes at their defaults.
};

}  // namespace
}  // namespace tuning

Tuning tune(int instances, const Trial& trial, const TuneSettings& settings) {
  const NoTraps no_traps;
  if (instances < 1 || !trial) throw Error("tuning needs a trial and at least one instance");
  tuning::check_references(settings, instances);
  std::vector<std::string> names(instances);
  for (int k = 0; k < instances; ++k) names[k] = fmt::format("instance {}", k);
  return tuning::Tuner(std::move(names), trial, settings, false).run();
}

Tuning tune(std::span<const Model> models, const TuneSettings& settings) {
  const NoTraps no_traps;
  if (models.empty()) throw Error("tuning needs at least one model");
  tuning::check_references(settings, models.size());
  std::vector<std::string> names;
  for (const Model& model : models) names.push_back(fmt::format("{} {}", names.size() + 1, model.name()));
  const Trial trial = [&](int instance, const Options& options) {
    Callbacks callbacks{.stop = settings.stop};
    const IncumbentRecorder recorder(callbacks);
    const Result result = solve(models[instance], options, callbacks);
    PrimalRecord primal = recorder.record(result);
    if (result.status == Status::unbounded) primal.reference = infinity;
    const bool finished = result.status == Status::optimal || result.status == Status::locally_optimal ||
                          result.status == Status::infeasible || result.status == Status::unbounded;
    return TrialOutcome{finished, result.seconds, result.gap.value_or(infinity), std::move(primal)};
  };
  return tuning::Tuner(std::move(names), trial, settings, true).run();
}

}  // namespace bw
