#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <new>

#include "commands.hpp"

namespace bw::cli {
namespace {

struct Command {
  std::string_view name;
  std::string_view arguments;
  std::string_view purpose;
  int (*run)(Words);
};

constexpr std::array commands = {
    Command{"solve", "MODEL [flags]", "solve a model", solve_command},
    Command{"bench", "FOLDER [flags]", "solve a set of models and check the answers", bench_command},
    Command{"summary", "CSV [flags]", "summarise the runs of a benchmark", summary_command},
    Command{"tune", "MODEL... --out FILE", "find fast options for a family of models", tune_command},
    Command{"check", "MODEL SOLUTION", "check a solution against a model", check_command},
    Command{"convert", "IN OUT", "write a model in another format", convert_command},
    Command{"options", "", "list the options", options_command},
};

void print_usage(std::FILE* stream) {
  fmt::print(stream, "Usage:\n");
  for (const Command& command : commands) {
    fmt::print(stream, "  branchwork {:8}{:24}{}\n", command.name, command.arguments, command.purpose);
  }
  fmt::print(stream, "  branchwork {:32}{}\n", "STUB -AMPL [name=value ...]", "answer AMPL, Pyomo or JuMP");
  fmt::print(stream, "\n`branchwork COMMAND --help` lists a command's flags.\n");
}

int dispatch(Words words) {
  if (words.empty()) {
    print_usage(stderr);
    return 2;
  }
  if (std::ranges::find(words, "-AMPL") != words.end()) return ampl_command(words);
  if (words[0] == "-=") return options_command({});
  for (const Command& command : commands) {
    if (words[0] == command.name) return command.run(words.subspan(1));
  }
  if (std::ranges::find(words, "-s") != words.end()) return ampl_command(words);
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "-?" || words[0] == "help") {
    print_usage(stdout);
  } else if (words[0] == "--version" || words[0] == "-v") {
    fmt::print("branchwork {}\n", BRANCHWORK_VERSION);
  } else {
    throw Error(fmt::format("there is no command '{}'; see `branchwork --help`", words[0]));
  }
  return 0;
}

}  // namespace
}  // namespace bw::cli

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // Past a limit on file size, a write fails as on a full disk.
  try {
    const int status = bw::cli::dispatch(std::vector<std::string>(argv + 1, argv + argc));
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw bw::Error("standard output: cannot write");
    return status;
  } catch (const bw::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  } catch (const std::bad_alloc&) {
    std::fputs("branchwork ran out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "branchwork failed: %s\n", error.what());
    if (std::ferror(stdout) != 0) return 2;
  }
  return 1;
}
