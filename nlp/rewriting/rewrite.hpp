// A model without its kinks. Each max(a₁, …, aₖ) becomes a variable t; min and abs are maxima too.
//
//   If the model only pushes it down:  t ≥ aᵢ.
//   Otherwise:                         t − aᵢ = sᵢ ≥ 0, and binaries make one sᵢ zero.
//
// A norm whose squares were multiplied out gets them back. The given variables and rows keep their places.
#pragma once

#include <optional>

#include "nlp/expressions/convexity.hpp"

namespace bw::nlp {

struct Rewritten {
  Model model;
  std::vector<Expression> definitions;  // For each new variable, its value in terms of those before it.

  // Appends the new variables to a point of the given model.
  void complete(std::vector<double>& x) const;
};

struct RewritingSettings {
  bool binaries = true;     // If not, the kinks that would need them stay.
  bool for_a_proof = true;  // If not, norms stay, and so does an abs that a power makes smooth.
};

// Nothing if there is nothing to rewrite. Kinks inside conditions and their branches stay.
std::optional<Rewritten> rewrite(const Model& model, const Convexity& convexity, RewritingSettings settings);

}  // namespace bw::nlp
