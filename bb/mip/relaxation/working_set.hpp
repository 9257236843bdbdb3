// A node's basis, or for a QP its active set: two bits for each variable and row, and then the id of each
// binding cut.
#pragma once

#include "bb/mip/basics/shared_block.hpp"
#include "bb/mip/relaxation/cut_archive.hpp"
#include "branchwork/basics.hpp"

namespace bw::mip {

class WorkingSet {
 public:
  WorkingSet() = default;
  WorkingSet(std::span<const State> states, std::span<const CutArchive::Id> binding_cuts,
             const CutArchive& archive);

  explicit operator bool() const { return static_cast<bool>(block_); }
  bool operator==(const WorkingSet& other) const = default;  // Whether it is the very same one.

  // `states` has the size that it had when packed. Cuts that have been forgotten are left out.
  void unpack(std::span<State> states, std::vector<CutPointer>& binding_cuts) const;

 private:
  struct Header {
    const CutArchive* archive;
    State between_bounds;  // What the solver calls a variable that is neither free nor at a bound.
  };

  SharedBlock<Header, std::uintptr_t> block_;
};

}  // namespace bw::mip
