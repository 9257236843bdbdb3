#include "stress/planted.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfenv>
#include <cmath>

#include "branchwork/solve.hpp"
#include "core/expression_node.hpp"

namespace bw::stress {
namespace {

// Twice the default gap: once for the search, and once for what a point gains from the tolerances.
constexpr double value_tolerance = 2e-6;
constexpr double linear_tolerance = 1e-7;
constexpr double nonlinear_tolerance = 1e-7;
// What storing a fraction as a double may change a term by, with room for a side that was a sum of such.
constexpr double storage_error = 1e-15;
// Ends a search that would go on for ever. It is about five seconds.
constexpr std::int64_t most_planted_work = 5'000'000'000;

bool is_integer(const Column& column) {
  return column.type == VariableType::integer || column.type == VariableType::semi_integer;
}

// The library's own check is on trial too, so linear rows are summed here: whole terms exactly, and without
// any share in the tolerance.
bool linear_row_holds(const Model& model, const Constraint& row, std::span<const double> x) {
  __extension__ __int128 whole = 0;
  long double rest = 0;
  double allowed = linear_tolerance;
  for (const auto& [j, a] : row.body.linear) {
    const bool integer = is_integer(model.variables()[j]);
    if (integer && a == std::round(a) && std::max(std::abs(a), std::abs(x[j])) < 0x1p62) {
      whole += decltype(whole){std::llround(a)} * std::llround(x[j]);
    } else {
      rest += static_cast<long double>(a) * x[j];
      allowed += (integer ? storage_error : linear_tolerance) * std::abs(a * x[j]);
    }
  }
  const auto beyond = [&](double side) { return static_cast<long double>(whole) - side + rest; };
  return beyond(row.lower) >= -allowed && beyond(row.upper) <= allowed;
}

bool is_feasible(const Model& model, std::span<const double> x) {
  if (x.size() != model.variables().size() || !(check(model, x).violation <= nonlinear_tolerance))
    return false;
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (is_integer(model.variables()[j]) && x[j] != std::round(x[j])) return false;
  }
  return std::ranges::all_of(model.constraints(), [&](const Constraint& row) {
    const bool is_off = row.when && (x[row.when->binary.index] == 1) != row.when->value;
    return is_off || !row.body.is_linear() || linear_row_holds(model, row, x);
  });
}

// Far along the ray, the point must still be feasible and much better.
bool ray_holds(const Model& model, std::span<const double> x, std::span<const double> ray) {
  if (ray.size() != x.size()) return false;
  const double sign = model.sense() == Sense::maximize ? -1 : 1;
  const double before = sign * check(model, x).objective;
  double length = 0;
  for (const double entry : ray) length = std::max(length, std::abs(entry));
  constexpr double nearest = 10;
  const auto holds_at = [&](double distance) {
    std::vector<double> there(x.size());
    for (std::size_t j = 0; j < x.size(); ++j) there[j] = x[j] + distance * ray[j] / length;
    // A sum of exponentials that all fall is soon zero in doubles, and its logarithm undefined.
    std::feclearexcept(FE_UNDERFLOW);
    PointEvaluator evaluator(there);
    const auto [objective, size] = evaluator.evaluate(model.objective());
    const auto is_defined = [&](const Constraint& row) {
      return std::isfinite(evaluator.evaluate(row.body).value);
    };
    const bool all_are_defined =
        std::isfinite(objective) && std::ranges::all_of(model.constraints(), is_defined);
    if (!all_are_defined && distance > nearest && std::fetestexcept(FE_UNDERFLOW) != 0) return true;
    // A quadratic that is constant along the ray is evaluated as what is left of huge terms.
    return check(model, there, /*relax=*/true).violation <= nonlinear_tolerance &&
           sign * objective < before + storage_error * size;
  };
  return holds_at(nearest) && holds_at(1e6) && holds_at(1e9);
}

const char* fault_of(const Planted& planted, const Result& result) {
  const Model& model = planted.model;
  const double sign = model.sense() == Sense::maximize ? -1 : 1;
  const double noise = value_tolerance * std::max(1.0, std::abs(planted.optimum));
  if (!planted.point.empty() && (!is_feasible(model, planted.point) ||
                                 std::abs(check(model, planted.point).objective - planted.optimum) > noise))
    return "the generator's point is not what it says";

  std::vector<double> x;
  x.reserve(result.variables.size());
  for (const Entry& entry : result.variables) x.push_back(entry.value);
  if (result.objective && !is_feasible(model, x)) return "the point is infeasible";
  const bool is_claim = result.status == Status::optimal || result.status == Status::infeasible ||
                        result.status == Status::unbounded;
  if (is_claim && result.status != planted.status) return "a false verdict";
  if (result.status == Status::unbounded &&
      !(result.objective &&
        ray_holds(model, planted.inner_point.empty() ? x : planted.inner_point, result.ray)))
    return "unbounded without a point and a ray";
  if (planted.status == Status::infeasible && result.objective) return "a point of an infeasible model";
  if (planted.status == Status::unbounded && result.bound) return "a bound on an unbounded model";
  if (planted.status != Status::optimal) return "";

  if (result.bound && sign * (*result.bound - planted.optimum) > noise) return "the optimum beats the bound";
  if (result.objective && sign * (planted.optimum - *result.objective) > noise)
    return "the point beats the optimum";
  if (result.status != Status::optimal) return "";
  if (!result.objective || !result.bound) return "optimal without a point and a bound";
  return sign * (*result.objective - *result.bound) > noise ? "optimal with an open gap" : "";
}

}  // namespace

Planted draw_planted(std::span<const Generator> generators, std::uint64_t seed) {
  Dice dice(Random(seed).bits());
  int total = 0;
  for (const Generator& generator : generators) total += generator.weight;
  const Generator* chosen = generators.data();
  for (int left = dice.below(total); left >= chosen->weight; ++chosen) left -= chosen->weight;
  Planted planted = chosen->draw(dice);
  if (planted.family.empty()) planted.family = chosen->name;
  planted.options.work_limit = std::min(planted.options.work_limit, most_planted_work);
  return planted;
}

Verdict judge(const Planted& planted) try {
  const Result result = solve(planted.model, planted.options, {.log = planted.log});
  if (planted.log && !result.ray.empty())
    planted.log(fmt::format("Ray        {}", fmt::join(result.ray, " ")));
  Verdict verdict{Outcome::wrong, fault_of(planted, result)};
  if (verdict.kind.empty()) {
    verdict = {result.status == planted.status ? Outcome::agreed : Outcome::undecided,
               std::string(to_string(result.status))};
  }
  verdict.detail =
      fmt::format("{}: {} {:.12g}, bound {:.12g}; known {} {:.12g}. {}", verdict.kind,
                  to_string(result.status), result.objective.value_or(NAN), result.bound.value_or(NAN),
                  to_string(planted.status), planted.optimum, result.detail);
  verdict.note_effort(result);
  return verdict;
} catch (const std::exception& error) {
  return {Outcome::wrong, "an exception", error.what()};
}

}  // namespace bw::stress
