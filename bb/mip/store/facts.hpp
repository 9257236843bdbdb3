// What a solve has learnt, in the one form in which it passes between threads, over a restart, to other ranks
// and into checkpoints. Solutions travel apart, as the search's incumbents.
#pragma once

#include "bb/mip/basics/cut.hpp"
#include "bb/mip/store/pseudocosts.hpp"
#include "branchwork/bytes.hpp"
#include "lp/presolve/postsolve.hpp"

namespace bw::mip {

// Bounds on integers that no improving solution satisfies together.
using Conflict = std::vector<BoundChange>;

// Bounds and conflicts have the scope `improving`. Each cut has its own, which is never `node`.
struct Facts {
  int generation = 0;  // Of the presolved problem whose variables they speak of.
  std::vector<BoundChange> bounds = {};
  std::vector<CutPointer> cuts = {};
  std::vector<Conflict> conflicts = {};
  std::vector<Pseudocosts::Difference> history = {};

  std::size_t size() const { return bounds.size() + cuts.size() + conflicts.size() + history.size(); }
  void append(const Facts& more);
};

// Those that can be said in the variables that one more presolve leaves.
Facts carry_over(const Facts& facts, const Postsolve& postsolve);

// Loading throws Error unless all is within that many variables.
void save(const Facts& facts, ByteWriter& out);
Facts load_facts(ByteReader& in, int variables);
void save(const Cut& cut, ByteWriter& out);
CutPointer load_cut(ByteReader& in, int variables);
void save(std::span<const BoundChange> changes, ByteWriter& out);
std::vector<BoundChange> load_changes(ByteReader& in, int variables);

}  // namespace bw::mip
