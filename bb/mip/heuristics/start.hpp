#pragma once

#include "bb/mip/node/subproblem.hpp"

namespace bw::mip {

bool has_start(const MipTask& task);

// Makes a solution of the user's start, if there is one: as it stands, or else by searching with its
// integers fixed, or else by repairing it: with ever fewer of them fixed, and last by local moves.
void use_start(Subproblem& node);

}  // namespace bw::mip
