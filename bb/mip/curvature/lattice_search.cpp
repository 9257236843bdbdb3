#include "bb/mip/curvature/lattice_search.hpp"

#include "bb/mip/curvature/closest_point.hpp"

#include "bb/mip/basics/tolerances.hpp"
#include "branchwork/search.hpp"

namespace bw::mip {
namespace {

constexpr int most_lattice_variables = 300;
// Beyond this neither method will finish, and the tree gives the better solutions.
constexpr double most_lattice_steps = 1e11;
// Each round searches a larger ellipsoid, with about this many times the steps of the last.
constexpr double round_growth = 3;
constexpr double least_round_steps = 1e4;  // Fewer would not repay starting a search.
constexpr double distance_growth = 1.02;   // The steps grow as a high power of the distance.
// With a larger rounding error in the distances, the search could not close the default gap.
constexpr double largest_error_share = 1e-6;

// Limits on nodes and iterations, checkpoints, ranks and pools all speak of the tree, so they get the tree.
bool allows_lattice_search(const Environment& environment) {
  const Options& options = environment.options;
  return options.relaxation == RelaxationKind::automatic && environment.nesting == 0 &&
         environment.persistence == nullptr && !environment.enumerates() &&
         !environment.callbacks.branching_rule && options.node_limit == unlimited &&
         options.depth_limit == unlimited && options.iteration_limit == unlimited;
}

bool is_lattice_problem(const Subproblem& root) {
  const Environment& environment = root.environment;
  const Problem& problem = environment.problem();
  if (!problem.is_quadratic() || problem.rows() > 0 || problem.variables() > most_lattice_variables ||
      environment.is_opaque() || environment.has_handlers())
    return false;
  int narrow = 0;
  for (int j = 0; j < problem.variables(); ++j) {
    const bool is_free = problem.lower[j] == -infinity && problem.upper[j] == infinity;
    if (problem.hessian.length(j) == 0 || (!problem.integer[j] && !is_free)) return false;
    narrow += problem.upper[j] - problem.lower[j] < 3;
  }
  return 4 * narrow <= std::ssize(environment.structure.integers);
}

double next_distance(const Lattice& lattice, double distance) {
  const double wanted =
      std::max(least_round_steps, round_growth * lattice.expected_steps(lattice.size(), distance));
  do {
    distance *= distance_growth;
  } while (lattice.expected_steps(lattice.size(), distance) < wanted);
  return distance;
}

Options round_options(const Environment& environment, double cutoff, std::int64_t work_limit) {
  Options options = nested_options(environment.options);
  options.threads = environment.threads == 1 ? 1 : 0;
  options.deterministic = environment.options.deterministic;
  options.node_selection = NodeSelection::depth_first;
  options.time_limit = std::max(0.0, environment.context.limits.remaining());
  options.work_limit = std::max<std::int64_t>(0, work_limit);
  options.cutoff = cutoff;
  // The other half is left for rounding errors.
  options.gap /= 2;
  options.absolute_gap /= 2;
  return options;
}

}  // namespace

double search_lattice(Subproblem& root, std::int64_t work_limit) {
  const Environment& environment = root.environment;
  if (!allows_lattice_search(environment) || !is_lattice_problem(root)) return -infinity;
  const auto call = root.statistics.call("lattice search");
  const Problem& problem = environment.problem();
  const Limits& limits = environment.context.limits;
  const std::vector<int>& integers = environment.structure.integers;
  std::vector<double> x(root.relaxation.x().begin(), root.relaxation.x().end());
  Eigen::VectorXd lower(integers.size());
  Eigen::VectorXd upper(integers.size());
  for (Eigen::Index p = 0; const int j : integers) {
    x[j] = std::round(x[j]);
    lower[p] = problem.lower[j] - x[j];
    upper[p] = problem.upper[j] - x[j];
    ++p;
  }
  const auto quadratic = IntegerQuadratic::of(problem, integers, problem.cost, x);
  const auto lattice = quadratic ? Lattice::reduce(*quadratic, limits) : std::nullopt;
  if (!lattice || lattice->error_share > largest_error_share) return -infinity;

  // If the bounds hold the relaxation far from the minimum, most points near it lie outside them.
  const double typical = lattice->typical_distance();
  const double pushed = root.relaxation.objective() - lattice->minimum;
  const double widest = root.cutoff() - lattice->minimum;
  if (pushed > typical / 2 ||
      lattice->expected_steps(lattice->size(), std::min(typical, widest)) > most_lattice_steps)
    return -infinity;

  const ClosestPoint tree(*lattice, lower, upper, limits);
  double bound = -infinity;
  for (double distance = typical / 4; bound < root.cutoff();) {
    distance = next_distance(*lattice, distance);
    const double error = lattice->error_share * (distance + quadratic->value - lattice->minimum);
    const double cutoff = std::min(lattice->minimum + distance, root.cutoff() + 2 * error);
    SearchSetup<ClosestPoint> setup;
    setup.stop = limits.stop_token();
    const auto found = search(tree, round_options(environment, cutoff, work_limit), std::move(setup));
    root.charge(0, found.work);
    work_limit -= found.work;
    bound = std::max(bound, std::min(found.bound, cutoff) - error);
    if (found.solution) {
      call.count(1);
      for (std::size_t p = 0; p < integers.size(); ++p) x[integers[p]] += (*found.solution)[p];
      const Trial trial(root);
      root.try_integers(x);
    }
    if (found.status != Status::cutoff || cutoff < lattice->minimum + distance) break;
  }
  return bound + relative(rounding_margin, bound) >= root.cutoff() ? infinity : bound;
}

}  // namespace bw::mip
