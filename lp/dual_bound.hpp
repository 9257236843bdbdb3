// The bounds that multipliers prove, for the layers above.
#pragma once

#include "lp/proofs/dual_bound.hpp"  // IWYU pragma: export
