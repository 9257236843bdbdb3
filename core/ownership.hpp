// Telling a model's own variables from another's that happen to have the same positions.
#pragma once

#include "branchwork/model.hpp"

namespace bw {

// Notes that `whole` now also holds the variables of `part`.
void merge_makers(detail::Makers& whole, const detail::Makers& part);

// A mark that no other model has; never 0.
std::uint32_t draw_mark();

class Ownership {
 public:
  // These throw Error, which names `place`, for a variable that is out of range or another model's. Of an
  // expression they check only the makers.
  static void check(const Model& model, std::string_view place, Variable variable);
  static void check(const Model& model, std::string_view place, const Expression& expression);

  // A model that has the name and the variables of this one, and takes their handles.
  static Model variables_of(const Model& model);
};

}  // namespace bw
