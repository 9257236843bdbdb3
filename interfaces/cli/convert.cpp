#include "branchwork/io.hpp"
#include "branchwork/read_model.hpp"
#include "commands.hpp"
#include "process.hpp"

namespace bw::cli {

int convert_command(Words words) {
  std::string from;
  std::string to;
  Arguments arguments("convert", "Write a model in another format.");
  arguments.add("IN", from, "The model's file; - is standard input.");
  arguments.add(
      "OUT", to,
      "A name that ends in .mps or .lp, with or without .gz, .bz2 or .xz; - is MPS on standard output.");
  if (!arguments.parse(words)) return 0;
  check_writable(to);
  write_model(read_model(from, print_warning), to);
  return 0;
}

}  // namespace bw::cli
