#pragma once

#include <functional>

#include "stress/draft.hpp"

namespace bw::stress {

// Takes away options, disguise, rows, variables and entries for as long as the draft still fails.
Draft shrink(Draft draft, const std::function<bool(const Draft&)>& fails);

}  // namespace bw::stress
