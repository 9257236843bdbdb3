// The options of every solver. The table in options/ defines each one's name, type, default, range
// and help; the struct, the flags, option files and the reference page all come from it.
#pragma once

#include <cstdint>
#include <string>

#include "branchwork/basics.hpp"

namespace bw {

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types.
#define BW_OPTION(type, name, initial, lowest, highest, help)
#define BW_FLAG(name, initial, help)
#define BW_TEXT(name, help)
#define BW_CHOICE(Type, name, initial, help, ...) enum class Type : std::uint8_t { __VA_ARGS__ };
#include "branchwork/options/table.def"

/// Plain values, read and never changed by a solve. docs/options.md describes each member.
struct Options {
#define BW_OPTION(type, name, initial, lowest, highest, help) type name = initial;
#define BW_FLAG(name, initial, help) bool name = initial;
#define BW_TEXT(name, help) std::string name = {};
#define BW_CHOICE(Type, name, initial, help, ...) Type name = Type::initial;
#include "branchwork/options/table.def"
};
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace bw
