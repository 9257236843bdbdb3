#include "bb/bench/references.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "branchwork/io.hpp"
#include "core/io/text.hpp"

namespace bw::tuning {
namespace {

using Kind = Reference::Kind;
constexpr double tolerance = 1e-5;

double slack(double value, double share = tolerance) { return share * std::max(1.0, std::abs(value)); }

std::string point_fault(const Model& model, const Options& options, const Result& result) {
  std::vector<double> values;
  values.reserve(result.variables.size());
  for (const Entry& entry : result.variables) values.push_back(entry.value);
  const PointCheck point = check(model, values, options.relax);
  if (!(point.violation <=
        std::max({tolerance, 10 * options.feasibility_tolerance, options.integrality_tolerance})))
    return fmt::format("the point violates {} by {:.2g}", point.worst, point.violation);
  if (!(std::abs(point.objective - *result.objective) <= slack(point.objective)))
    return fmt::format("the point's objective is {:.10g}", point.objective);
  return {};
}

std::string value_fault(const Result& result, Reference reference) {
  if (reference.kind == Kind::infeasible)
    return result.objective || result.status == Status::unbounded ? "expected infeasible" : "";
  if (reference.kind == Kind::unbounded)
    return result.bound || result.status == Status::infeasible ? "expected unbounded" : "";
  if (reference.kind == Kind::unknown) return {};
  if (result.status == Status::infeasible || result.status == Status::unbounded)
    return fmt::format("expected {:.10g}", reference.value);
  const double sign = result.sense == Sense::maximize ? -1 : 1;
  if (result.bound && sign * (*result.bound - reference.value) > slack(reference.value))
    return fmt::format("the bound {:.10g} excludes {:.10g}", *result.bound, reference.value);
  if (result.objective && reference.kind == Kind::optimum &&
      sign * (reference.value - *result.objective) > slack(reference.value))
    return fmt::format("better than the proven {:.10g}", reference.value);
  return {};
}

}  // namespace

std::optional<double> Reference::primal_reference() const {
  if (kind == Kind::unknown) return std::nullopt;
  return kind == Kind::infeasible || kind == Kind::unbounded ? infinity : value;
}

std::map<std::string, Reference> read_references(const std::string& path) {
  static const std::map<std::string_view, Kind> kinds = {
      {"=opt=", Kind::optimum},    {"=best=", Kind::best},    {"=inf=", Kind::infeasible},
      {"=unbd=", Kind::unbounded}, {"=unkn=", Kind::unknown}, {"=feas=", Kind::unknown}};
  const std::string text = read_text(path);
  io::LineReader reader({path, text});
  std::map<std::string, Reference> references;
  std::vector<std::string_view> words;
  while (reader.next()) {
    io::split(reader.line(), words);
    if (words.empty() || words[0].starts_with('#') || io::equal_ignoring_case(words[0], "=bestdual="))
      continue;
    const auto kind = kinds.find(io::lower_case(words[0]));
    if (kind == kinds.end())
      reader.fail(fmt::format("expected =opt=, =best=, =inf= or =unbd=, found {}", io::in_quotes(words[0])));
    const bool has_value = kind->second == Kind::optimum || kind->second == Kind::best;
    if (std::ssize(words) < (has_value ? 3 : 2)) reader.fail("a name or a value is missing");
    references[std::string(words[1])] = {kind->second, has_value ? reader.finite_number(words[2]) : 0};
  }
  return references;
}

std::pair<Verdict, std::string> judge(const Model& model, const Options& options, const Result& result,
                                      Reference reference) {
  std::string fault = result.objective ? point_fault(model, options, result) : "";
  if (fault.empty()) fault = value_fault(result, reference);
  if (!fault.empty()) return {Verdict::wrong, fault};

  bool solved = result.status == Status::optimal || result.status == Status::infeasible ||
                result.status == Status::unbounded;
  if (result.status == Status::locally_infeasible) solved = reference.kind == Kind::infeasible;
  // A local optimum counts if it is as good as the best known.
  if (result.status == Status::locally_optimal && result.objective) {
    const double excess = (result.sense == Sense::maximize ? -1 : 1) * (*result.objective - reference.value);
    solved = reference.kind == Kind::unknown ||
             (reference.kind != Kind::unbounded && excess <= slack(reference.value));
  }
  return {solved ? Verdict::solved : Verdict::unsolved, result.detail};
}

}  // namespace bw::tuning
