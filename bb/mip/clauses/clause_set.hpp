// Disjunctions of atoms, propagated by two watched atoms each (Moskewicz and others).
#pragma once

#include <span>

#include "bb/mip/clauses/trail.hpp"

namespace bw::mip::clauses {

class ClauseSet {
 public:
  void cover(int variables) { watches_.resize(2 * static_cast<std::size_t>(variables)); }

  // It watches the first two atoms. `glue` is the number of levels in a learnt clause, and 0 for one of the
  // model, which is never forgotten.
  int add(std::span<const Atom> atoms, int glue);
  std::span<const Atom> atoms(int clause) const { return {&store_[clause + header_size], size_of(clause)}; }
  void note_use(int clause) { store_[clause + 1].form = 1; }
  int learnt() const { return learnt_; }

  // After a form has risen: calls imply(atom, clause) for each clause with one atom left. Returns a clause
  // with none left, or −1.
  template <class Imply>
  int propagate(int form, const Trail& trail, std::int64_t& work, Imply imply);

  // At level 0, after propagation: drops the satisfied clauses, and the less useful half of the learnt ones.
  void reduce(const Trail& trail, std::int64_t& work);

 private:
  // A clause is two entries, (size, glue) and (was it used of late, where the last search for an atom ended),
  // and then its atoms.
  static constexpr int header_size = 2;
  static constexpr std::int64_t work_of_a_watch = 4;
  static constexpr std::int64_t work_of_a_visit = 25;
  static constexpr std::int64_t work_of_an_atom = 2;

  struct Watch {
    int clause;
    int value;     // Of the watched atom.
    Atom blocker;  // If this other atom is true, the clause need not be read.
  };

  std::size_t size_of(int clause) const { return store_[clause].form; }
  void watch(int clause, Atom atom, Atom blocker) {
    watches_[negated_form(atom.form)].push_back({clause, atom.value, blocker});
  }
  int find_open_atom(int clause, const Trail& trail, std::int64_t& work);

  std::vector<Atom> store_;
  std::vector<std::vector<Watch>> watches_;  // By the form whose rise can make the atom false.
  int learnt_ = 0;
};

// The search goes round from where it last ended (Gent), or a long clause would cost its length squared.
inline int ClauseSet::find_open_atom(int clause, const Trail& trail, std::int64_t& work) {
  const int size = store_[clause].form;
  int& place = store_[clause + 1].value;
  for (int tried = 2; tried < size; ++tried) {
    work += work_of_an_atom;
    if (!trail.is_false(store_[clause + header_size + place])) return place;
    place = place + 1 < size ? place + 1 : 2;
  }
  return -1;
}

template <class Imply>
int ClauseSet::propagate(int form, const Trail& trail, std::int64_t& work, Imply imply) {
  std::vector<Watch>& list = watches_[form];
  const double most = -trail.least(form);
  work += work_of_a_watch * std::ssize(list);
  int failed = -1;
  std::size_t kept = 0;
  for (Watch entry : list) {
    if (failed < 0 && most < entry.value && !trail.is_true(entry.blocker)) {
      work += work_of_a_visit;
      Atom* const atoms = &store_[entry.clause + header_size];
      if (atoms[0].form == negated_form(form)) std::swap(atoms[0], atoms[1]);
      entry.blocker = atoms[0];
      if (!trail.is_true(atoms[0])) {
        if (const int open = find_open_atom(entry.clause, trail, work); open >= 0) {
          std::swap(atoms[1], atoms[open]);
          watch(entry.clause, atoms[1], atoms[0]);  // No clause has a form twice, so this is another list.
          continue;
        }
        if (trail.is_false(atoms[0])) {
          failed = entry.clause;
        } else {
          imply(atoms[0], entry.clause);
        }
      }
    }
    list[kept] = entry;
    ++kept;
  }
  list.resize(kept);
  return failed;
}

}  // namespace bw::mip::clauses
