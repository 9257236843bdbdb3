#include "bb/mip/clauses/encodings.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "bb/mip/basics/work.hpp"

namespace bw::mip::clauses {
namespace {

// A sum that turns between rising and falling at most so often, along its choice, is linked through the
// place.
constexpr int most_turns = 2;
// Such a sum costs a few clauses for each of its terms, and any other for each binary of its choice.
constexpr Work room_for_sums{20'000, 3};  // By the nonzeros.
constexpr std::int64_t most_room_for_sums = 500'000;
constexpr std::size_t least_terms_of_a_sum = 2;
constexpr std::size_t most_choices_of_a_binary = 4;
constexpr double largest_coefficient_in_a_sum = 1e8;
constexpr Work work_of_grouping{50, 60};

bool is_choice(const Structure& structure, int i) {
  const Problem& problem = structure.problem;
  const int row = problem.variables() + i;
  const auto is_binary = [&](int j) {
    return problem.integer[j] && problem.lower[j] >= 0 && problem.upper[j] <= 1;
  };
  return problem.lower[row] == problem.upper[row] && std::abs(problem.lower[row]) == 1 &&
         structure.by_row.length(i) > 2 && std::ranges::all_of(structure.by_row.indices(i), is_binary) &&
         std::ranges::all_of(structure.by_row.values(i), [&](double a) { return a == problem.lower[row]; });
}

int turns_of(std::span<const LinearTerm> values) {
  int turns = 0;
  double last_step = 0;
  for (std::size_t k = 1; k < values.size(); ++k) {
    const double step = values[k].coefficient - values[k - 1].coefficient;
    if (step * last_step < 0) ++turns;
    if (step != 0) last_step = step;
  }
  return turns;
}

}  // namespace

Encodings::Encodings(const Structure& structure)
    : structure_(structure),
      room_(std::min(room_for_sums.of(structure.by_row.nonzeros()), most_room_for_sums)) {
  for (int i = 0; i < structure.problem.rows(); ++i) {
    if (!is_choice(structure, i)) continue;
    choices_of_.resize(structure.problem.variables());
    for (const int j : structure.by_row.indices(i)) {
      if (choices_of_[j].size() < most_choices_of_a_binary) choices_of_[j].push_back(i);
    }
  }
}

// The choices that hold most of the row's terms take theirs first.
void Encodings::rewrite(std::vector<LinearTerm>& row) {
  if (choices_of_.empty() || row.size() <= least_terms_of_a_sum) return;
  std::map<int, std::vector<std::size_t>> places_by_choice;
  for (std::size_t k = 0; k < row.size(); ++k) {
    const auto [j, a] = row[k];
    if (a != std::floor(a) || std::abs(a) > largest_coefficient_in_a_sum) continue;
    for (const int choice : choices_of_[j]) places_by_choice[choice].push_back(k);
    work_ += work_of_grouping.of(std::ssize(choices_of_[j]));
  }
  std::vector<std::pair<int, std::vector<std::size_t>>> groups(places_by_choice.begin(),
                                                               places_by_choice.end());
  std::ranges::stable_sort(groups, std::greater(), [](const auto& group) { return group.second.size(); });
  const std::size_t length = row.size();
  for (auto& [choice, places] : groups) {
    std::erase_if(places, [&](std::size_t k) { return row[k].coefficient == 0; });
    if (places.size() < least_terms_of_a_sum || places.size() == length) continue;
    Sum sum{choice, {}};
    for (const std::size_t k : places) sum.terms.push_back(row[k]);
    const std::optional<LinearTerm> term = term_for(std::move(sum));
    if (!term) continue;
    for (const std::size_t k : places) row[k].coefficient = 0;
    row.push_back(*term);
  }
  std::erase_if(row, [](const LinearTerm& term) { return term.coefficient == 0; });
}

std::optional<LinearTerm> Encodings::term_for(Sum sum) {
  std::int64_t divisor = 0;
  for (const LinearTerm& term : sum.terms)
    divisor = std::gcd(divisor, static_cast<std::int64_t>(term.coefficient));
  const double factor = std::copysign(static_cast<double>(divisor), sum.terms.front().coefficient);
  for (LinearTerm& term : sum.terms) term.coefficient /= factor;
  if (const auto known = known_.find(sum.terms); known != known_.end())
    return LinearTerm{known->second, factor};
  const std::vector<LinearTerm> values = values_of(sum);
  work_ += std::ssize(values);
  const bool follows_place = turns_of(values) <= most_turns;
  const std::int64_t size = std::ssize(follows_place ? sum.terms : values);
  if (size > room_) return std::nullopt;
  room_ -= size;
  if (follows_place) sum.place = place_in(sum.choice);
  // The place itself may be the sum that was asked for.
  const auto [entry, is_new] = known_.emplace(sum.terms, next_variable());
  if (is_new) sums_.push_back(std::move(sum));
  return LinearTerm{entry->second, factor};
}

int Encodings::place_in(int choice) {
  const auto [entry, is_new] = places_.emplace(choice, next_variable());
  if (!is_new) return entry->second;
  Sum place{choice, {}};
  for (const int j : structure_.by_row.indices(choice).subspan(1))
    place.terms.push_back({j, static_cast<double>(place.terms.size() + 1)});
  known_.emplace(place.terms, entry->second);
  sums_.push_back(std::move(place));
  return entry->second;
}

std::vector<LinearTerm> Encodings::values_of(const Sum& sum) const {
  std::vector<LinearTerm> values;
  for (const int j : structure_.by_row.indices(sum.choice)) values.push_back({j, 0});
  for (const auto [j, coefficient] : sum.terms)
    std::ranges::lower_bound(values, j, {}, &LinearTerm::variable)->coefficient = coefficient;
  return values;
}

}  // namespace bw::mip::clauses
