#include "bb/mip/symmetry/symmetries.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include "bb/mip/basics/work.hpp"

namespace bw::mip {
namespace {

// Each node passes over the moves of its decided variables, so the list must stay short.
constexpr std::size_t most_permutations = 2500;
constexpr Work most_displacements{20'000, 60};  // By the variables.
constexpr std::int64_t budget_of_conjugation = 50'000'000;
constexpr Work work_of_a_conjugate{100, 40};

}  // namespace

void add_conjugates(std::vector<Permutation>& permutations, int variables, std::int64_t& work) {
  const std::int64_t last_work = work + budget_of_conjugation;
  // The small ones first: they are the likeliest to keep a node's bounds.
  std::ranges::stable_sort(permutations, {}, &Permutation::size);
  const std::vector<Permutation> generators = permutations;
  std::set<Permutation> known(permutations.begin(), permutations.end());
  std::int64_t displacements = 0;
  std::vector<int> image(variables);
  std::iota(image.begin(), image.end(), 0);
  Permutation conjugate;
  for (std::size_t begin = 0, end = permutations.size(); begin < end;
       begin = std::exchange(end, permutations.size())) {
    for (const Permutation& generator : generators) {
      for (const auto [from, to] : generator) image[from] = to;
      for (std::size_t k = begin; k < end; ++k) {
        if (permutations.size() >= most_permutations || displacements > most_displacements.of(variables) ||
            work > last_work)
          return;
        work += std::ssize(permutations[k]);
        if (std::ranges::all_of(permutations[k],
                                [&](Displacement step) { return image[step.from] == step.from; }))
          continue;
        conjugate.clear();
        for (const auto [from, to] : permutations[k]) conjugate.push_back({image[from], image[to]});
        std::ranges::sort(conjugate);
        work += work_of_a_conjugate.of(std::ssize(conjugate));
        if (!known.insert(conjugate).second) continue;
        permutations.push_back(conjugate);
        displacements += std::ssize(conjugate);
      }
      for (const auto [from, to] : generator) image[from] = from;
    }
  }
}

Symmetries::Symmetries(std::span<const Permutation> permutations, int variables)
    : size_(static_cast<int>(permutations.size())), starts_(variables + 1) {
  for (const Permutation& permutation : permutations) {
    for (const auto [from, to] : permutation) ++starts_[from + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  moves_.resize(starts_.back());
  std::vector<int> next = starts_;
  for (int k = 0; k < size_; ++k) {
    for (const auto [from, to] : permutations[k]) {
      moves_[next[from]] = {k, to};
      ++next[from];
    }
  }
}

}  // namespace bw::mip
