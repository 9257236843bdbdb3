// Propagation and conflict-driven learning over the bounds of a linear problem: lazy clause generation
// (Ohrimenko, Stuckey and Codish). Continuous variables take part in propagation, but are resolved out of
// every clause.
#pragma once

#include "bb/mip/basics/bound_change.hpp"
#include "bb/mip/clauses/clause_set.hpp"
#include "bb/mip/clauses/encodings.hpp"
#include "bb/mip/clauses/row_set.hpp"

namespace bw::mip::clauses {

// Encoded sums make propagation stronger and slower.
enum class Sums : std::uint8_t { plain, encoded };

class Engine {
 public:
  Engine(const Structure& structure, Sums sums);

  // Of the variables after the problem's; see Encodings.
  const std::vector<std::vector<LinearTerm>>& definitions() const { return definitions_; }
  const Trail& trail() const { return trail_; }
  // Whether level 0 has failed, so that no point is left.
  bool is_exhausted() const { return is_exhausted_; }
  // Whether all that it has learnt follows from the rows, the cutoff and the bounds that it was given.
  bool is_sound() const { return is_sound_; }
  int learnt_clauses() const { return clauses_.learnt(); }
  std::int64_t work() const { return work_ + rows_.work(); }

  // At level 0. Propagation must follow.
  void set_cutoff(double cutoff);
  void tighten(int form, double value);
  void forget_clauses();

  void decide(Atom atom);
  // False at a conflict. Above level 0, `learn` must follow.
  bool propagate();
  // Learns the clause of the first unique implication point, and returns the level where it implies a bound.
  // The caller goes back there and calls `assert_learnt`.
  int learn();
  // The same for a clause that only says that the present decisions are not wanted. It ends soundness.
  int reject_decisions();
  void assert_learnt();
  // The bounds that the last conflict ran through.
  std::span<const Atom> involved() const { return involved_; }
  void backtrack(int level);

 private:
  enum class Mark : std::uint8_t { unseen, open, kept, implied, needed };

  void push(int form, double value, Cause cause);
  bool fail(Cause cause);

  // In loading.cpp.
  void add_row(std::vector<RowSet::Term>& terms, double limit);
  void add_sum(std::vector<LinearTerm> values, int place);
  void link_to_binaries(Side side, std::vector<LinearTerm> values);
  void link_to_place(Side side, std::span<const LinearTerm> values, int place);
  void add_clause(std::vector<Atom> atoms);

  // In learning.cpp.
  bool explain(Cause cause, Premise conclusion);
  void open_premises();
  void set_mark(int step, Mark mark);
  bool follows_from_kept(Premise conclusion, int depth);
  int finish_clause();

  Trail trail_;
  ClauseSet clauses_;
  RowSet rows_;
  std::vector<std::vector<LinearTerm>> definitions_;
  std::vector<Atom> first_facts_;  // Clauses of one atom, until the rows are indexed.
  int objective_row_ = -1;
  double offset_;
  int propagated_ = 0;  // The clauses have seen the trail up to here.
  std::vector<RowSet::Inference> inferences_;
  Cause failure_;
  bool is_exhausted_ = false;
  bool is_sound_ = true;
  std::int64_t work_ = 0;

  // Of the conflict in hand.
  std::vector<Mark> marks_;     // By step.
  std::vector<double> needed_;  // By step: the bound that the conflict needs of it.
  std::vector<int> marked_;
  std::vector<int> open_;  // A heap of steps.
  std::vector<int> kept_;  // The latest first.
  std::vector<Premise> premises_;
  std::vector<Atom> involved_;
  std::vector<std::uint8_t> is_in_clause_;  // By form.
  std::vector<Atom> learnt_;
  int glue_ = 0;
};

}  // namespace bw::mip::clauses
