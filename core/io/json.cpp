#include <cmath>
#include <nlohmann/json.hpp>

#include "branchwork/io.hpp"
#include "core/floating_point.hpp"

namespace bw {
namespace {

using Json = nlohmann::ordered_json;
constexpr int json_version = 1;

Json number(std::optional<double> value) {
  return value && std::isfinite(*value) ? Json(0 + *value) : Json();
}

template <class Item>
Json entries(std::span<const Item> items, const std::vector<Entry>& values) {
  Json list = Json::array();
  for (std::size_t k = 0; k < items.size(); ++k) {
    const bool known = k < values.size();
    Json& entry = list.emplace_back();
    entry["name"] = items[k].name;
    entry["value"] = known ? number(values[k].value) : Json();
    entry["lower"] = number(items[k].lower);
    entry["upper"] = number(items[k].upper);
    entry["state"] = known ? Json(to_string(values[k].state)) : Json();
    entry["multiplier"] = known ? number(values[k].multiplier) : Json();
  }
  return list;
}

}  // namespace

std::string to_json(const Model& model, const Result& result) {
  const NoTraps no_traps;
  Json json;
  json["version"] = json_version;
  json["status"] = to_string(result.status);
  json["detail"] = result.detail;
  json["sense"] = to_string(result.sense);
  json["objective"] = number(result.objective);
  json["bound"] = number(result.bound);
  json["gap"] = number(result.gap);
  json["violations"] = Json();
  if (result.violations) {
    json["violations"]["bounds"] = number(result.violations->bounds);
    json["violations"]["rows"] = number(result.violations->rows);
    json["violations"]["integrality"] = number(result.violations->integrality);
  }
  json["nodes"] = result.nodes;
  json["iterations"] = result.iterations;
  json["work"] = result.work;
  json["seconds"] = result.seconds;
  json["threads"] = result.threads;
  json["variables"] = entries(model.variables(), result.variables);
  json["constraints"] = entries(model.constraints(), result.constraints);
  if (!result.ray.empty()) json["ray"] = result.ray;
  for (const PooledSolution& solution : result.pool) {
    Json& entry = json["pool"].emplace_back();
    entry["objective"] = solution.objective;
    entry["values"] = solution.values;
  }
  return json.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace bw
