// The Engine's steps that take in a problem.
#include <algorithm>
#include <utility>

#include "bb/mip/basics/bound_change.hpp"
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"
#include "bb/mip/clauses/engine.hpp"

namespace bw::mip::clauses {
namespace {

constexpr Work work_of_reading_a_row{30, 15};
constexpr Work work_of_a_new_clause{80, 5};

Atom at_least(Side form, double value) { return {form.index(), static_cast<int>(value)}; }

}  // namespace

Engine::Engine(const Structure& structure, Sums sums)
    : trail_(structure.problem), offset_(structure.problem.offset) {
  const PropagationRows& all = structure.propagation;
  clauses_.cover(trail_.variables());
  std::optional<Encodings> encodings;
  if (sums == Sums::encoded) encodings.emplace(structure);
  std::vector<LinearTerm> row;
  std::vector<RowSet::Term> terms;
  // The objective is the last row, and has most need of the room for sums.
  for (int i = all.rows.columns() - 1; i >= 0; --i) {
    work_ += work_of_reading_a_row.of(all.rows.length(i));
    row.clear();
    for (int k = all.rows.start[i]; k < all.rows.start[i + 1]; ++k)
      row.push_back({all.rows.index[k], all.rows.value[k]});
    const auto is_unit = [](const LinearTerm& term) { return std::abs(term.coefficient) == 1; };
    // Clauses and at-most-one rows gain too little for their number.
    if (encodings && (std::abs(all.limit[i]) > 1 || !std::ranges::all_of(row, is_unit))) {
      encodings->rewrite(row);
      while (definitions_.size() < encodings->sums().size()) {
        const Encodings::Sum& sum = encodings->sums()[definitions_.size()];
        definitions_.push_back(sum.terms);
        add_sum(encodings->values_of(sum), sum.place);
      }
    }
    terms.clear();
    for (const auto [j, a] : row) {
      const int form = Side::least(j, a).index();
      terms.push_back({form, std::abs(a), std::abs(a) * trail_.range(form)});
    }
    if (i == all.objective) {
      objective_row_ = rows_.add(terms, infinity, trail_);
    } else {
      add_row(terms, all.limit[i]);
    }
  }
  if (encodings) work_ += encodings->work();
  rows_.index(trail_);
  is_in_clause_.resize(2 * static_cast<std::size_t>(trail_.variables()));
  for (const Atom atom : std::exchange(first_facts_, {})) tighten(atom.form, atom.value);
}

void Engine::add_sum(std::vector<LinearTerm> values, int place) {
  const auto [lowest, highest] = std::ranges::minmax(values, {}, &LinearTerm::coefficient);
  const int y = trail_.add_integer(lowest.coefficient, highest.coefficient);
  clauses_.cover(trail_.variables());
  for (const Side side : Side::both(y)) {
    if (place < 0) {
      link_to_binaries(side, values);
    } else {
      link_to_place(side, values, place);
    }
    for (LinearTerm& value : values) value.coefficient = -value.coefficient;
  }
}

// A binary that is 1 lifts the form to its value, and the form passes a value whose binaries are all 0.
void Engine::link_to_binaries(Side side, std::vector<LinearTerm> values) {
  std::ranges::stable_sort(values, {}, &LinearTerm::coefficient);
  for (std::size_t begin = 0, end = 0; begin < values.size(); begin = end) {
    const Atom reaches = at_least(side, values[begin].coefficient);
    std::vector<Atom> passes = {reaches.negated()};
    for (; end < values.size() && values[end].coefficient == reaches.value; ++end) {
      const Atom is_one = at_least(Side::lower(values[end].variable), 1);
      add_clause({is_one.negated(), reaches});
      passes.push_back(is_one);
    }
    if (end == values.size()) break;
    passes.push_back(at_least(side, values[end].coefficient));
    add_clause(std::move(passes));
  }
}

// The form reaches a value while the place lies in a longest stretch on which no value is lower. The stack
// holds the open stretches, each as its first place and its value.
void Engine::link_to_place(Side side, std::span<const LinearTerm> values, int place) {
  const auto size = static_cast<int>(values.size());
  std::vector<std::pair<int, double>> stretches;
  for (int k = 0; k <= size; ++k) {
    const double value = k < size ? values[k].coefficient : -infinity;
    int first = k;
    for (; !stretches.empty() && stretches.back().second > value; stretches.pop_back()) {
      first = stretches.back().first;
      add_clause({at_least(Side::lower(place), first).negated(), at_least(Side::lower(place), k),
                  at_least(side, stretches.back().second)});
    }
    if (stretches.empty() || stretches.back().second < value) stretches.emplace_back(first, value);
    // The bounds of the place cannot rule out a binary between them.
    const bool is_inner =
        k < size && value > 0 && value > std::max(values.front().coefficient, values.back().coefficient);
    if (is_inner) add_clause({at_least(Side::lower(values[k].variable), 1).negated(), at_least(side, value)});
  }
}

void Engine::add_clause(std::vector<Atom> atoms) {
  work_ += work_of_a_new_clause.of(std::ssize(atoms));
  if (std::ranges::any_of(atoms, [this](Atom atom) { return trail_.is_true(atom); })) return;
  std::erase_if(atoms, [this](Atom atom) { return trail_.is_false(atom); });
  if (atoms.empty()) is_exhausted_ = true;
  if (atoms.size() == 1) first_facts_.push_back(atoms.front());
  if (atoms.size() > 1) clauses_.add(atoms, 0);
}

// A row of binaries that fails with all of them up, and holds with any one down, is a clause.
void Engine::add_row(std::vector<RowSet::Term>& terms, double limit) {
  double excess = -limit;
  double size = std::abs(limit);
  double lightest = infinity;
  bool is_binary = terms.size() > 1;
  for (const auto& [form, coefficient, reach] : terms) {
    is_binary =
        is_binary && trail_.is_integer(form) && trail_.range(form) == 1 && std::abs(trail_.least(form)) <= 1;
    excess += coefficient * trail_.most(form);
    size += coefficient;
    lightest = std::min(lightest, coefficient);
  }
  if (!is_binary || excess <= proof_margin + rounding_margin * size || excess > lightest) {
    rows_.add(terms, limit, trail_);
    return;
  }
  learnt_.clear();
  for (const RowSet::Term& term : terms)
    learnt_.push_back(Atom{term.form, static_cast<int>(trail_.most(term.form))}.negated());
  clauses_.add(learnt_, 0);
}

}  // namespace bw::mip::clauses
