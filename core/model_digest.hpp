#pragma once

#include <cstdint>
#include <string_view>

#include "branchwork/model.hpp"

namespace bw {

// FNV-1a, which can go on from an earlier hash. Files hold its values, so it must never change.
inline constexpr std::uint64_t empty_hash = 0xcbf29ce484222325;
std::uint64_t hash_bytes(std::string_view bytes, std::uint64_t hash = empty_hash);

// A hash of all that decides a model's solutions. Names, starts and priorities are left out.
std::uint64_t digest(const Model& model);

}  // namespace bw
