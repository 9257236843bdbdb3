// Dual proofs (Witzig, Berthold and Heinz): the weighted sum of rows that showed a relaxation to be
// infeasible or beyond the cutoff holds at every node, and tightens bounds there without a solve.
#pragma once

#include "bb/mip/cuts/cut.hpp"
#include "bb/mip/domain/domain.hpp"

namespace bw::mip {

class DualProofs {
 public:
  // Keeps a proof that is sparse enough, in place of the one that has been idle longest.
  void add(const Cut& proof, const Domain& domain);

  // Tightens integers from each proof in turn. False if the bounds violate one.
  bool propagate(Domain& domain);
  bool is_empty() const { return entries_.empty(); }

 private:
  struct Entry {
    Cut proof;
    int idle_passes = 0;
  };

  std::vector<Entry> entries_;
};

}  // namespace bw::mip
