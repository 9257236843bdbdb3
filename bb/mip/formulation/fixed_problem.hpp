#pragma once

#include "bb/mip/problem/task.hpp"

namespace bw::mip {

// The continuous problem that is left when the integers take their values in x.
Problem with_integers_fixed(Problem problem, std::span<const Switch> switches, std::span<const double> x);

// The task's problem with the choices of its switches and sets made as in x, so that all its points satisfy
// them. A set keeps the window of members that holds the most of x + ray; `ray` may be empty.
Problem with_choices_fixed(const MipTask& task, std::span<const double> x, std::span<const double> ray = {});

}  // namespace bw::mip
