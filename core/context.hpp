// What a running solve carries besides its problem: a clock with limits, and a log.
#pragma once

#include <fmt/core.h>

#include <chrono>
#include <functional>
#include <memory>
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

// Whether Limits::reached may give it. Such a status ends the whole solve, not just the step that met it.
constexpr bool is_outside_limit(Status status) {
  return status == Status::time_limit || status == Status::memory_limit || status == Status::interrupted;
}

class MemoryGauge;

// The limits that come from outside the computation. Any thread may ask.
class Limits {
 public:
  // Gives an outside limit once there is a further reason to stop, and from then on.
  using Watch = std::function<std::optional<Status>()>;

  Limits() = default;
  Limits(double time_limit, std::stop_token stop, double memory_limit = infinity);

  // The same limits, on the same clock, and one more.
  Limits with(Watch watch) const;

  // The limit that holds, if any. It reads the clock: about 25 ns.
  std::optional<Status> reached() const {
    if (stop_.stop_requested()) return Status::interrupted;
    if (time_limit_ < infinity && clock_.seconds() >= time_limit_) return Status::time_limit;
    return watch_ ? (*watch_)() : std::nullopt;
  }
  double elapsed() const { return clock_.seconds(); }
  double remaining() const { return time_limit_ - elapsed(); }
  // No stop_callback may be put on it: Python requests the stop from a signal handler, which would wait for
  // ever for the token's lock if it interrupted the registration. Use `with`.
  const std::stop_token& stop_token() const { return stop_; }

  // A step that allocates much at once would pass the memory limit before anyone looked, so it asks first.
  // One that can be left out asks has_room_for. One that cannot calls require_room, which may reach the
  // limit.
  bool has_room_for(double bytes) const;
  void require_room(double bytes) const;

 private:
  Stopwatch clock_;
  double time_limit_ = infinity;
  std::stop_token stop_;
  std::shared_ptr<MemoryGauge> memory_;
  std::shared_ptr<const Watch> watch_;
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
