// MPS and CPLEX LP. docs/formats.md states the dialects and the choices where readers differ.
#pragma once

#include "branchwork/model.hpp"
#include "branchwork/monitor.hpp"
#include "core/io/text.hpp"

namespace bw::io {

// Gurobi and GLPK read no constant in an LP file's objective. Like Gurobi, we write it as the cost of a
// variable of this name, fixed at 1, and read it back as a constant.
inline constexpr std::string_view constant_variable = "Constant";

Model parse_mps(Source source, const LogSink& warn = {});
Model parse_lp(Source source, const LogSink& warn = {});

// What the first word of the text says that it is.
enum class Format : std::uint8_t { mps, lp, unknown };
Format format_of(std::string_view text);

// If the text does not say which it is, the extension does.
Model parse_mps_or_lp(Source source, const LogSink& warn = {});
Model read_mps_or_lp(const std::string& path, const LogSink& warn = {});

std::string format_mps(const Model& model);
std::string format_lp(const Model& model);

}  // namespace bw::io
