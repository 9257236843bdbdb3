// What the search examples share: `PROGRAM [FILE] [--option=value ...] [--quiet]`, and the last lines.
#pragma once

#include <tbb/global_control.h>

#include <branchwork/option_table.hpp>
#include <branchwork/search.hpp>
#include <cstdio>
#include <span>

namespace examples {

struct CommandLine {
  std::string file;
  bw::Options options = {.node_selection = bw::NodeSelection::depth_first, .gap = 0};
};

inline void print_line(std::string_view line) {
  std::printf("%.*s\n", static_cast<int>(line.size()), line.data());
}

template <class Solution>
void print_result(const bw::SearchResult<Solution>& result) {
  std::printf("%s %.12g, bound %.12g, %lld nodes, %.3f s\n", bw::to_string(result.status).data(),
              result.objective, result.bound, static_cast<long long>(result.nodes), result.seconds);
}

// Returns the exit status.
inline int run(int argc, char** argv, void (*program)(const CommandLine&)) {
  try {
    CommandLine line;
    for (const std::string_view word : std::span(argv + 1, argv + argc)) {
      const std::size_t equals = word.find('=');
      if (!word.starts_with("--")) {
        line.file = word;
      } else if (word == "--quiet") {
        line.options.log_level = 0;
      } else {
        bw::set_option(line.options, word.substr(2, equals - 2),
                       equals == word.npos ? "true" : word.substr(equals + 1));
      }
    }
    // Without this, TBB starts no more threads than there are cores.
    std::optional<tbb::global_control> allowance;
    if (line.options.threads > 1)
      allowance.emplace(tbb::global_control::max_allowed_parallelism, line.options.threads);
    program(line);
    return 0;
  } catch (const bw::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}

}  // namespace examples
