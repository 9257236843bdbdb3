#pragma once

#include "bb/mip/task.hpp"

namespace bw::mip {

// The continuous problem that is left when the integers take their values in x.
Problem with_integers_fixed(Problem problem, std::span<const Switch> switches, std::span<const double> x);

}  // namespace bw::mip
