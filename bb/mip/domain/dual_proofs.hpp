// Dual proofs (Witzig, Berthold and Heinz): the weighted sum of rows that showed a relaxation to be
// infeasible or beyond the cutoff holds at other nodes too, and tightens bounds there without a solve.
#pragma once

#include "bb/mip/basics/cut.hpp"
#include "bb/mip/domain/domain.hpp"

namespace bw::mip {

class DualProofs {
 public:
  // Keeps a proof that is sparse enough, in place of the one that has been idle longest.
  // One that rests on local rows holds only where `last_local_row` does, which is the deepest of them.
  void add(const Cut& proof, const Domain& domain, CutPointer last_local_row = nullptr);

  // Tightens integers from each proof in turn. False if the bounds violate one.
  bool propagate(Domain& domain, std::span<const CutPointer> local_rows = {});
  bool is_empty() const { return entries_.empty(); }

 private:
  struct Entry {
    Cut proof;
    CutPointer last_local_row;
    int idle_passes = 0;
  };

  std::vector<Entry> entries_;
};

}  // namespace bw::mip
