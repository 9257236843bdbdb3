// The solvers compute with infinities and NaN, so the caller's floating-point traps must be off meanwhile.
#pragma once

#include <cfenv>
#include <functional>
#include <optional>

namespace bw {

// Each public function that computes holds one. It turns this thread's traps off, and at its end puts them
// and the flags back. If none is on, it does nothing and takes a few nanoseconds.
class NoTraps {
 public:
  NoTraps();
  NoTraps(const NoTraps&) = delete;
  NoTraps& operator=(const NoTraps&) = delete;
  ~NoTraps();

  // If this thread's traps have been turned off, runs `action` with them on again. Otherwise it does nothing.
  static void if_suspended(const std::function<void()>& action);

 private:
  bool holds_ = false;
  std::fenv_t callers_;
  std::optional<std::fenv_t> outer_;
};

}  // namespace bw
