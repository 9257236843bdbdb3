// A reference model with its rows and variables scaled, shifted and shuffled, and with implied rows added.
#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <sstream>

#include "branchwork/read_model.hpp"
#include "stress/linear/generators.hpp"

namespace bw::stress {
namespace {

// Linear or quadratic, without sets or conditions, and each solved in a moment.
constexpr const char* quick_models[] = {
    "miplib3/p0033",   "miplib3/p0201",        "miplib3/p0282",         "miplib3/flugpl",
    "miplib3/egout",   "miplib3/lseu",         "miplib3/gen",           "miplib3/khb05250",
    "miplib3/stein27", "miplib3/vpm1",         "miplib3/mod008",        "miplib3/gt2",
    "netlib/afiro",    "netlib/adlittle",      "netlib/blend",          "netlib/share2b",
    "netlib/e226",     "netlib/israel",        "netlib/bore3d",         "netlib/capri",
    "netlib/agg",      "netlib/scfxm1",        "maros-meszaros/hs76",   "maros-meszaros/hs118",
    "netlib/stair",    "maros-meszaros/dual2", "maros-meszaros/lotschd"};

double reference_value(const std::filesystem::path& stem) {
  std::ifstream file(stem.parent_path() / "reference.solu");
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line);
    std::string kind;
    std::string name;
    double value = 0;
    if (words >> kind >> name >> value && name == stem.filename()) return value;
  }
  throw Error(fmt::format("{} has no reference value", stem.string()));
}

Model read_reference(const std::filesystem::path& stem) {
  for (const auto& entry : std::filesystem::directory_iterator(stem.parent_path())) {
    if (entry.path().filename().string().starts_with(stem.filename().string() + "."))
      return read_model(entry.path().string());
  }
  throw Error(fmt::format("there is no model {}", stem.string()));
}

std::vector<int> shuffled(Dice& dice, std::size_t size) {
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  for (int k = static_cast<int>(size) - 1; k > 0; --k) std::swap(order[k], order[dice.below(k + 1)]);
  return order;
}

// lower ≤ body ≤ upper, times a factor of either sign.
Constraint scaled_row(const Expression& body, double lower, double upper, double factor) {
  return {factor * body, factor * (factor > 0 ? lower : upper), factor * (factor > 0 ? upper : lower)};
}

}  // namespace

Planted draw_restated_reference(Dice& dice) {
  const char* folder = std::getenv("BRANCHWORK_MODELS");
  const char* name = quick_models[dice.below(std::ssize(quick_models))];
  const std::filesystem::path stem = std::filesystem::path(folder) / name;
  const Model given = read_reference(stem);
  Planted planted{.family = name, .optimum = reference_value(stem)};
  Model& model = planted.model;

  const int widest = dice.pick({0, 5, 12});
  const auto factor = [&] { return dice.pick({1, 1, -1}) * std::exp2(dice.between(-widest, widest)); };
  const int farthest = dice.pick({0, 10, 1000});
  std::vector<Expression> old_variable(given.variables().size());
  for (const int j : shuffled(dice, old_variable.size())) {
    const Column& column = given.variables()[j];
    const double unit = column.type == VariableType::integer ? dice.pick({1, 1, -1}) : factor();
    const double shift = dice.between(-farthest, farthest);
    const Constraint bounds = scaled_row({}, column.lower - shift, column.upper - shift, 1 / unit);
    old_variable[j] = unit * model.add_variable({"", bounds.lower, bounds.upper, column.type}) + shift;
  }
  const auto restate = [&](const Expression& old) {
    Expression result = old.constant;
    for (const auto& [j, a] : old.linear) result += a * old_variable[j];
    for (const auto& [j, k, a] : old.quadratic) result += a * old_variable[j] * old_variable[k];
    return result;
  };
  const std::span<const Constraint> rows = given.constraints();
  for (const int i : shuffled(dice, rows.size())) {
    model.add_constraint(scaled_row(restate(rows[i].body), rows[i].lower, rows[i].upper, factor()));
    if (!dice.chance(0.05)) continue;
    const Constraint& other = rows[dice.below(static_cast<int>(rows.size()))];
    model.add_constraint(scaled_row(restate(rows[i].body + other.body), rows[i].lower + other.lower,
                                    rows[i].upper + other.upper, factor()));
  }
  const double sign = given.sense() == Sense::maximize ? -1 : 1;
  model.minimize(sign * restate(given.objective()));
  planted.optimum *= sign;
  return planted;
}

}  // namespace bw::stress
