#pragma once

#include <functional>
#include <stop_token>
#include <string_view>

namespace bw {

/// Receives the log a line at a time, without the newline. One solve never calls it concurrently.
using LogSink = std::function<void(std::string_view line)>;

/// How a caller watches and stops a solve. With the defaults it is silent and runs to its end.
struct Monitor {
  LogSink log = {};
  std::stop_token stop = {};  ///< A request ends the solve as `interrupted`, with the best point so far.
};

}  // namespace bw
