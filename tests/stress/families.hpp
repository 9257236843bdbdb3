#pragma once

#include <initializer_list>

#include "core/numerics.hpp"
#include "stress/draft.hpp"

namespace bw::stress {

class Dice : public Random {
 public:
  using Random::Random;

  bool chance(double probability) { return uniform() < probability; }
  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(static_cast<int>(choices.size()))];
  }
};

// The plain part of a model of one of several structures.
Draft draw_plain(Dice& dice);

}  // namespace bw::stress
