#pragma once

#include <cstdint>

namespace bw::qp {

// The calls of operator new by this thread so far.
std::int64_t allocations();

}  // namespace bw::qp
