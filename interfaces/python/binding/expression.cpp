// Expressions and constraints, with Python's operators.
#include <memory>

#include "binding.hpp"

namespace bw::python {
namespace {

using namespace nb::literals;

// An immutable expression. Python adds a term at a time, in sum(), += and NumPy's @, and to copy each
// partial sum would take quadratic time. So a long sum shares its terms with the one that it extends, and
// remembers how many of them are its own. The GIL guards them.
class Sum {
 public:
  explicit Sum(Expression terms) : Sum(std::make_shared<Expression>(std::move(terms))) {}

  Expression get() const {
    Expression copy(constant_);
    copy.makers = makers_;
    copy.linear.assign(terms_->linear.begin(), terms_->linear.begin() + linear_);
    copy.quadratic.assign(terms_->quadratic.begin(), terms_->quadratic.begin() + quadratic_);
    copy.nonlinear.assign(terms_->nonlinear.begin(), terms_->nonlinear.begin() + nonlinear_);
    return copy;
  }

  Sum plus(const Expression& more) const {
    constexpr std::size_t worth_sharing = 16;
    if (size() < worth_sharing || size() != Sum(terms_).size()) return Sum(get() + more);
    terms_->constant = constant_;
    *terms_ += more;
    return Sum(terms_);
  }

 private:
  explicit Sum(std::shared_ptr<Expression> terms)
      : terms_(std::move(terms)),
        constant_(terms_->constant),
        makers_(terms_->makers),
        linear_(terms_->linear.size()),
        quadratic_(terms_->quadratic.size()),
        nonlinear_(terms_->nonlinear.size()) {}

  std::size_t size() const { return linear_ + quadratic_ + nonlinear_; }

  std::shared_ptr<Expression> terms_;
  double constant_;
  detail::Makers makers_;
  std::size_t linear_, quadratic_, nonlinear_;
};

struct NamedVariable : Sum {
  NamedVariable(int position, std::string text, std::uint32_t mark = 0)
      : Sum(Variable{position, mark}), index(position), maker(mark), name(std::move(text)) {}
  int index;
  std::uint32_t maker;
  std::string name;
};

std::optional<Expression> as_operand(nb::handle value) {
  if (nb::isinstance<Sum>(value)) return nb::cast<const Sum&>(value).get();
  // An array of one entry would pass for a number, and lose its shape.
  double number = 0;
  if (!PySequence_Check(value.ptr()) && nb::try_cast(value, number)) return number;
  return std::nullopt;
}

nb::object to_python(Constraint constraint) { return nb::cast(std::move(constraint)); }
nb::object to_python(Sum sum) { return nb::cast(std::move(sum)); }
using python::to_python;

using Operator = nb::object (*)(const Sum&, const Expression&);

void define(nb::class_<Sum>& type, const char* name, Operator apply) {
  type.def(
      name,
      [apply](const Sum& self, nb::handle other) {
        const std::optional<Expression> operand = as_operand(other);
        return operand ? apply(self, *operand) : nb::borrow(nb::not_implemented());
      },
      nb::is_operator());
}

void bind_operators(nb::class_<Sum>& type) {
  using Self = const Sum&;
  using Other = const Expression&;
  define(type, "__add__", [](Self a, Other b) { return to_python(a.plus(b)); });
  define(type, "__radd__", [](Self a, Other b) { return to_python(a.plus(b)); });
  define(type, "__sub__", [](Self a, Other b) { return to_python(a.plus(-b)); });
  define(type, "__rsub__", [](Self a, Other b) { return to_python(b - a.get()); });
  define(type, "__mul__", [](Self a, Other b) { return to_python(a.get() * b); });
  define(type, "__rmul__", [](Self a, Other b) { return to_python(b * a.get()); });
  define(type, "__truediv__", [](Self a, Other b) { return to_python(a.get() / b); });
  define(type, "__rtruediv__", [](Self a, Other b) { return to_python(b / a.get()); });
  define(type, "__pow__", [](Self a, Other b) { return to_python(pow(a.get(), b)); });
  define(type, "__rpow__", [](Self a, Other b) { return to_python(pow(b, a.get())); });
  define(type, "__le__", [](Self a, Other b) { return to_python(a.get() <= b); });
  define(type, "__ge__", [](Self a, Other b) { return to_python(a.get() >= b); });
  define(type, "__eq__", [](Self a, Other b) { return to_python(a.get() == b); });
  type.def("__neg__", [](Self a) { return Sum(-a.get()); });
  type.def("__pos__", [](Self a) { return a; });
  type.def("__abs__", [](Self a) { return Sum(abs(a.get())); });
  // By identity, so that a dictionary never has to ask __eq__.
  type.def("__hash__", [](Self a) { return reinterpret_cast<std::intptr_t>(&a) >> 4; });
  // Above NumPy's scalars, which then leave comparisons to us, and below its arrays, which broadcast.
  type.attr("__array_priority__") = -1.0;
}

void bind_functions(nb::module_& module) {
  using Unary = Expression (*)(Expression);
  using Binary = Expression (*)(Expression, Expression);
  const std::initializer_list<std::pair<const char*, Unary>> unary = {
      {"sqrt", sqrt}, {"exp", exp},     {"log", log},     {"log10", log10}, {"sin", sin},   {"cos", cos},
      {"tan", tan},   {"asin", asin},   {"acos", acos},   {"atan", atan},   {"sinh", sinh}, {"cosh", cosh},
      {"tanh", tanh}, {"asinh", asinh}, {"acosh", acosh}, {"atanh", atanh}};
  const std::initializer_list<std::pair<const char*, Binary>> binary = {
      {"atan2", atan2}, {"minimum", min}, {"maximum", max}};
  for (const auto& entry : unary) {
    module.def(
        entry.first, [apply = entry.second](nb::handle x) { return Sum(apply(to_expression(x))); },
        "That function of an expression or a number, as an expression.");
  }
  for (const auto& entry : binary) {
    module.def(
        entry.first,
        [apply = entry.second](nb::handle a, nb::handle b) {
          return Sum(apply(to_expression(a), to_expression(b)));
        },
        "That function of two expressions or numbers, as an expression.");
  }
}

void bind_constraint(nb::module_& module) {
  nb::class_<Constraint>(module, "Constraint",
                         "lower <= body <= upper. Comparing expressions also makes one.")
      .def(
          "__init__",
          [](Constraint* self, nb::handle body, double lower, double upper) {
            new (self) Constraint{to_expression(body), lower, upper};
          },
          "body"_a, "lower"_a = -infinity, "upper"_a = infinity)
      .def_prop_ro("body", [](const Constraint& self) { return Sum(self.body); })
      .def_ro("lower", &Constraint::lower)
      .def_ro("upper", &Constraint::upper)
      .def_ro("name", &Constraint::name)
      .def("__bool__", [](const Constraint&) -> bool {
        throw nb::type_error(
            "a constraint is neither true nor false: write Constraint(x, 0, 1) for 0 <= x <= 1, and use "
            "Model.add_constraints to bound an array");
      });
}

}  // namespace

nb::object to_python(Expression expression) { return nb::cast(Sum(std::move(expression))); }

Expression to_expression(nb::handle expression_or_number) {
  if (std::optional<Expression> operand = as_operand(expression_or_number)) return std::move(*operand);
  const std::string type = nb::inst_name(expression_or_number).c_str();
  throw nb::type_error(("an expression or a number is needed, not " + type).c_str());
}

void bind_expressions(nb::module_& module) {
  nb::class_<Sum> expression(module, "Expression", "An immutable function of a model's variables.");
  bind_operators(expression);
  nb::class_<NamedVariable, Sum>(module, "Variable", "A variable of the model that made it.")
      .def(nb::init<int, std::string>())
      .def(nb::init<int, std::string, std::uint32_t>())
      .def_ro("_maker", &NamedVariable::maker)
      .def_ro("index", &NamedVariable::index, "Its position in the model, and in a result's arrays.")
      .def_ro("name", &NamedVariable::name)
      .def("__repr__", [](const NamedVariable& self) { return self.name; });
  bind_functions(module);
  bind_constraint(module);
  module.def("value_at", [](nb::handle function, const Array<double>& point) {
    return value_at(to_expression(function), entries(point));
  });
}

}  // namespace bw::python
