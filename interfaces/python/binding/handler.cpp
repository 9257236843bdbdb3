// Python's constraint handlers. The package wraps the user's functions, so here variables are indices.
#include "handler.hpp"

#include <nanobind/stl/vector.h>

#include "session.hpp"

namespace bw::python {
namespace {

// Python may keep this for longer than the call that it was lent to.
struct LentDomains {
  const Domains* readable;
  Domains* writable;

  const Domains& read() const {
    if (readable == nullptr) throw Error("these domains belonged to a call that has returned");
    return *readable;
  }
  Domains& write() const {
    read();
    if (writable == nullptr) throw Error("only `propagate` may change the domains");
    return *writable;
  }
};

class Loan {
 public:
  explicit Loan(LentDomains domains) : object_(nb::cast(domains, nb::rv_policy::copy)) {}
  Loan(const Loan&) = delete;
  Loan& operator=(const Loan&) = delete;
  ~Loan() { *nb::inst_ptr<LentDomains>(object_) = {}; }

  nb::handle object() const { return object_; }

 private:
  nb::object object_;
};

std::vector<Variable> to_variables(const std::vector<int>& indices) {
  std::vector<Variable> variables;
  variables.reserve(indices.size());
  for (const int j : indices) variables.push_back({j});
  return variables;
}

}  // namespace

std::vector<Constraint> to_constraints(nb::handle rows) {
  std::vector<Constraint> constraints;
  for (const nb::handle row : rows) constraints.push_back(nb::cast<const Constraint&>(row));
  return constraints;
}

Handler to_handler(const nb::dict& given) {
  using Values = std::span<const double>;
  Handler handler{to_variables(nb::cast<std::vector<int>>(given["variables"]))};
  handler.check = [function = nb::handle(given["check"])](Values point) {
    const Locked locked;
    return nb::cast<bool>(function(to_numpy(point)));
  };
  if (const nb::handle function = given["propagate"]; !function.is_none()) {
    handler.propagate = [function](Domains& domains) {
      const Locked locked;
      const Loan loan({&domains, &domains});
      function(loan.object());
    };
  }
  if (const nb::handle function = given["separate"]; !function.is_none()) {
    handler.separate = [function](Values point) {
      const Locked locked;
      return to_constraints(function(to_numpy(point)));
    };
  }
  if (const nb::handle function = given["branch"]; !function.is_none()) {
    handler.branch = [function](Values point, const Domains& domains) {
      const Locked locked;
      const Loan loan({&domains, nullptr});
      const nb::object answer = function(to_numpy(point), loan.object());
      std::vector<Branch> branches;
      for (const nb::handle rows : answer) branches.push_back(to_constraints(rows));
      return branches;
    };
  }
  return handler;
}

void bind_handlers(nb::module_& module) {
  nb::class_<LentDomains>(module, "Domains")
      .def("lower", [](const LentDomains& self, int j) { return self.read().lower({j}); })
      .def("upper", [](const LentDomains& self, int j) { return self.read().upper({j}); })
      .def("tighten",
           [](const LentDomains& self, int j, double lower, double upper, const std::vector<int>& because) {
             return self.write().tighten({j}, lower, upper, to_variables(because));
           })
      .def("fail", [](const LentDomains& self, const std::vector<int>& because) {
        self.write().fail(to_variables(because));
      });
}

}  // namespace bw::python
