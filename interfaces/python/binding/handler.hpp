#pragma once

#include <branchwork/handler.hpp>

#include "binding.hpp"

namespace bw::python {

std::vector<Constraint> to_constraints(nb::handle rows);
// The caller keeps the functions in `given` alive.
Handler to_handler(const nb::dict& given);

}  // namespace bw::python
