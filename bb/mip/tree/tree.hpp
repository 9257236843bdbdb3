#pragma once

#include "bb/mip/environment.hpp"

namespace bw::mip {

// What the root phase can pass on to save time. The tree rebuilds whatever is missing from the model.
struct TreeHints {
  std::unique_ptr<Relaxation> relaxation = {};
  std::optional<Implications> implications = {};
};

// Searches the model's tree. `outcome` comes in with the root's solution and counts, and goes out with
// the search's; a finite bound on the way in covers the points that the model no longer holds. `solutions`
// improving ones have been found so far.
void search_tree(const Run& run, const TreeModel& model, TreeHints hints, int solutions, MipOutcome& outcome);

}  // namespace bw::mip
