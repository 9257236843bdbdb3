#include "bb/mip/store/facts.hpp"

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/problem/saved_checks.hpp"
#include "lp/presolve/substitutions.hpp"

namespace bw::mip {
namespace {

// Substitution may leave entries that are mere rounding errors, which would spoil a relaxation.
constexpr double widest_carried_range = 1e8;

CutPointer carried(const Cut& cut, const Substitutions& substitutions) {
  const std::optional<Substitutions::Affine> row = substitutions.carry(cut.index, cut.value);
  if (!row || row->terms.empty()) return nullptr;
  Cut result{{}, {}, cut.limit - row->constant, cut.scope, cut.is_from_handler};
  if (distance_to_whole(result.limit) > 0) result.limit += rounding_margin * std::abs(row->constant);
  for (const auto& [j, a] : row->terms) result.add(j, a);
  const auto size = [](double a) { return std::abs(a); };
  const auto [least, most] = std::ranges::minmax(result.value, {}, size);
  const bool is_unchanged = result.value == cut.value;
  if (!is_unchanged && size(most) > widest_carried_range * size(least)) return nullptr;
  return std::make_shared<const Cut>(std::move(result));
}

// A bound that a fixed variable satisfies drops out. Nothing comes back if one cannot hold or cannot be said.
std::optional<Conflict> carried(const Conflict& conflict, const Substitutions& substitutions) {
  Conflict result;
  for (const BoundChange& bound : conflict) {
    const int j = substitutions.survivor(bound.variable());
    const std::optional<double> value = substitutions.fixed_value(bound.variable());
    if (j >= 0) {
      result.push_back({bound.side.of(j), bound.value});
    } else if (!value || !bound.holds_at(*value)) {
      return std::nullopt;
    }
  }
  return result;
}

}  // namespace

void Facts::append(const Facts& more) {
  const auto extend = [](auto& list, const auto& tail) { list.insert(list.end(), tail.begin(), tail.end()); };
  extend(bounds, more.bounds);
  extend(cuts, more.cuts);
  extend(conflicts, more.conflicts);
  extend(history, more.history);
}

Facts carry_over(const Facts& facts, const Postsolve& postsolve) {
  Facts result{facts.generation + 1};
  if (facts.size() == 0) return result;
  const Substitutions substitutions(postsolve);
  for (const auto& [side, value] : facts.bounds) {
    if (const int j = substitutions.survivor(side.variable()); j >= 0)
      result.bounds.push_back({side.of(j), value});
  }
  for (const CutPointer& cut : facts.cuts) {
    if (CutPointer next = carried(*cut, substitutions)) result.cuts.push_back(std::move(next));
  }
  for (const Conflict& conflict : facts.conflicts) {
    std::optional<Conflict> next = carried(conflict, substitutions);
    if (next && !next->empty()) result.conflicts.push_back(std::move(*next));
  }
  for (const auto& [side, record] : facts.history) {
    if (const int j = substitutions.survivor(side.variable()); j >= 0)
      result.history.push_back({side.of(j), record});
  }
  return result;
}

void save(const Cut& cut, ByteWriter& out) {
  out.write(cut.index, cut.value, cut.limit, cut.scope, cut.is_from_handler);
}

CutPointer load_cut(ByteReader& in, int variables) {
  Cut cut;
  in.read(cut.index, cut.value, cut.limit, cut.scope);
  cut.is_from_handler = in.take<std::uint8_t>() != 0;
  check_saved_cut(cut, variables);
  return std::make_shared<const Cut>(std::move(cut));
}

void save(std::span<const BoundChange> changes, ByteWriter& out) {
  out.write(std::uint64_t{changes.size()});
  for (const auto& [side, value] : changes) out.write(side, value);
}

std::vector<BoundChange> load_changes(ByteReader& in, int variables) {
  std::vector<BoundChange> changes;
  for (auto count = in.take<std::uint64_t>(); count > 0; --count) {
    BoundChange& change = changes.emplace_back();
    in.read(change.side, change.value);
    check_saved_change(change, variables);
  }
  return changes;
}

void save(const Facts& facts, ByteWriter& out) {
  out.write(facts.generation, std::uint64_t{facts.cuts.size()}, std::uint64_t{facts.conflicts.size()},
            std::uint64_t{facts.history.size()});
  save(facts.bounds, out);
  for (const CutPointer& cut : facts.cuts) save(*cut, out);
  for (const Conflict& conflict : facts.conflicts) save(conflict, out);
  for (const auto& [side, record] : facts.history) out.write(side, record);
}

Facts load_facts(ByteReader& in, int variables) {
  Facts facts;
  std::uint64_t cuts = 0;
  std::uint64_t conflicts = 0;
  std::uint64_t differences = 0;
  in.read(facts.generation, cuts, conflicts, differences);
  facts.bounds = load_changes(in, variables);
  for (; cuts > 0; --cuts) {
    facts.cuts.push_back(load_cut(in, variables));
    require_saved(facts.cuts.back()->scope != Scope::node, "scope of a cut");
  }
  for (; conflicts > 0; --conflicts) facts.conflicts.push_back(load_changes(in, variables));
  for (; differences > 0; --differences) {
    auto& [side, record] = facts.history.emplace_back();
    in.read(side, record);
    check_saved_change({side, 0}, variables);
    for (const double sum :
         {record.gain, record.gains, record.inferences, record.branches, record.failures, record.conflicts})
      require_saved(sum >= 0 && sum < infinity, "pseudo-cost");
  }
  return facts;
}

}  // namespace bw::mip
