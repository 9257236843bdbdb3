// branchwork STUB -AMPL [name=value ...]: reads STUB.nl and writes STUB.sol.
#include "branchwork/ampl.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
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

struct AmplSettings {
  Options options;
  std::optional<int> objective_number;
  bool shows_version = false;
};

// The names that most solvers for AMPL give to our options.
constexpr std::array<std::pair<std::string_view, std::string_view>, 9> customary_names = {
    {{"outlev", "log_level"},
     {"timelim", "time_limit"},
     {"timelimit", "time_limit"},
     {"iterlim", "iteration_limit"},
     {"nodelim", "node_limit"},
     {"mipgap", "gap"},
     {"mipgapabs", "absolute_gap"},
     {"feastol", "feasibility_tolerance"},
     {"inttol", "integrality_tolerance"}}};

void set_keyword(std::string_view name, std::string_view value, AmplSettings& settings) {
  if (name == "wantsol") return;  // The answer is always written.
  if (name == "objno") {
    int number = 0;
    const auto [end, error] = std::from_chars(value.begin(), value.end(), number);
    if (error != std::errc() || end != value.end())
      throw Error(fmt::format("option objno: '{}' is not a whole number", value));
    settings.objective_number = number;
    return;
  }
  for (const auto& [customary, ours] : customary_names) {
    if (name == customary) name = ours;
  }
  set_option(settings.options, name, value);
}

// Takes name=value, name = value and name value, and the single word `version`.
void set_options(Words words, AmplSettings& settings) {
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (words[k] == "version" || words[k].starts_with("version=")) {
      settings.shows_version = true;
      continue;
    }
    const std::size_t sign = words[k].find('=');
    const std::string name = words[k].substr(0, sign);
    std::string value = sign == std::string::npos ? "" : words[k].substr(sign + 1);
    while (value.empty() || value == "=") {
      if (++k == words.size()) throw Error(fmt::format("the option {} has no value", name));
      value = words[k];
    }
    if (value.size() > 1 && value.front() == '"' && value.back() == '"')
      value = value.substr(1, value.size() - 2);
    set_keyword(name, value, settings);
  }
}

}  // namespace

int ampl_command(Words words) {
  std::vector<std::string> rest(words.begin(), words.end());
  std::erase(rest, "-AMPL");
  std::erase(rest, "-s");
  if (rest.empty()) throw Error("-AMPL and -s need the stub of a .nl file");
  std::string stub = rest[0];
  if (stub.ends_with(".nl")) stub.resize(stub.size() - 3);

  AmplSettings settings;
  if (const char* inherited = std::getenv("branchwork_options")) set_options(split(inherited), settings);
  set_options(Words(rest).subspan(1), settings);
  if (settings.shows_version) fmt::print("branchwork {}\n", BRANCHWORK_VERSION);
  Options& options = settings.options;
  NlFile request =
      settings.objective_number ? read_nl(stub + ".nl", *settings.objective_number) : read_nl(stub + ".nl");
  request.with_suffixes = true;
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
