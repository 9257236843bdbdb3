// The files through which AMPL, Pyomo and JuMP talk to a solver. Any thread may call these functions.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "branchwork/model.hpp"
#include "branchwork/result.hpp"

namespace bw {

/// A model from a .nl file, with the values that the answer has to echo.
struct NlFile {
  Model model;
  std::vector<int> header_options;
  std::optional<double> bound_tolerance;
};

/// Reads a text or binary .nl file, gzipped or not, and the names in .col and .row files beside it.
/// A model of degree two or less comes out without nonlinear terms. Throws Error, naming the place.
BW_API NlFile read_nl(const std::string& path);

/// Writes the .sol file that answers `request`. Throws Error if it cannot be written.
BW_API void write_sol(const std::string& path, const NlFile& request, const Result& result);

}  // namespace bw
