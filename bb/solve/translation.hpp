// Between a model and its rewritten form, which has more variables and rows after the model's own.
#pragma once

#include "branchwork/solve.hpp"
#include "nlp/rewriting/rewrite.hpp"

namespace bw {

// All three must outlive what is made from it.
struct Translation {
  const Model& model;
  const nlp::Convexity& convexity;
  const nlp::Rewritten& rewritten;

  // For the rewritten model, such that the user's callbacks see only their own variables.
  Callbacks callbacks(const Callbacks& given) const;
  // Checks the point against the model itself.
  Result result(Result lifted, const Options& options) const;

 private:
  std::vector<double> point(std::span<const double> lifted) const;
};

}  // namespace bw
