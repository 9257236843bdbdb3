#include "core/floating_point.hpp"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace bw {
namespace {

thread_local std::optional<std::fenv_t> suspended_environment;

bool has_traps() {
#ifdef __x86_64__
  // fegetexcept reads only the x87 unit, and a program may have unmasked only the vector unit.
  if ((_mm_getcsr() & _MM_MASK_MASK) != _MM_MASK_MASK) return true;
#endif
  return fegetexcept() > 0;
}

}  // namespace

NoTraps::NoTraps() : holds_(has_traps()) {
  if (!holds_) return;
  std::feholdexcept(&callers_);
  outer_ = suspended_environment;
  suspended_environment = callers_;
}

NoTraps::~NoTraps() {
  if (!holds_) return;
  suspended_environment = outer_;
  std::fesetenv(&callers_);
}

void NoTraps::if_suspended(const std::function<void()>& action) {
  if (!suspended_environment) return;
  struct Restore {
    Restore() { std::fegetenv(&ours); }
    ~Restore() { std::fesetenv(&ours); }
    std::fenv_t ours;
  } const restore;
  std::fesetenv(&*suspended_environment);
  action();
}

}  // namespace bw
