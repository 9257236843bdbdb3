#pragma once

#include <atomic>

#include "core/context.hpp"

namespace bw {

// The limits of a long computation, and its sign of life: a look at the limits also names the phase in
// the log if that has been silent for a few seconds. Any thread may look.
class Watch {
 public:
  Watch() = default;
  Watch(Limits limits) : limits_(std::move(limits)) {}                // Implicit: it stays silent.
  explicit Watch(const Context& context, double longest_silence = 3)  // In seconds.
      : limits_(context.limits), log_(context.log), longest_silence_(longest_silence) {
    postpone();
  }

  const Limits& limits() const { return limits_; }
  const Log& log() const { return log_; }
  void enter(const char* phase) { phase_ = phase; }

  std::optional<Status> reached() const {
    if (is_line_due()) log_phase();
    return limits_.reached();
  }

  bool is_line_due() const { return log_.shows(LogLevel::progress) && limits_.elapsed() >= next_line_; }
  template <class... Arguments>
  void print(fmt::format_string<Arguments...> format, Arguments&&... arguments) const {
    log_.print(LogLevel::progress, format, std::forward<Arguments>(arguments)...);
    postpone();
  }

 private:
  void postpone() const { next_line_ = limits_.elapsed() + longest_silence_; }
  void log_phase() const {
    const double due = next_line_.exchange(infinity);  // No other thread prints meanwhile.
    if (due == infinity) return;
    if (limits_.elapsed() >= due) log_.print(LogLevel::progress, "Still {}", phase_);
    postpone();
  }

  Limits limits_;
  Log log_;
  double longest_silence_ = infinity;
  const char* phase_ = "working";
  mutable std::atomic<double> next_line_ = infinity;
};

}  // namespace bw
