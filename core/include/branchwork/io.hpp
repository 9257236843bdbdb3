// Files: models out, solutions in and out, results as JSON. read_model.hpp reads models.
// The path "-" is standard input or output. All functions may run concurrently on different files,
// ignore the locale, and throw Error with "file:line: cause" or "file: cause".
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "branchwork/model.hpp"
#include "branchwork/result.hpp"

namespace bw {

/// Writes free MPS (.mps, .qps) or CPLEX LP (.lp), by the extension; a further .gz, .bz2 or .xz
/// compresses.
BW_API void write_model(const Model& model, const std::string& path);

/// The values that a file gives to a model's variables, in the model's order.
struct SolutionFile {
  std::vector<std::optional<double>> values;
  std::optional<double> objective;  ///< As the file claims it.
};

/// Reads our own solution files and those of MIPLIB, SCIP, Gurobi, HiGHS and CBC. Variables that a file
/// leaves out are zero if that gives a feasible point with the objective it claims; else they have no value.
BW_API SolutionFile read_solution(const Model& model, const std::string& path);
/// Writes the status, the objective and the values. `result` must be one of this model.
BW_API void write_solution(const Model& model, const Result& result, const std::string& path);

/// Sets branching priorities from lines of a variable's name and a number.
BW_API void read_priorities(Model& model, const std::string& path);

/// The result as a JSON object; docs/formats.md lists its keys.
BW_API std::string to_json(const Model& model, const Result& result);

/// A file's text as UTF-8 with LF line ends, whatever its compression and encoding.
BW_API std::string read_text(const std::string& path);

/// Replaces a file atomically: after a failure or a crash the old contents are still there.
BW_API void write_file(const std::string& path, std::string_view contents);

/// Throws if write_file could not succeed on this path. It leaves nothing behind.
BW_API void check_writable(const std::string& path);

}  // namespace bw
