#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "branchwork/ampl.hpp"
#include "branchwork/io.hpp"
#include "core/floating_point.hpp"

namespace bw {
namespace {

// AMPL's solve_result_num: the hundreds say solved, doubtful, infeasible, unbounded, limit or failure.
int result_code(const Result& result) {
  const bool feasible = result.objective.has_value();
  const int limit = feasible ? 400 : 470;
  switch (result.status) {
    case Status::optimal:
      return 0;
    case Status::locally_optimal:
      return 1;
    case Status::stationary:
      return 100;
    case Status::infeasible:
      return 200;
    case Status::locally_infeasible:
      return 201;
    case Status::cutoff:
      return 202;
    case Status::unbounded:
      return feasible ? 300 : 350;
    case Status::interrupted:
      return limit + 1;
    case Status::time_limit:
      return limit + 2;
    case Status::iteration_limit:
      return limit + 3;
    case Status::node_limit:
      return limit + 4;
    case Status::evaluation_error:
      return 501;
    case Status::derivative_error:
      return 502;
    case Status::numerical_failure:
      return 500;
    default:
      return limit;
  }
}

std::string message(const Result& result) {
  std::string line = fmt::format("branchwork: {}", to_string(result.status));
  if (!result.detail.empty()) line += fmt::format(" ({})", result.detail);
  if (result.objective) line += fmt::format("; objective {}", *result.objective);
  if (result.bound && result.status != Status::optimal) line += fmt::format("; bound {}", *result.bound);
  std::ranges::replace(line, '\n', ' ');  // An empty line would end the message.
  return line;
}

// What a suffix is attached to, plus 4 for real values.
enum class SuffixKind : std::uint8_t { variables = 4, objective = 6, problem = 7 };

std::string suffix(SuffixKind kind, std::string_view name, std::span<const double> values, int first = 0) {
  std::string text =
      fmt::format("suffix {} {} {} 0 0\n{}\n", static_cast<int>(kind), values.size(), name.size() + 1, name);
  for (int k = 0; k < std::ssize(values); ++k) text += fmt::format("{} {}\n", first + k, values[k]);
  return text;
}

std::string suffixes(const NlFile& request, const Result& result) {
  std::string text;
  std::vector<double> reduced_costs(result.variables.size());
  std::ranges::transform(result.variables, reduced_costs.begin(), &Entry::multiplier);
  if (!reduced_costs.empty()) text += suffix(SuffixKind::variables, "rc", reduced_costs);
  const auto add = [&](std::string_view name, double value) {
    if (!std::isfinite(value)) return;
    if (request.objective) text += suffix(SuffixKind::objective, name, {&value, 1}, *request.objective);
    text += suffix(SuffixKind::problem, name, {&value, 1});
  };
  if (result.bound) add("bestbound", *result.bound);
  if (result.bound && result.objective) add("absmipgap", std::abs(*result.objective - *result.bound));
  if (result.gap) add("relmipgap", *result.gap);
  return text;
}

}  // namespace

void write_sol(const std::string& path, const NlFile& request, const Result& result) {
  const NoTraps no_traps;
  std::string text = message(result) + "\n\nOptions\n";
  const auto put = [&](auto item) { text += fmt::format("{}\n", item); };
  put(request.header_options.size() + (request.bound_tolerance ? 2 : 0));
  for (const int option : request.header_options) put(option);
  put(request.model.constraints().size());
  put(result.constraints.size());
  put(request.model.variables().size());
  put(result.variables.size());
  if (request.bound_tolerance) put(*request.bound_tolerance);
  for (const Entry& constraint : result.constraints) put(constraint.multiplier);
  for (const Entry& variable : result.variables) put(variable.value);
  put(fmt::format("objno {} {}", request.objective.value_or(0), result_code(result)));
  if (request.with_suffixes) text += suffixes(request, result);
  write_file(path, text);
}

}  // namespace bw
