// MPS and CPLEX LP. docs/formats.md states the dialects and the choices where readers differ.
#pragma once

#include "branchwork/model.hpp"
#include "branchwork/monitor.hpp"
#include "core/io/text.hpp"

namespace bw::io {

Model parse_mps(Source source, const LogSink& warn = {});
Model parse_lp(Source source, const LogSink& warn = {});

// Tells the two formats apart by the first word, or failing that by the extension.
Model parse_mps_or_lp(Source source, const LogSink& warn = {});
Model read_mps_or_lp(const std::string& path, const LogSink& warn = {});

std::string format_mps(const Model& model);
std::string format_lp(const Model& model);

}  // namespace bw::io
