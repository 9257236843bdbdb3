#include "branchwork/tune.hpp"

#include <chrono>

#include "branchwork/io.hpp"
#include "branchwork/option_table.hpp"
#include "branchwork/read_model.hpp"
#include "branchwork/report.hpp"
#include "commands.hpp"
#include "process.hpp"

namespace bw::cli {

int tune_command(Words words) {
  const auto start = std::chrono::steady_clock::now();
  TuneSettings settings;
  std::vector<std::string> files;
  std::string out, report;
  bool quiet = false;
  Arguments arguments("tune", "Find fast options for models like these, starting from the options given.");
  arguments.add("MODEL", files, "Typical models, each solved in a small part of the budget.");
  arguments.add("--budget", settings.budget, "Seconds to spend (default 60).");
  arguments.add("--out", out, "Write the options here, for solve --options.");
  arguments.add("--report", report, "Write an HTML report.");
  arguments.add("--quiet", quiet, "Print only the conclusion.");
  arguments.add_options(settings.start);
  if (!arguments.parse(words)) return 0;
  if (out.empty()) throw Error("tune needs --out FILE; see `branchwork tune --help`");
  check_writable(out);
  if (!report.empty()) check_writable(report);
  std::vector<Model> models;
  models.reserve(files.size());
  for (const std::string& file : files) models.push_back(read_model(file, quiet ? LogSink() : print_warning));
  const double reading = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (settings.budget > reading) settings.budget -= reading;

  const Signals signals;
  const int given_threads = settings.start.threads;
  const ThreadAllowance allowance(settings.start);
  const LogSink print = line_printer(out == "-" || report == "-" ? stderr : stdout);
  if (!quiet) settings.log = print;
  settings.stop = signals.stop_token();
  Tuning tuning = tune(models, settings);
  // "All cores" stays that, for a machine with more of them.
  if (tuning.options.threads == settings.start.threads) tuning.options.threads = given_threads;
  print(tuning.conclusion);
  write_file(out, format_options(tuning.options) + "# " + tuning.conclusion + "\n");
  if (!report.empty()) write_file(report, runs_report("Tuning", tuning.conclusion, tuning.runs, 0));
  return 0;
}

}  // namespace bw::cli
