#pragma once

#include <string>

#include "branchwork/model.hpp"

namespace bw::stress {

// A model for people to read, since no format that the library writes can hold nonlinear terms.
std::string as_formulas(const Model& model);

}  // namespace bw::stress
