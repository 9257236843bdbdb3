// The module itself, options, and results.
#include <branchwork/option_table.hpp>
#include <memory>

#include "binding.hpp"

namespace bw::python {
namespace {

using namespace nb::literals;

template <class Enum>
Enum from_name(nb::handle name, Enum last, const std::string& kind) {
  const std::string text = nb::str(name).c_str();
  for (int k = 0; k <= static_cast<int>(last); ++k) {
    if (to_string(static_cast<Enum>(k)) == text) return static_cast<Enum>(k);
  }
  throw Error("there is no " + kind + " '" + text + "'");
}

nb::object from_entries(std::span<const Entry> entries) {
  std::vector<double> values, multipliers;
  std::vector<State> states;
  for (const Entry& entry : entries) {
    values.push_back(entry.value);
    states.push_back(entry.state);
    multipliers.push_back(entry.multiplier);
  }
  return record("Entries")(to_numpy(std::move(values)), to_python(states), to_numpy(std::move(multipliers)));
}

std::vector<Entry> to_entries(nb::handle lists) {
  const auto values = nb::cast<Array<double>>(lists.attr("values"));
  const auto multipliers = nb::cast<Array<double>>(lists.attr("multipliers"));
  const std::vector<State> states = to_states(lists.attr("states"));
  if (values.size() != states.size() || multipliers.size() != states.size())
    throw Error("a result's values, states and multipliers differ in number");
  std::vector<Entry> entries;
  entries.reserve(states.size());
  for (std::size_t k = 0; k < states.size(); ++k) entries.push_back({values(k), states[k], multipliers(k)});
  return entries;
}

nb::list describe_options() {
  nb::list table;
  for (const OptionInfo& option : option_table())
    table.append(nb::make_tuple(option.name, option.initial, option.range, option.help));
  return table;
}

nb::dict read_changed_options(const std::string& path) {
  const Options options = read_options(path);
  nb::dict changed;
  for (const OptionInfo& option : option_table()) {
    const std::string value = get_option(options, option.name);
    if (value != option.initial) changed[option.name.c_str()] = value;
  }
  return changed;
}

}  // namespace

nb::object to_numpy(std::vector<double> values) {
  using Values = std::vector<double>;
  values.reserve(1);  // NumPy wants an address even for no entries.
  auto kept = std::make_unique<Values>(std::move(values));
  const nb::capsule owner(kept.get(), [](void* data) noexcept { delete static_cast<Values*>(data); });
  Values& owned = *kept.release();
  return nb::cast(nb::ndarray<nb::numpy, double>(owned.data(), {owned.size()}, owner));
}

nb::object record(const char* name) { return nb::module_::import_("branchwork._records").attr(name); }

nb::object to_python(std::span<const State> states) {
  nb::list names;
  for (const State state : states)
    names.append(nb::steal(PyUnicode_InternFromString(std::string(to_string(state)).c_str())));
  return names;
}

std::vector<State> to_states(nb::handle names) {
  std::vector<State> states;
  for (const nb::handle name : names) states.push_back(from_name(name, State::above, "state"));
  return states;
}

nb::object to_python(const Result& result) {
  nb::list pool, statistics;
  for (const auto& [objective, values] : result.pool)
    pool.append(record("Point")(to_numpy(values), objective));
  const nb::object technique = record("TechniqueStatistics");
  for (const TechniqueStatistics& entry : result.statistics)
    statistics.append(technique(entry.name, entry.calls, entry.effect, entry.seconds));
  nb::object violations = nb::none();
  if (result.violations)
    violations = record("Violations")(result.violations->bounds, result.violations->rows,
                                      result.violations->integrality);
  return record("Result")(
      "status"_a = to_string(result.status), "detail"_a = result.detail, "sense"_a = to_string(result.sense),
      "objective"_a = result.objective, "bound"_a = result.bound, "gap"_a = result.gap,
      "nodes"_a = result.nodes, "iterations"_a = result.iterations, "seconds"_a = result.seconds,
      "threads"_a = result.threads, "variables"_a = from_entries(result.variables),
      "constraints"_a = from_entries(result.constraints), "ray"_a = to_numpy(result.ray), "pool"_a = pool,
      "statistics"_a = statistics, "work"_a = result.work, "violations"_a = violations);
}

Result to_result(nb::handle result) {
  Result converted;
  converted.status = from_name(result.attr("status"), Status::numerical_failure, "status");
  converted.sense = from_name(result.attr("sense"), Sense::maximize, "sense");
  converted.objective = nb::cast<std::optional<double>>(result.attr("objective"));
  converted.variables = to_entries(result.attr("variables"));
  converted.constraints = to_entries(result.attr("constraints"));
  return converted;
}

Options to_options(const nb::dict& values) {
  Options options;
  for (const auto [name, value] : values) {
    if (!value.is_none()) set_option(options, nb::str(name).c_str(), nb::str(value).c_str());
  }
  return options;
}

}  // namespace bw::python

NB_MODULE(_core, module) {
  using namespace bw::python;
  // The interpreter need not free its objects at exit, so such warnings would be false alarms.
  nb::set_leak_warnings(false);
  const nb::exception<bw::Error> error(module, "Error", PyExc_ValueError);
  error.attr("__doc__") = "Bad input. The message names the cause and the place.";
  error.attr("__module__") = "branchwork";
  module.attr("version") = BRANCHWORK_VERSION;
  module.def("option_table", describe_options);
  module.def("read_options", read_changed_options);
  bind_expressions(module);
  bind_model(module);
  bind_handlers(module);
  bind_solve(module);
  bind_continuous(module);
}
