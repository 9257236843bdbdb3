// Solving a model, with Python's callbacks. Each solver gets a copy of the model, which other threads and
// the callbacks may therefore change meanwhile. The callers keep every function alive.
#include <branchwork/iis.hpp>
#include <branchwork/minlp.hpp>

#include "handler.hpp"
#include "session.hpp"

namespace bw::python {
namespace {

using namespace nb::literals;
using Point = std::span<const double>;

nb::object describe(const PointView& point) {
  return record("Point")(to_numpy(point.values), point.objective);
}
nb::object describe(double bound) { return nb::float_(bound); }

nb::object describe(const NodeReport& node) {
  const std::optional<int> variable = node.variable ? std::optional(node.variable->index) : std::nullopt;
  return record("NodeReport")(node.number, node.parent, node.depth, to_string(node.outcome), node.objective,
                              variable, node.value_before, node.lower, node.upper, node.value_after);
}

template <class Event>
void watch(Session& session, nb::handle function, std::function<void(Event)>& callback) {
  if (function.is_none()) return;
  callback = [&session, function](Event event) { session.notify([&] { function(describe(event)); }); };
}

std::function<std::vector<Constraint>(Point)> separator(nb::handle function) {
  if (function.is_none()) return {};
  return [function](Point point) {
    const Locked locked;
    return to_constraints(function(to_numpy(point)));
  };
}

Callbacks to_callbacks(Session& session, const nb::dict& given) {
  Callbacks callbacks{.log = session.monitor().log, .stop = session.monitor().stop};
  watch(session, given["on_root"], callbacks.on_root);
  watch(session, given["on_node"], callbacks.on_node);
  watch(session, given["on_incumbent"], callbacks.on_incumbent);
  watch(session, given["on_bound"], callbacks.on_bound);
  callbacks.lazy_constraints = separator(given["lazy_constraints"]);
  callbacks.user_cuts = separator(given["user_cuts"]);
  for (const nb::handle handler : given["handlers"])
    callbacks.handlers.push_back(to_handler(nb::borrow<nb::dict>(handler)));
  callbacks.concurrent = nb::cast<bool>(given["concurrent"]);
  if (const nb::handle function = given["heuristic"]; !function.is_none()) {
    callbacks.heuristic = [function](Point point) -> std::optional<std::vector<double>> {
      const Locked locked;
      const nb::object answer = function(to_numpy(point));
      if (answer.is_none()) return std::nullopt;
      std::vector<double> values(point.size());
      copy_answer(answer, values);
      return values;
    };
  }
  if (const nb::handle function = given["branching_rule"]; !function.is_none()) {
    callbacks.branching_rule = [function](Point point,
                                          std::span<const Variable> fractional) -> std::optional<Variable> {
      const Locked locked;
      nb::list indices;
      for (const Variable variable : fractional) indices.append(variable.index);
      const nb::object answer = function(to_numpy(point), indices);
      if (answer.is_none()) return std::nullopt;
      return Variable{nb::cast<int>(answer)};
    };
  }
  return callbacks;
}

std::vector<MatrixEntry> to_pattern(nb::handle pairs) {
  std::vector<MatrixEntry> pattern;
  for (const nb::handle pair : pairs) pattern.push_back({nb::cast<int>(pair[0]), nb::cast<int>(pair[1])});
  return pattern;
}

// Without `slope`, the derivatives are left to be estimated. The solver finds the values that are not finite.
Evaluation evaluate(nb::handle function, nb::handle slope, Point x, std::span<double> values,
                    std::span<double> derivatives) {
  const Locked locked;
  copy_answer(function(to_numpy(x)), values);
  if (!derivatives.empty() && !slope.is_none()) copy_answer(slope(to_numpy(x)), derivatives);
  return Evaluation::done;
}

NonlinearFunctions to_functions(const nb::dict& given) {
  NonlinearFunctions functions;
  if (given.empty()) return functions;
  if (const nb::handle f = given["objective"], slope = given["gradient"]; !f.is_none()) {
    functions.objective = [f, slope](Point x, double& value, std::span<double> gradient) {
      return evaluate(f, slope, x, {&value, 1}, gradient);
    };
  }
  if (const nb::handle f = given["constraints"], slope = given["jacobian"]; !f.is_none()) {
    functions.constraints = [f, slope](Point x, std::span<double> values, std::span<double> jacobian) {
      return evaluate(f, slope, x, values, jacobian);
    };
    functions.jacobian_pattern = to_pattern(given["jacobian_pattern"]);
  }
  if (const nb::handle f = given["hessian"]; !f.is_none()) {
    functions.hessian = [f](Point x, double objective_weight, Point row_weights, std::span<double> values) {
      const Locked locked;
      copy_answer(f(to_numpy(x), objective_weight, to_numpy(row_weights)), values);
      return Evaluation::done;
    };
    functions.hessian_pattern = to_pattern(given["hessian_pattern"]);
  }
  return functions;
}

nb::object describe(const Iis& iis) {
  const auto members = [](std::span<const Iis::Member> given) {
    nb::list list;
    for (const auto& [index, lower, upper] : given) list.append(record("IisMember")(index, lower, upper));
    return list;
  };
  return record("Iis")(to_string(iis.status), iis.irreducible, members(iis.variables),
                       members(iis.constraints));
}

nb::object solve_model(const Model& given, const nb::dict& nonlinear, const nb::dict& watchers,
                       const nb::dict& settings, nb::handle log, nb::handle stop) {
  Session session(log, stop);
  const Callbacks callbacks = to_callbacks(session, watchers);
  const NonlinearFunctions functions = to_functions(nonlinear);
  return session.run([&, model = given, options = to_options(settings), opaque = !nonlinear.empty()] {
    return opaque ? solve_minlp(model, functions, options, callbacks) : solve(model, options, callbacks);
  });
}

nb::object solve_locally(const Model& given, const nb::dict& nonlinear, nb::handle warm_start,
                         const nb::dict& settings, nb::handle log, nb::handle stop) {
  Session session(log, stop);
  const NonlinearFunctions functions = to_functions(nonlinear);
  const auto start = warm_start.is_none() ? std::nullopt : std::optional(to_result(warm_start));
  return session.run([&, model = given, options = to_options(settings)] {
    return solve_nlp(model, functions, options, session.monitor(), start ? &*start : nullptr);
  });
}

nb::object explain(const Model& given, const nb::dict& settings, nb::handle log, nb::handle stop) {
  Session session(log, stop);
  return session.run([&, model = given,
                      options = to_options(settings)] { return find_iis(model, options, session.monitor()); },
                     [](const Iis& iis) { return describe(iis); });
}

}  // namespace

void bind_solve(nb::module_& module) {
  nb::class_<std::stop_source>(module, "Stop", "Ends the solves that it is given to. Any thread may use it.")
      .def(nb::init<>())
      .def(
          "request", [](std::stop_source& stop) { stop.request_stop(); },
          "Ends them as `interrupted`, with the best point so far. It cannot be taken back.")
      .def_prop_ro("requested", [](const std::stop_source& stop) { return stop.stop_requested(); });
  module.def("solve", solve_model, "model"_a, "functions"_a, "callbacks"_a, "options"_a, "log"_a.none(),
             "stop"_a.none());
  module.def("solve_nlp", solve_locally, "model"_a, "functions"_a, "warm_start"_a.none(), "options"_a,
             "log"_a.none(), "stop"_a.none());
  module.def("find_iis", explain, "model"_a, "options"_a, "log"_a.none(), "stop"_a.none());
}

}  // namespace bw::python
