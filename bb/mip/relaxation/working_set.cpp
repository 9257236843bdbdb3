#include "bb/mip/relaxation/working_set.hpp"

#include <algorithm>
#include <array>

namespace bw::mip {
namespace {

constexpr int bits_per_state = 2;
constexpr std::uintptr_t state_mask = (1 << bits_per_state) - 1;
constexpr std::size_t states_per_word = 8 * sizeof(std::uintptr_t) / bits_per_state;
// By State: free, lower, upper, equal, held, superbasic, below, above.
constexpr std::array<std::uintptr_t, 8> state_codes = {0, 1, 2, 1, 3, 3, 0, 0};

std::size_t words_for(std::size_t states) { return (states + states_per_word - 1) / states_per_word; }
std::size_t shift_of(std::size_t k) { return bits_per_state * (k % states_per_word); }

}  // namespace

WorkingSet::WorkingSet(std::span<const State> states, std::span<const CutArchive::Id> binding_cuts,
                       const CutArchive& archive) {
  const bool has_superbasics = std::ranges::find(states, State::superbasic) != states.end();
  block_ = {{&archive, has_superbasics ? State::superbasic : State::held},
            words_for(states.size()) + binding_cuts.size()};
  const std::span<std::uintptr_t> words = block_.items();
  for (std::size_t k = 0; k < states.size(); ++k)
    words[k / states_per_word] |= state_codes[static_cast<int>(states[k])] << shift_of(k);
  std::ranges::copy(binding_cuts, words.last(binding_cuts.size()).begin());
}

void WorkingSet::unpack(std::span<State> states, std::vector<CutPointer>& binding_cuts) const {
  const std::span<const std::uintptr_t> words = block_.items();
  const std::array decoded = {State::free, State::lower, State::upper, block_->between_bounds};
  for (std::size_t k = 0; k < states.size(); ++k)
    states[k] = decoded[words[k / states_per_word] >> shift_of(k) & state_mask];
  const std::span<const CutArchive::Id> ids = words.subspan(words_for(states.size()));
  if (!ids.empty()) block_->archive->find(ids, binding_cuts);
}

}  // namespace bw::mip
