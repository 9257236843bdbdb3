// Reading models. io.hpp has the other files.
#pragma once

#include <string>

#include "branchwork/model.hpp"
#include "branchwork/monitor.hpp"

namespace bw {

/// Reads a model in any supported format, which the contents decide; "-" is standard input.
/// Throws Error with "file:line: cause". `warn` hears where other readers may differ. Thread-safe.
BW_API Model read_model(const std::string& path, const LogSink& warn = {});

}  // namespace bw
