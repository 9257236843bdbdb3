#include "core/context.hpp"

#include "core/memory.hpp"

namespace bw {

Limits::Limits(double time_limit, std::stop_token stop, double memory_limit)
    : time_limit_(time_limit), stop_(std::move(stop)) {
  if (memory_limit == infinity) return;
  memory_ = std::make_shared<MemoryGauge>(memory_limit);
  watch_ = std::make_shared<const Watch>([memory = memory_, clock = clock_] {
    return memory->is_full(clock.seconds()) ? std::optional(Status::memory_limit) : std::nullopt;
  });
}

Limits Limits::with(Watch watch) const {
  Limits more = *this;
  more.watch_ = std::make_shared<const Watch>([earlier = watch_, added = std::move(watch)] {
    const std::optional<Status> status = earlier ? (*earlier)() : std::nullopt;
    return status ? status : added();
  });
  return more;
}

bool Limits::has_room_for(double bytes) const { return !memory_ || memory_->has_room_for(bytes); }

void Limits::require_room(double bytes) const {
  if (!has_room_for(bytes)) memory_->declare_full();
}

}  // namespace bw
