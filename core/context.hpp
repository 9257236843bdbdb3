// What a running solve carries besides its problem: a clock with limits, and a log.
#pragma once

#include <fmt/core.h>

#include <chrono>
#include <optional>

#include "branchwork/basics.hpp"
#include "branchwork/monitor.hpp"

namespace bw {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

// The limits that come from outside the computation. Any thread may ask.
class Limits {
 public:
  Limits() = default;
  Limits(double time_limit, std::stop_token stop) : time_limit_(time_limit), stop_(std::move(stop)) {}

  // time_limit or interrupted, once either holds. It reads the clock: about 25 ns.
  std::optional<Status> reached() const {
    if (stop_.stop_requested()) return Status::interrupted;
    if (time_limit_ < infinity && clock_.seconds() >= time_limit_) return Status::time_limit;
    return std::nullopt;
  }
  double elapsed() const { return clock_.seconds(); }
  double remaining() const { return time_limit_ - elapsed(); }
  const std::stop_token& stop_token() const { return stop_; }

 private:
  Stopwatch clock_;
  double time_limit_ = infinity;
  std::stop_token stop_;
};

// The values of the option log_level.
enum class LogLevel : std::uint8_t { progress = 1, tables, steps, iterates, factors };

// Writes lines to the caller's sink. It takes no lock: one thread at a time may print.
class Log {
 public:
  Log() = default;
  Log(LogSink sink, int level) : sink_(std::move(sink)), level_(sink_ ? level : 0) {}

  bool shows(LogLevel level) const { return level_ >= static_cast<int>(level); }

  template <class... Arguments>
  void print(LogLevel level, fmt::format_string<Arguments...> format, Arguments&&... arguments) const {
    if (shows(level)) sink_(fmt::format(format, std::forward<Arguments>(arguments)...));
  }

 private:
  LogSink sink_;
  int level_ = 0;
};

struct Context {
  Limits limits = {};
  Log log = {};

  // The same limits without a log, for a solve inside a solve.
  Context silent() const { return {limits, {}}; }
};

}  // namespace bw
