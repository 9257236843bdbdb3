// What the root phase came to, as the bytes that go into checkpoints and to other ranks.
#pragma once

#include "bb/mip/problem/run.hpp"
#include "bb/mip/problem/tree_model.hpp"
#include "bb/mip/store/facts.hpp"

namespace bw::mip {

struct RootRecord {
  MipOutcome outcome;
  std::optional<TreeModel> model;  // The tree to search; without one the run has ended.
  Facts facts;
};

// `model` may be null.
std::string pack_root(const Run& run, const MipOutcome& outcome, const TreeModel* model, const Facts& facts);
// Reads every version. Throws an Error that begins with `source`.
RootRecord unpack_root(const Run& run, std::string_view bytes, const std::string& source);
// Whether the bytes are of a task that left its sets to their handlers.
bool has_native_sets(std::string_view bytes);

}  // namespace bw::mip
