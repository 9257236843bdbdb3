#pragma once

#include <cstdint>

namespace bw::mip {

// The counted work of a step, or a budget for it, in operations of about a nanosecond: so much for the step,
// and so much more for each item that it handles. Each file names its own, from profiles of typical models.
struct Work {
  std::int64_t fixed;
  std::int64_t per_item;

  constexpr std::int64_t of(std::int64_t items) const { return fixed + per_item * items; }
};

}  // namespace bw::mip
