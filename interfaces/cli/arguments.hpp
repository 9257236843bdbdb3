// A subcommand's arguments. It keeps CLI11, which is slow to compile, to one file.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "branchwork/options.hpp"

namespace bw::cli {

// The words after the subcommand's name.
using Words = std::span<const std::string>;

// A name that starts with "--" is a flag, and any other is a required positional argument.
class Arguments {
 public:
  Arguments(const std::string& command, const std::string& description);
  ~Arguments();

  void add(const std::string& name, std::string& value, const std::string& help,
           const std::string& type = "FILE");
  void add(const std::string& name, std::vector<std::string>& values, const std::string& help);
  void add(const std::string& name, double& value, const std::string& help);
  void add(const std::string& name, bool& value, const std::string& help);

  // Adds --options FILE and a flag for each option of the table. Flags win over the file.
  void add_options(Options& options);

  // False if it has only printed the help. Throws Error for bad usage.
  bool parse(Words words);

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

}  // namespace bw::cli
