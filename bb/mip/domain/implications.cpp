#include "bb/mip/domain/implications.hpp"

#include <array>
#include <utility>

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"

namespace bw::mip {
namespace {

// Of a row's lighter binaries, this many get cliques of their own, which would otherwise grow quadratically.
constexpr std::size_t most_light_cliques = 20;
// Probing has a budget by the nonzeros, which stops growing at a size where it would delay the first
// solution.
constexpr Work probing_budget{2'000'000, 1000};
constexpr int most_budgeted_nonzeros = 50'000;
// An edge costs far more later, in every round of clique cuts, than it does to store.
constexpr std::int64_t work_of_an_edge = 200;

void add_clique(SparseMatrix& cliques, std::span<const Literal> literals) {
  for (const Literal literal : literals) cliques.index.push_back(literal.index());
  cliques.value.resize(cliques.index.size(), 1);
  cliques.start.push_back(static_cast<int>(cliques.index.size()));
}

// The heaviest binaries of a row form a clique as long as the lightest two of them exceed its slack.
void add_row_cliques(const Domain& domain, int row, SparseMatrix& cliques) {
  const PropagationRows& all = domain.structure().propagation;
  double slack = all.limit[row] + proof_margin;
  std::vector<std::pair<double, Literal>> weights;
  for (int k = all.rows.start[row]; k < all.rows.start[row + 1]; ++k) {
    const Side side = Side::least(all.rows.index[k], all.rows.value[k]);
    const double term = all.rows.value[k] * domain.bound(side);
    slack += rounding_margin * std::abs(term) - term;
    if (domain.is_binary(all.rows.index[k])) weights.emplace_back(std::abs(all.rows.value[k]), side);
  }
  if (weights.size() < 2 || !std::isfinite(slack)) return;
  std::ranges::sort(weights, std::greater());
  std::vector<Literal> clique = {weights[0].second};
  std::size_t next = 1;
  for (; next < weights.size() && weights[next - 1].first + weights[next].first > slack; ++next) {
    clique.push_back(weights[next].second);
  }
  if (clique.size() < 2) return;
  add_clique(cliques, clique);
  // A lighter one still conflicts with the heaviest few.
  for (const std::size_t end = std::min(weights.size(), next + most_light_cliques); next < end; ++next) {
    while (!clique.empty() && weights[clique.size() - 1].first + weights[next].first <= slack)
      clique.pop_back();
    if (clique.empty()) return;
    clique.push_back(weights[next].second);
    add_clique(cliques, clique);
    clique.pop_back();
  }
}

// The bound on `side` is at_zero or at_one, as the binary is 0 or 1.
void add_variable_bound(const Domain& domain, Side side, int binary, double at_zero, double at_one,
                        Implications& found) {
  const auto tightest = [&](double value) {
    return BoundChange{side, value}.holds_at(domain.bound(side)) ? domain.bound(side) : value;
  };
  at_zero = tightest(at_zero);
  at_one = tightest(at_one);
  const double slope = at_one - at_zero;
  if (!(std::abs(slope) > least_rate && std::abs(slope) < huge_bound)) return;
  found.variable_bounds[side.index()].push_back({binary, slope, at_zero});
}

// A row of a binary and one other variable is a variable bound as it stands.
void add_row_variable_bounds(const Domain& domain, int row, Implications& found) {
  const PropagationRows& all = domain.structure().propagation;
  if (all.rows.length(row) != 2) return;
  const std::span<const int> index = all.rows.indices(row);
  const std::span<const double> a = all.rows.values(row);
  for (const int z : {0, 1}) {
    const int x = 1 - z;
    if (!domain.is_binary(index[z]) || domain.is_binary(index[x])) continue;
    add_variable_bound(domain, Side::least(index[x], a[x]).opposite(), index[z], all.limit[row] / a[x],
                       (all.limit[row] - a[z]) / a[x], found);
  }
}

class Prober {
 public:
  Prober(Domain& domain, Implications& found)
      : domain_(domain),
        found_(found),
        at_zero_(found.variable_bounds.size(), NAN),
        covered_(at_zero_.size()) {}

  void probe(int j) {
    const BoundChange one = BoundChange::at_least(j, 1);
    if (!try_value(one.negated(), implied_[0])) return settle(one);
    if (!try_value(one, implied_[1])) return settle(one.negated());
    record_conflicts(Side::upper(j), implied_[0]);
    record_conflicts(Side::lower(j), implied_[1]);
    record_bounds(j);
  }

 private:
  bool try_value(BoundChange value, std::vector<BoundChange>& implied) {
    const bool feasible = domain_.tighten(value) && domain_.propagate();
    implied.clear();
    for (const TrailEntry& entry : domain_.trail().subspan(1)) {
      if (entry.change.value == domain_.bound(entry.change.side)) implied.push_back(entry.change);
    }
    domain_.backtrack(0);
    return feasible;
  }

  void settle(BoundChange change) {
    if (domain_.holds(change)) return;
    ++found_.fixings;
    if (domain_.tighten(change)) domain_.propagate();
    domain_.commit();
  }

  // Edges that the rows' cliques do not already hold.
  void record_conflicts(Literal literal, std::span<const BoundChange> implied) {
    for (const int clique : found_.cliques_with(literal)) {
      for (const int other : found_.cliques.indices(clique)) covered_[other] = literal;
      domain_.charge(found_.cliques.length(clique));
    }
    for (const BoundChange& change : implied) {
      const Literal excluded = change.side.opposite();
      if (!domain_.is_binary(change.variable()) || covered_[excluded.index()] == literal) continue;
      add_clique(found_.cliques, std::array{literal, excluded});
      domain_.charge(work_of_an_edge);
    }
  }

  void record_bounds(int j) {
    std::vector<BoundChange> either_way;
    for (const BoundChange& change : implied_[0]) at_zero_[change.side.index()] = change.value;
    for (const auto& [side, at_one] : implied_[1]) {
      const double at_zero =
          std::isnan(at_zero_[side.index()]) ? domain_.bound(side) : at_zero_[side.index()];
      at_zero_[side.index()] = NAN;
      either_way.push_back({side, BoundChange{side, at_zero}.holds_at(at_one) ? at_zero : at_one});
      if (!domain_.is_binary(side.variable())) add_variable_bound(domain_, side, j, at_zero, at_one, found_);
    }
    for (const auto& [side, at_zero] : implied_[0]) {
      const bool is_recorded = std::isnan(at_zero_[side.index()]);
      at_zero_[side.index()] = NAN;
      if (is_recorded || domain_.is_binary(side.variable())) continue;
      add_variable_bound(domain_, side, j, at_zero, domain_.bound(side), found_);
    }
    for (const BoundChange& change : either_way) {
      if (domain_.structure().is_integer(change.variable())) settle(change);
    }
  }

  Domain& domain_;
  Implications& found_;
  std::array<std::vector<BoundChange>, 2> implied_;
  std::vector<double> at_zero_;
  std::vector<Literal> covered_;
};

}  // namespace

Implications find_implications(Domain& domain, bool probe, const Limits& limits) {
  const Structure& structure = domain.structure();
  Implications found;
  found.cliques.rows = 2 * structure.problem.variables();
  found.variable_bounds.resize(found.cliques.rows);
  for (int row = 0; row < structure.propagation.rows.columns(); ++row) {
    if (row == structure.propagation.objective) continue;
    add_row_cliques(domain, row, found.cliques);
    add_row_variable_bounds(domain, row, found);
  }
  found.cliques_of = found.cliques.transposed();
  found.first_probed = found.cliques.columns();
  if (!probe) return found;

  Prober prober(domain, found);
  const std::int64_t last_work =
      domain.work() + probing_budget.of(std::min(structure.by_row.nonzeros(), most_budgeted_nonzeros));
  for (const int j : structure.integers) {
    if (domain.is_infeasible() || domain.work() > last_work || limits.reached()) break;
    if (domain.is_binary(j)) prober.probe(j);
  }
  found.cliques_of = found.cliques.transposed();
  return found;
}

}  // namespace bw::mip
