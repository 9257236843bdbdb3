// Models and their files.
#include <branchwork/io.hpp>
#include <branchwork/read_model.hpp>

#include "binding.hpp"

namespace bw::python {
namespace {

// The package has checked the arrays' sizes, and that the rows come in order.
void add_rows(Model& model, const Array<int>& rows, const Array<int>& columns, const Array<double>& values,
              const Array<double>& lower, const Array<double>& upper, const std::string& name) {
  std::size_t e = 0;
  for (int i = 0; i < std::ssize(lower); ++i) {
    Constraint row{
        .lower = lower(i), .upper = upper(i), .name = name.empty() ? "" : name + std::to_string(i)};
    for (; e < rows.size() && rows(e) == i; ++e) row.body.linear.push_back({columns(e), values(e)});
    model.add_constraint(std::move(row));
  }
}

nb::object linear_form(const Array<double>& cost) {
  Expression form;
  for (int j = 0; j < std::ssize(cost); ++j) {
    if (cost(j) != 0) form.linear.push_back({j, cost(j)});
  }
  return to_python(std::move(form));
}

// ½ xᵀHx, from the upper triangle of a symmetric H.
nb::object quadratic_form(const Array<int>& rows, const Array<int>& columns, const Array<double>& values) {
  Expression form;
  for (std::size_t e = 0; e < rows.size(); ++e) {
    if (rows(e) <= columns(e))
      form.quadratic.push_back({rows(e), columns(e), rows(e) == columns(e) ? values(e) / 2 : values(e)});
  }
  return to_python(std::move(form));
}

nb::tuple describe_column(const Model& model, int index) {
  if (index < 0 || index >= std::ssize(model.variables()))
    throw Error("variable " + std::to_string(index) + " is not one of the model's");
  const Column& column = model.variables()[index];
  return nb::make_tuple(column.name, column.lower, column.upper, static_cast<int>(column.type), column.start,
                        column.priority);
}

void bind_additions(nb::class_<Model>& type) {
  type.def("add_variable", [](Model& model, std::string name, double lower, double upper, int kind) {
    const Variable added =
        model.add_variable({std::move(name), lower, upper, static_cast<VariableType>(kind)});
    return nb::make_tuple(model.variables()[added.index].name, added.maker);
  });
  type.def("add_constraint",
           [](Model& model, Constraint constraint, std::string name, std::optional<int> binary, bool value) {
             if (binary) constraint.when = Indicator{{*binary}, value};
             if (!name.empty()) constraint.name = std::move(name);
             return model.add_constraint(std::move(constraint));
           });
  type.def("add_rows", add_rows);
  type.def("add_special_ordered_set", [](Model& model, int order, const Array<int>& members,
                                         const Array<double>& weights, std::string name) {
    SpecialOrderedSet set{.order = order, .name = std::move(name)};
    for (std::size_t k = 0; k < members.size(); ++k) set.members.push_back({{members(k)}, weights(k)});
    model.add_special_ordered_set(std::move(set));
  });
  type.def("minimize", [](Model& model, nb::handle objective) { model.minimize(to_expression(objective)); });
  type.def("maximize", [](Model& model, nb::handle objective) { model.maximize(to_expression(objective)); });
}

void bind_changes(nb::class_<Model>& type) {
  type.def("set_name", &Model::set_name);
  type.def("set_bounds",
           [](Model& model, int j, double lower, double upper) { model.set_bounds({j}, lower, upper); });
  type.def("set_constraint_bounds", &Model::set_constraint_bounds);
  type.def("set_type",
           [](Model& model, int j, int kind) { model.set_type({j}, static_cast<VariableType>(kind)); });
  type.def("set_start",
           [](Model& model, int j, std::optional<double> value) { model.set_start({j}, value); });
  type.def("set_priority", [](Model& model, int j, double priority) { model.set_priority({j}, priority); });
}

void bind_queries(nb::class_<Model>& type) {
  type.def("name", &Model::name);
  type.def("sense", [](const Model& model) { return to_string(model.sense()); });
  type.def("objective", [](const Model& model) { return to_python(model.objective()); });
  type.def("shape", [](const Model& model) {
    return nb::make_tuple(model.constraints().size(), model.variables().size());
  });
  type.def("maker", [](const Model& model, int j) { return model.variable(j).maker; });
  type.def("column", describe_column);
  type.def("constraints", [](const Model& model) {
    nb::list rows;
    for (const Constraint& row : model.constraints()) rows.append(Constraint(row));
    return rows;
  });
  type.def("check", [](const Model& model, const Array<double>& point, bool relax) {
    const PointCheck found = check(model, entries(point), relax);
    return record("PointCheck")(found.objective, found.violation, found.worst);
  });
}

void bind_files(nb::module_& module) {
  module.def("read_model", [](const std::string& path) {
    std::vector<std::string> heard;
    Model model;
    {
      const nb::gil_scoped_release unlocked;
      model = read_model(path, [&](std::string_view line) { heard.emplace_back(line); });
    }
    nb::list warnings;
    for (const std::string& line : heard) warnings.append(line);
    return nb::make_tuple(std::move(model), warnings);
  });
  module.def("write_model", [](const Model& model, const std::string& path) { write_model(model, path); });
  module.def("read_solution", [](const Model& model, const std::string& path) {
    nb::list values;
    for (const std::optional<double>& value : read_solution(model, path).values) values.append(value);
    return values;
  });
  module.def("write_solution", [](const Model& model, nb::handle result, const std::string& path) {
    const Result converted = to_result(result);
    if (converted.objective && converted.variables.size() != model.variables().size())
      throw Error("the result does not have a value for each of the model's variables");
    write_solution(model, converted, path);
  });
}

}  // namespace

void bind_model(nb::module_& module) {
  nb::class_<Model> type(module, "Model");
  type.def(nb::init<>()).def(nb::init<const Model&>());
  bind_additions(type);
  bind_changes(type);
  bind_queries(type);
  bind_files(module);
  module.def("linear_form", linear_form);
  module.def("quadratic_form", quadratic_form);
}

}  // namespace bw::python
