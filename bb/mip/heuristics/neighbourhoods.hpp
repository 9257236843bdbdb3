// The neighbourhoods of large-neighbourhood search. Each says in which order to fix the integers, and to
// what. How many are fixed is the search's own concern.
#pragma once

#include "bb/mip/node/views.hpp"

namespace bw::mip {

struct Neighbourhood {
  enum Needs : std::uint8_t { relaxation = 1, incumbent = 2, earlier_incumbent = 4, plain_problem = 8 };

  std::string_view name;  // In the statistics.
  bool Options::*flag;
  int needs;
  // `open` has the integers to put in order.
  std::vector<Fractional> (*order)(HeuristicView& node, std::span<const int> open);
  // Null, or what it adds to the smaller model.
  void (*amend)(HeuristicView& node, std::span<const int> open, SubModel& part) = nullptr;

  bool is_ready(HeuristicView& node) const;
};

extern const Neighbourhood rins_neighbourhood;
extern const Neighbourhood rens_neighbourhood;
// All of them, those first that mostly earn most.
std::span<const Neighbourhood* const> all_neighbourhoods();

}  // namespace bw::mip
