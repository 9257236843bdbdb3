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
  std::optional<int> objective = 0;  ///< The position of the objective that was read, if any was.
  bool with_suffixes = false;  ///< Set it to have the answer hold reduced costs, the bound and the gaps.
};

/// Reads a text or binary .nl file, gzipped or not, and the names in .col and .row files beside it.
/// A model of degree two or less comes out without nonlinear terms. Throws Error, naming the place.
BW_API NlFile read_nl(const std::string& path);
/// The same with another objective than the first. `objective_number` counts from 1, and 0 takes none.
BW_API NlFile read_nl(const std::string& path, int objective_number);

/// Writes the .sol file that answers `request`. Throws Error if it cannot be written.
BW_API void write_sol(const std::string& path, const NlFile& request, const Result& result);

}  // namespace bw
