// The LP and QP solvers on their own. The package lets one thread at a time into an LpSolver or a QpSolver.
#include <branchwork/lp.hpp>
#include <branchwork/qp.hpp>

#include "session.hpp"

namespace bw::python {
namespace {

using namespace nb::literals;

// A view of the arrays in a branchwork._qp.Problem, which are private copies that outlive the view.
class QpView {
 public:
  explicit QpView(nb::handle problem) {
    qp_.cost = read<double>(problem.attr("cost"));
    qp_.variables = static_cast<int>(qp_.cost.size());
    qp_.hessian = matrix(problem.attr("hessian"));
    qp_.a = matrix(problem.attr("a"));
    qp_.lower = read<double>(problem.attr("lower"));
    qp_.upper = read<double>(problem.attr("upper"));
    qp_.row_lower = read<double>(problem.attr("row_lower"));
    qp_.row_upper = read<double>(problem.attr("row_upper"));
    qp_.elastic_weights = read<double>(problem.attr("elastic_weights"));
    if (const nb::handle multiply = problem.attr("hessian_product"); !multiply.is_none()) {
      qp_.hessian_product = [multiply](std::span<const double> x, std::span<double> product) {
        const Locked locked;
        copy_answer(multiply(to_numpy(x)), product);
        return true;
      };
    }
  }

  const SparseQp& get() const { return qp_; }

 private:
  template <class T>
  static std::span<const T> read(nb::handle array) {
    return entries(nb::cast<Array<T>>(array, /*convert=*/false));
  }

  SparseMatrixView matrix(nb::handle given) const {
    if (given.is_none()) return {};
    const std::span<const int> start = read<int>(given.attr("start"));
    return {.rows = static_cast<int>(start.size()) - 1,
            .columns = qp_.variables,
            .start = start,
            .index = read<int>(given.attr("columns")),
            .value = read<double>(given.attr("values")),
            .by_rows = true};
  }

  SparseQp qp_;
};

nb::object solve_arrays(nb::handle problem, const Array<double>& x, nb::handle names,
                        const nb::dict& settings, nb::handle log, nb::handle stop) {
  Session session(log, stop);
  const QpView view(problem);
  return session.run([&, states = to_states(names), options = to_options(settings)] {
    return solve_qp(view.get(), options, {entries(x), states}, session.monitor());
  });
}

void bind_qp(nb::module_& module) {
  module.def("solve_qp", solve_arrays, "problem"_a, "x"_a, "states"_a, "options"_a, "log"_a.none(),
             "stop"_a.none());
  nb::class_<QpSolver>(module, "QpSolver")
      .def("__init__",
           [](QpSolver* self, nb::handle problem, const nb::dict& settings) {
             const QpView view(problem);
             const Options options = to_options(settings);
             const nb::gil_scoped_release unlocked;
             new (self) QpSolver(view.get(), options);
           })
      .def("set_bounds", &QpSolver::set_bounds)
      .def("set_states", [](QpSolver& solver, nb::handle names) { solver.set_states(to_states(names)); })
      .def(
          "solve",
          [](QpSolver& solver, double cutoff, nb::handle stop) {
            Session session(nb::none(), stop);
            return session.run([&] { return solver.solve(cutoff, session.monitor().stop); },
                               [](Status status) { return nb::cast(to_string(status)); });
          },
          "cutoff"_a, "stop"_a.none())
      .def("objective", &QpSolver::objective)
      .def("values", [](const QpSolver& solver) { return to_numpy(solver.values()); })
      .def("multipliers", [](const QpSolver& solver) { return to_numpy(solver.multipliers()); })
      .def("states", [](const QpSolver& solver) { return to_python(solver.states()); })
      .def("iterations", &QpSolver::iterations);
}

nb::object describe(const Basis& basis) {
  return record("Basis")(to_python(basis.variables), to_python(basis.constraints));
}

Basis to_basis(nb::handle basis) {
  return {to_states(basis.attr("variables")), to_states(basis.attr("constraints"))};
}

nb::object describe(const Sensitivity& ranges) {
  std::vector<double> costs;
  for (const Range& range : ranges.costs) costs.insert(costs.end(), {range.lowest, range.highest});
  const auto bounds = [](std::span<const BoundRanges> given) {
    std::vector<double> ends;
    for (const auto& [lower, upper] : given)
      ends.insert(ends.end(), {lower.lowest, lower.highest, upper.lowest, upper.highest});
    return to_numpy(std::move(ends)).attr("reshape")(-1, 2, 2);
  };
  return record("Sensitivity")(to_numpy(std::move(costs)).attr("reshape")(-1, 2), bounds(ranges.variables),
                               bounds(ranges.constraints));
}

void bind_lp(nb::module_& module) {
  nb::class_<LpSolver>(module, "LpSolver")
      .def("__init__", [](LpSolver* self, const Model& model,
                          const nb::dict& settings) { new (self) LpSolver(model, to_options(settings)); })
      .def("model", [](const LpSolver& solver) { return Model(solver.model()); })
      .def("shape",
           [](const LpSolver& solver) {
             return nb::make_tuple(solver.model().constraints().size(), solver.model().variables().size());
           })
      .def("set_bounds",
           [](LpSolver& solver, int j, double lower, double upper) { solver.set_bounds({j}, lower, upper); })
      .def("set_constraint_bounds", &LpSolver::set_constraint_bounds)
      .def("set_cost", [](LpSolver& solver, int j, double cost) { solver.set_cost({j}, cost); })
      .def("add_constraint",
           [](LpSolver& solver, Constraint constraint, std::string name) {
             if (!name.empty()) constraint.name = std::move(name);
             return solver.add_constraint(std::move(constraint));
           })
      .def("remove_constraints",
           [](LpSolver& solver, const Array<int>& rows) { solver.remove_constraints(entries(rows)); })
      .def("set_cutoff", &LpSolver::set_cutoff)
      .def(
          "solve",
          [](LpSolver& solver, nb::handle log, nb::handle stop) {
            Session session(log, stop);
            return session.run([&] { return solver.solve(session.monitor()); });
          },
          "log"_a.none(), "stop"_a.none())
      .def("basis", [](const LpSolver& solver) { return describe(solver.basis()); })
      .def("set_basis", [](LpSolver& solver, nb::handle basis) { solver.set_basis(to_basis(basis)); })
      .def("sensitivity", [](LpSolver& solver) { return describe(solver.sensitivity()); });
  module.def("read_basis",
             [](const Model& model, const std::string& path) { return describe(read_basis(model, path)); });
  module.def("write_basis", [](const Model& model, nb::handle basis, const std::string& path) {
    write_basis(model, to_basis(basis), path);
  });
}

}  // namespace

void bind_continuous(nb::module_& module) {
  bind_lp(module);
  bind_qp(module);
}

}  // namespace bw::python
