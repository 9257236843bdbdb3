#pragma once

#include "bb/mip/node/environment.hpp"
#include "branchwork/search_setup.hpp"

namespace bw::mip {

// What the tree needs from whoever keeps its checkpoints and talks to other ranks.
class Persistence {
 public:
  // The tree calls it just before its search, whose controls it completes.
  virtual void enter_tree(const TreeModel& model, const Facts& facts, const MipOutcome& so_far,
                          SearchControls& controls) = 0;
  // Of the user's model.
  virtual std::uint64_t fingerprint() const = 0;

 protected:
  ~Persistence() = default;
};

// Searches the model's tree. `outcome` comes in with the root's solution and counts, and goes out with
// the search's; a finite bound on the way in covers the points that the model no longer holds. `solutions`
// improving ones have been found so far. If the hints allow a restart and the tree is given up for one, it
// returns what the next root should know.
std::optional<Facts> search_tree(const Run& run, const TreeModel& model, TreeHints hints, int solutions,
                                 MipOutcome& outcome);

}  // namespace bw::mip
