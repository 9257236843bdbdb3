// The independent answer: plain branch and bound on a draft's plain part.
#pragma once

#include "stress/draft.hpp"

namespace bw::stress {

struct Reference {
  std::optional<Vector> point;  // The best one found.
  bool complete = true;         // No better point lies within the search's box.
  bool has_ray = false;         // The relaxation has a direction of endless descent.
};

Reference solve_reference(const Draft& draft);

}  // namespace bw::stress
