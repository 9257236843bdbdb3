// Each subcommand returns the exit status, and throws Error for bad input or usage.
#pragma once

#include "arguments.hpp"

namespace bw::cli {

int solve_command(Words words);
int bench_command(Words words);
int summary_command(Words words);
int tune_command(Words words);
int check_command(Words words);
int convert_command(Words words);
int options_command(Words words);
int ampl_command(Words words);  // All the words, the stub included.

}  // namespace bw::cli
