// branchwork STUB -AMPL [name=value ...]: reads STUB.nl and writes STUB.sol.
#include "branchwork/ampl.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <utility>

#include "branchwork/option_table.hpp"
#include "branchwork/solve.hpp"
#include "commands.hpp"
#include "outputs.hpp"
#include "process.hpp"

namespace bw::cli {
namespace {

// Splits at blanks outside quotes.
std::vector<std::string> split(std::string_view text) {
  std::vector<std::string> words(1);
  char quote = 0;
  for (const char letter : text) {
    if (letter == quote) {
      quote = 0;
    } else if (quote == 0 && (letter == '"' || letter == '\'')) {
      quote = letter;
    } else if (quote == 0 && std::string_view(" \t\r\n").find(letter) != std::string_view::npos) {
      words.emplace_back();
    } else {
      words.back() += letter;
    }
  }
  std::erase(words, "");
  return words;
}

// Takes name=value, name = value and name value.
void set_options(Words words, Options& options) {
  for (std::size_t k = 0; k < words.size(); ++k) {
    const std::size_t sign = words[k].find('=');
    const std::string name = words[k].substr(0, sign);
    std::string value = sign == std::string::npos ? "" : words[k].substr(sign + 1);
    while (value.empty() || value == "=") {
      if (++k == words.size()) throw Error(fmt::format("the option {} has no value", name));
      value = words[k];
    }
    if (value.size() > 1 && value.front() == '"' && value.back() == '"')
      value = value.substr(1, value.size() - 2);
    if (name != "wantsol") set_option(options, name, value);  // The answer is always written.
  }
}

}  // namespace

int ampl_command(Words words) {
  std::vector<std::string> rest(words.begin(), words.end());
  std::erase(rest, "-AMPL");
  std::erase(rest, "-s");
  if (rest.empty()) throw Error("-AMPL needs the stub of a .nl file");
  std::string stub = rest[0];
  if (stub.ends_with(".nl")) stub.resize(stub.size() - 3);

  Options options;
  if (const char* inherited = std::getenv("branchwork_options")) set_options(split(inherited), options);
  set_options(Words(rest).subspan(1), options);
  const NlFile request = read_nl(stub + ".nl");
  const std::string answer = stub + ".sol";
  check_outputs({answer, options.checkpoint}, {stub + ".nl"});

  const Signals signals;
  const ThreadAllowance allowance(options);
  const Result result =
      solve(request.model, options, {.log = line_printer(stdout), .stop = signals.stop_token()});
  if (Writes().attempt(answer, [&] { write_sol(answer, request, result); })) return 0;
  print_answer(request.model, result, line_printer(stdout));
  return 2;
}

}  // namespace bw::cli
