// Options by name, for commands, files and other languages. Names and choices may be spelled with
// hyphens or underscores, in either case. The functions are thread-safe.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "branchwork/options.hpp"

namespace bw {

struct OptionInfo {  ///< One row of the option table.
  enum class Kind : std::uint8_t { integer, real, flag, text, choice };

  std::string name;  ///< With hyphens, as on the command line.
  Kind kind;
  std::string initial;  ///< The default, as get_option gives it.
  std::string range;    ///< The allowed values in words; empty for text.
  std::string help;
  std::vector<std::string> choices;  ///< Empty unless it is a choice.
};

BW_API std::span<const OptionInfo> option_table();  ///< In the order of Options' members; it stays valid.

/// Throws Error for a bad value, or for an unknown name, with the nearest one; nothing then changes.
BW_API void set_option(Options& options, std::string_view name, std::string_view value);

/// The value as text that set_option takes.
BW_API std::string get_option(const Options& options, std::string_view name);

/// Throws Error, naming the option, its value and its range, if one is out of range.
BW_API void validate(const Options& options);

/// Applies a file's "name = value" lines over `options`.
BW_API Options read_options(const std::string& path, Options options = {});

/// An options file that holds the values that differ from the defaults.
BW_API std::string format_options(const Options& options);

}  // namespace bw
