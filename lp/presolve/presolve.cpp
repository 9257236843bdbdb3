#include "lp/presolve/presolve.hpp"

#include <algorithm>

#include "branchwork/options.hpp"
#include "lp/presolve/reduction.hpp"

namespace bw {
namespace presolving {
namespace {

// Local reductions follow the change logs; global ones pass over the whole problem; costly ones search.
enum class Tier : std::uint8_t { local, global, costly };

struct Listing {
  std::string_view name;
  std::unique_ptr<Reduction> (*make)();
  Tier tier;
  bool integers_only;  // It needs integers, or postsolve cannot restore multipliers after it.
};

constexpr auto catalogue = std::to_array<Listing>({
    {"singleton_rows", singleton_rows, Tier::local, false},
    {"fixed_columns", fixed_columns, Tier::local, false},
    {"redundant_rows", redundant_rows, Tier::local, false},
    {"forcing_rows", forcing_rows, Tier::local, false},
    {"dual_fixing", dual_fixing, Tier::local, false},
    {"doubleton_equations", doubleton_equations, Tier::local, false},
    {"integer_bounds", integer_bounds, Tier::local, true},
    {"coefficient_tightening", coefficient_tightening, Tier::local, true},
    {"integer_rows", integer_rows, Tier::local, true},
    {"parallel_rows", parallel_rows, Tier::global, false},
    {"aggregation", aggregation, Tier::global, false},
    {"multiplier_bounds", multiplier_bounds, Tier::global, false},
    {"parallel_columns", parallel_columns, Tier::global, false},
    {"slack_columns", slack_columns, Tier::global, false},
    {"dual_bounds", dual_bounds, Tier::global, true},
    {"dominated_columns", dominated_columns, Tier::costly, true},
    {"implied_integers", implied_integers, Tier::costly, true},
    {"continuous_bounds", continuous_bounds, Tier::costly, true},
    {"probing", probing, Tier::costly, true},
    {"clique_merging", clique_merging, Tier::costly, true},
    {"dual_substitution", dual_substitution, Tier::costly, true},
    {"singleton_stuffing", singleton_stuffing, Tier::costly, true},
    {"two_row_bounds", two_row_bounds, Tier::costly, true},
    {"sparsify", sparsify, Tier::costly, true},
});

std::vector<std::string_view> skipped_names(const Options& options) {
  std::vector<std::string_view> names;
  for (std::string_view rest = options.presolve_skip; !rest.empty();) {
    const std::string_view name = rest.substr(0, rest.find_first_of(", "));
    rest.remove_prefix(std::min(rest.size(), name.size() + 1));
    if (name.empty()) continue;
    if (std::ranges::find(catalogue, name, &Listing::name) == catalogue.end()) {
      std::string known;
      for (const Listing& listing : catalogue) known += fmt::format(" {}", listing.name);
      throw Error(fmt::format("option presolve_skip: there is no reduction '{}'; they are{}", name, known));
    }
    names.push_back(name);
  }
  if (!options.probing) names.emplace_back("probing");
  return names;
}

class Driver {
 public:
  Driver(Workspace& workspace, const Options& options) : w_(workspace) {
    const std::vector<std::string_view> skipped = skipped_names(options);
    for (const Listing& listing : catalogue) {
      if ((listing.integers_only && !w_.settings.integers) || std::ranges::count(skipped, listing.name) > 0)
        continue;
      steps_.push_back({listing.make(), listing.tier, {std::string(listing.name)}});
    }
  }

  void run() {
    if (w_.has_point()) check_point("the start");
    constexpr int most_costly_rounds = 6;
    constexpr int most_global_rounds = 12;
    run_local();
    for (int costly = 0; costly <= most_costly_rounds; ++costly) {
      for (int global = 0; global < most_global_rounds && pays(Tier::global);) ++global;
      if (costly == most_costly_rounds || !pays(Tier::costly)) break;
    }
  }

  std::vector<TechniqueStatistics> statistics() const {
    std::vector<TechniqueStatistics> result;
    result.reserve(steps_.size());
    for (const Step& step : steps_) result.push_back(step.statistics);
    return result;
  }

 private:
  struct Step {
    std::unique_ptr<Reduction> reduction;
    Tier tier;
    TechniqueStatistics statistics;
    std::int64_t last_seen = -1;  // The count of changes when it last started.
  };

  void apply(Step& step) {
    if (w_.spend(0) || step.last_seen == w_.changes()) return;
    const Stopwatch clock;
    step.last_seen = w_.changes();
    step.reduction->apply(w_);
    ++step.statistics.calls;
    step.statistics.effect += w_.changes() - step.last_seen;
    step.statistics.seconds += clock.seconds();
    if (w_.has_point() && w_.changes() + w_.is_infeasible() > step.last_seen)
      check_point(step.statistics.name);
  }

  // Until nothing changes; but bounds can creep for ever, and long rows are read again in each round.
  void run_local() {
    const std::int64_t enough = w_.work() + 100 * (w_.nonzeros() + w_.rows() + w_.columns());
    for (std::int64_t before = -1; before != w_.changes() && w_.work() <= enough;) {
      before = w_.changes();
      for (Step& step : steps_) {
        if (step.tier == Tier::local) apply(step);
      }
    }
  }

  // Runs a tier once, and tells whether it changed enough to be worth another round.
  bool pays(Tier tier) {
    const std::int64_t before = w_.changes();
    for (Step& step : steps_) {
      if (step.tier != tier) continue;
      apply(step);
      run_local();
    }
    return w_.changes() - before > (w_.rows() + w_.columns()) / (w_.settings.integers ? 1000 : 50);
  }

  void check_point(std::string_view step) const {
    const std::string violation = w_.point_violation();
    if (!violation.empty())
      throw Error(fmt::format("presolve loses the known optimum at {}: {}", step, violation));
  }

  Workspace& w_;
  std::vector<Step> steps_;
};

}  // namespace
}  // namespace presolving

Presolved presolve(const Problem& problem, const Options& options, const PresolveSettings& settings,
                   const Limits& limits) {
  presolving::Workspace workspace(problem, settings, options.feasibility_tolerance, limits);
  presolving::Driver driver(workspace, options);
  if (options.presolve) driver.run();
  Presolved result;
  if (workspace.is_infeasible()) result.verdict = Status::infeasible;
  workspace.finish(result);
  result.statistics = driver.statistics();
  result.work = workspace.work();
  return result;
}

}  // namespace bw
