// The list of all generators of planted models.
#include <fmt/core.h>

#include <cstdlib>

#include "stress/linear/generators.hpp"
#include "stress/nonlinear/generators.hpp"
#include "stress/planted.hpp"

namespace bw::stress {
namespace {

struct Listing {
  std::string_view group;
  Generator generator;
};

constexpr Listing listings[] = {
    {"linear", {"penalties", draw_penalties, 15}},
    {"linear", {"forbidden-pairs", draw_forbidden_pairs, 10}},
    {"linear", {"heavy-knapsack", draw_heavy_knapsack, 10}},
    {"linear", {"large-sides", draw_large_sides, 10}},
    {"linear", {"far-integers", draw_far_integers, 10}},
    {"linear", {"mixed-units", draw_mixed_units, 25}},
    {"linear", {"near-parallel", draw_near_parallel, 20}},
    {"linear", {"second-objective", draw_second_objective, 10}},
    {"linear", {"rays", draw_rays, 5}},
    {"linear", {"piecewise", draw_piecewise, 8}},
    {"linear", {"exclusive-sets", draw_exclusive_sets, 8}},
    {"linear", {"lot-sizing", draw_lot_sizing, 8}},
    {"linear", {"large-tree", draw_large_tree, 3}},
    {"nonlinear", {"kinks", draw_kinks, 12}},
    {"nonlinear", {"cones", draw_cones, 14}},
    {"nonlinear", {"steep", draw_steep, 10}},
    {"nonlinear", {"domain-edges", draw_domain_edges, 12}},
    {"nonlinear", {"convex-mixture", draw_convex_mixture, 12}},
    {"nonlinear", {"convex-infeasible", draw_convex_infeasible, 8}},
    {"nonlinear", {"convex-unbounded", draw_convex_unbounded, 6}},
    {"nonlinear", {"ellipsoid", draw_ellipsoid, 5}},
    {"nonlinear", {"steep-row", draw_steep_row, 5}},
    {"nonlinear", {"nonconvex-kinks", draw_nonconvex_kinks, 5}},
    {"nonlinear", {"switched-roots", draw_switched_roots, 6}},
    {"nonlinear", {"risk-limit", draw_risk_limit, 5}},
};

}  // namespace

std::vector<Generator> generators_of(std::string_view kind) {
  if (kind == "restated" && std::getenv("BRANCHWORK_MODELS") == nullptr)
    throw Error("BRANCHWORK_MODELS is not set");
  if (kind == "restated") return {{"restated", draw_restated_reference, 1}};
  std::vector<Generator> chosen;
  std::string known;
  for (const auto& [group, generator] : listings) {
    if (kind == "planted" || kind == group || kind == generator.name) chosen.push_back(generator);
    known += fmt::format("  {} ({})\n", generator.name, group);
  }
  if (chosen.empty())
    throw Error(
        fmt::format("the kinds are compared, planted, restated, and these with their groups:\n{}", known));
  return chosen;
}

}  // namespace bw::stress
