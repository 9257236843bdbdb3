#include "branchwork/tune.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "branchwork/io.hpp"
#include "branchwork/option_table.hpp"
#include "branchwork/read_model.hpp"
#include "branchwork/report.hpp"
#include "commands.hpp"
#include "outputs.hpp"
#include "process.hpp"

namespace bw::cli {
namespace {

// Prints the log, and on a terminal keeps a last line with the time left.
class Countdown {
 public:
  Countdown(std::FILE* stream, double seconds, bool shown) : stream_(stream), print_(line_printer(stream)) {
    if (shown && isatty(fileno(stream)) != 0)
      ticker_ = std::jthread([this, seconds](const std::stop_token& stop) { tick(stop, seconds); });
  }
  ~Countdown() {
    const std::scoped_lock lock(mutex_);
    ticker_.request_stop();
    clear();
  }

  void print(std::string_view line) {
    const std::scoped_lock lock(mutex_);
    clear();
    print_(line);
  }

 private:
  void clear() const {
    if (ticker_.joinable()) std::fputs("\r\033[K", stream_);
  }
  void tick(const std::stop_token& stop, double seconds) {
    std::condition_variable_any sleeper;
    std::unique_lock lock(mutex_);
    for (int elapsed = 0; !stop.stop_requested(); ++elapsed) {
      fmt::print(stream_, "\r\033[Kat most {:.0f} s left", std::max(0.0, seconds - elapsed));
      std::fflush(stream_);
      sleeper.wait_for(lock, stop, std::chrono::seconds(1), [] { return false; });
    }
  }

  std::FILE* stream_;
  LogSink print_;
  std::mutex mutex_;
  std::jthread ticker_;
};

RankBy parse_ranking(const std::string& name) {
  if (name == "auto") return RankBy::automatic;
  if (name == "time") return RankBy::time;
  if (name == "primal-integral") return RankBy::primal_integral;
  if (name == "primal-gap") return RankBy::primal_gap;
  throw Error(fmt::format("--rank-by takes auto, time, primal-integral or primal-gap, not '{}'", name));
}

// Tuning can do without them, so a damaged file of values only earns a warning.
std::vector<std::optional<double>> known_values(const std::vector<std::string>& files, bool quiet) {
  std::vector<std::optional<double>> values(files.size());
  try {
    std::ranges::transform(files, values.begin(), known_value);
  } catch (const Error& error) {
    if (!quiet) print_warning(error.what());
  }
  return values;
}

}  // namespace

int tune_command(Words words) {
  const auto start = std::chrono::steady_clock::now();
  TuneSettings settings;
  std::vector<std::string> files;
  std::string out, report, ranking = "auto";
  bool quiet = false;
  Arguments arguments("tune", "Find fast options for models like these, starting from the options given.");
  arguments.add("MODEL", files, "Typical models, each solved in a small part of the budget.");
  arguments.add("--budget", settings.budget, "Seconds to spend (default 60).");
  arguments.add("--rank-by", ranking, "auto (the default), time, primal-integral or primal-gap.", "MEASURE");
  arguments.add("--out", out, "Write the options here, for solve --options.");
  arguments.add("--report", report, "Write an HTML report.");
  arguments.add("--quiet", quiet, "Print only the conclusion.");
  arguments.add_options(settings.start);
  if (!arguments.parse(words)) return 0;
  if (out.empty()) throw Error("tune needs --out FILE; see `branchwork tune --help`");
  settings.ranking = parse_ranking(ranking);
  check_inputs(files);
  check_outputs({out, report}, files);
  std::vector<Model> models;
  models.reserve(files.size());
  for (const std::string& file : files) models.push_back(read_model(file, quiet ? LogSink() : print_warning));
  // The known values are those of the models with their integers.
  if (!settings.start.relax) settings.references = known_values(files, quiet);
  const double reading = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (settings.budget > reading) settings.budget -= reading;

  const Signals signals;
  const int given_threads = settings.start.threads;
  const ThreadAllowance allowance(settings.start);
  Countdown countdown(out == "-" || report == "-" ? stderr : stdout, settings.budget, !quiet);
  if (!quiet) settings.log = [&](std::string_view line) { countdown.print(line); };
  settings.stop = signals.stop_token();
  Tuning tuning = tune(models, settings);
  // "All cores" stays that, for a machine with more of them.
  if (tuning.options.threads == settings.start.threads) tuning.options.threads = given_threads;
  countdown.print(tuning.conclusion);
  Writes writes;
  const std::string found = format_options(tuning.options) + "# " + tuning.conclusion;
  if (!writes.attempt(out, [&] { write_file(out, found + "\n"); })) countdown.print(found);
  writes.attempt(report,
                 [&] { write_file(report, runs_report("Tuning", tuning.conclusion, tuning.runs, 0)); });
  return writes.failed() ? 2 : 0;
}

}  // namespace bw::cli
