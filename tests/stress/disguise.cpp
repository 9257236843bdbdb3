// Draws what the reference never sees: scales, big-M coefficients, starts and options.
#include <algorithm>
#include <cmath>

#include "stress/families.hpp"

namespace bw::stress {
namespace {

constexpr const char* flags[] = {"presolve",
                                 "warm_start",
                                 "propagation",
                                 "reduced_cost_fixing",
                                 "conflict_analysis",
                                 "dual_proofs",
                                 "integral_objective",
                                 "probing",
                                 "restarts",
                                 "blocks",
                                 "perspective",
                                 "diagonal_shift",
                                 "lattice_search",
                                 "gomory_cuts",
                                 "mir_cuts",
                                 "cover_cuts",
                                 "flow_cover_cuts",
                                 "clique_cuts",
                                 "implied_bound_cuts",
                                 "zero_half_cuts",
                                 "odd_cycle_cuts",
                                 "network_cuts",
                                 "rounding",
                                 "diving",
                                 "feasibility_jump",
                                 "rens",
                                 "rins",
                                 "one_opt",
                                 "symmetry",
                                 "clause_search",
                                 "fix_and_propagate",
                                 "local_search",
                                 "feasibility_pump",
                                 "neighbourhood_search",
                                 "scaling",
                                 "crash",
                                 "perturbation",
                                 "interior_start"};

void draw_scales(Dice& dice, Draft& draft) {
  const double decades = dice.pick({1, 2, 3});
  const int kind = dice.below(3);  // Only powers of two leave the data exact.
  const auto factor = [&] {
    const double exponent = dice.uniform(-decades, decades);
    return kind == 0 ? std::exp2(std::round(3.3 * exponent))
                     : std::pow(10, kind == 1 ? std::round(exponent) : exponent);
  };
  for (Draft::Row& row : draft.rows) row.scale = factor();
  for (Draft::Column& column : draft.columns) column.unit = column.is_whole() ? 1 : factor();
  if (dice.chance(0.5)) draft.weight = factor();
}

void draw_concavity(Dice& dice, Draft& draft) {
  const auto is_binary = [](const Draft::Column& column) {
    return column.type == VariableType::integer && column.lower == 0 && column.upper == 1;
  };
  if (!std::ranges::all_of(draft.columns, is_binary)) return;
  for (Draft::Column& column : draft.columns) column.concavity = dice.between(0, 10);
}

void draw_settings(Dice& dice, Draft& draft) {
  const auto maybe = [&](double probability, const char* name, std::initializer_list<const char*> values) {
    if (dice.chance(probability)) draft.settings.emplace_back(name, dice.pick(values));
  };
  maybe(0.25, "threads", {"2", "3", "8"});
  if (dice.chance(0.35)) return;
  const double off = dice.pick({0.03, 0.15, 0.5});
  for (const char* flag : flags) maybe(off, flag, {"false"});
  maybe(0.15, "presolve", {"false"});
  maybe(0.4, "relaxation", {"dense", "sparse"});
  maybe(0.4, "heuristic_effort", {"0", "0", "0", "3", "100"});  // A heuristic's optimum would hide a bad cut.
  maybe(0.3, "emphasis", {"points", "points", "proof"});
  maybe(0.2, "cut_effort", {"0", "3"});
  maybe(0.3, "branching", {"first_fractional", "most_fractional"});
  maybe(0.2, "branch_direction", {"down", "up", "nearest", "toward_start"});
  maybe(0.3, "node_selection",
        {"best_bound", "depth_first", "breadth_first", "depth_then_best_bound", "depth_then_breadth"});
  maybe(0.1, "deterministic", {"true"});
  maybe(0.3, "seed", {"1", "2", "3"});
  maybe(0.1, "gap", {"0", "0.01", "0.2"});
  maybe(0.03, "pool_size", {"2", "5"});
  maybe(0.05, "cutoff", {"-100", "-10", "0", "10", "100"});
  maybe(0.02, "node_limit", {"1", "3", "20"});
  maybe(0.02, "iteration_limit", {"2", "10", "100"});
  maybe(0.01, "solution_limit", {"1", "2"});
}

}  // namespace

Draft draw(std::uint64_t seed) {
  Dice dice(Random(seed).bits());
  Draft draft = draw_plain(dice);
  if (dice.chance(0.2)) draft.offset += dice.between(-200, 200) / 4.0;
  if (dice.chance(0.35)) draw_scales(dice, draft);
  if (dice.chance(0.3)) draft.weight *= -1;
  if (draft.is_quadratic() && dice.chance(0.5)) draw_concavity(dice, draft);
  const double big_m = dice.pick({0.0, 0.0, 1e4, 1e5, 1e6, 1e7, 1e9});
  for (Draft::Row& row : draft.rows) {
    if (row.when >= 0 && row.lower == -infinity) row.big_m = big_m;
  }
  const double starts = dice.chance(0.1) ? dice.pick({0.5, 1.0}) : 0;
  for (Draft::Column& column : draft.columns) {
    if (dice.chance(starts)) column.start = column.planted;
  }
  draw_settings(dice, draft);
  // Without perspective cuts, these large models would take most of the time.
  if (draft.planted_is_optimal) draft.settings.emplace_back("node_limit", "50");
  return draft;
}

}  // namespace bw::stress
