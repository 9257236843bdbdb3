// Nodes and solutions as bytes, for checkpoints and messages.
#pragma once

#include <span>

#include "bb/search/ledger/incumbents.hpp"
#include "bb/search/nodes/open_node.hpp"
#include "core/model_digest.hpp"

namespace bw::tree {

std::uint64_t fingerprint_of(detail::Tree& tree);

// A batch stands alone, and can be unpacked without the others.
std::string pack_nodes(const NodeStore& store, std::span<OpenNode* const> nodes);
void pack_in_batches(const NodeStore& store, std::span<OpenNode* const> nodes,
                     const std::function<void(std::string batch)>& take);
std::vector<OpenNode*> unpack_nodes(NodeStore& store, std::string_view batch);

std::string pack_solutions(detail::Tree& tree, std::span<const AnySolution> solutions);
std::vector<AnySolution> unpack_solutions(detail::Tree& tree, std::string_view bytes);

}  // namespace bw::tree
