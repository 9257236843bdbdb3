// What the parts of branchwork._core share. The package checks and converts its users' arguments, so the
// functions here take them by position and in one form, which branchwork/_core.pyi gives.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include <branchwork/model.hpp>
#include <branchwork/options.hpp>
#include <branchwork/result.hpp>

namespace bw::python {

namespace nb = nanobind;

template <class T>
using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class T>
std::span<const T> entries(const Array<T>& array) {
  return {array.data(), array.size()};
}

nb::object to_numpy(std::vector<double> values);
inline nb::object to_numpy(std::span<const double> values) {
  return to_numpy(std::vector(values.begin(), values.end()));
}

// One of the classes in branchwork/_records.py.
nb::object record(const char* name);

nb::object to_python(const Result& result);
nb::object to_python(std::span<const State> states);
Result to_result(nb::handle result);  // Its status, objective and entries.
std::vector<State> to_states(nb::handle names);
Options to_options(const nb::dict& values);

nb::object to_python(Expression expression);
Expression to_expression(nb::handle expression_or_number);

void bind_expressions(nb::module_& module);
void bind_model(nb::module_& module);
void bind_handlers(nb::module_& module);
void bind_solve(nb::module_& module);
void bind_continuous(nb::module_& module);

}  // namespace bw::python
