#include "branchwork/bench.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>

#include "branchwork/io.hpp"
#include "branchwork/option_table.hpp"
#include "branchwork/report.hpp"
#include "commands.hpp"
#include "outputs.hpp"
#include "process.hpp"

namespace bw::cli {
namespace {

struct Outputs {
  std::string json, report;
  double shift = 1;
  Writes writes;

  void add_flags(Arguments& arguments) {
    arguments.add("--json", json, "Write the runs as JSON.");
    arguments.add("--report", report, "Write an HTML report.");
    arguments.add("--shift", shift, "Seconds by which the geometric mean is shifted (default 1).");
  }

  // Returns the exit status.
  int write(const std::string& title, std::span<const BenchRun> runs) {
    fmt::print(json == "-" || report == "-" ? stderr : stdout, "{}", format_summary(runs, shift));
    writes.attempt(json, [&] { write_file(json, to_json(runs)); });
    writes.attempt(report, [&] {
      write_file(report, runs_report(title, fmt::format("{} runs.", runs.size()), runs, shift));
    });
    if (writes.failed()) return 2;
    return std::ranges::count(runs, Verdict::wrong, &BenchRun::verdict) > 0 ? 1 : 0;
  }
};

// Takes the options whose values are lists out of the words.
std::vector<std::string> take_axes(Words words, std::vector<Axis>& axes) {
  std::vector<std::string> rest;
  for (std::size_t k = 0; k < words.size(); ++k) {
    const std::size_t equals = words[k].find('=');
    const bool joined = equals != std::string::npos;
    const std::string name = words[k].starts_with("--") ? words[k].substr(2, equals - 2) : "";
    std::string values = joined ? words[k].substr(equals + 1) : k + 1 < words.size() ? words[k + 1] : "";
    const auto option = std::ranges::find(option_table(), name, &OptionInfo::name);
    if (option == option_table().end() || option->kind == OptionInfo::Kind::text ||
        values.find(',') == std::string::npos || values.starts_with("--")) {
      rest.push_back(words[k]);
      continue;
    }
    Axis& axis = axes.emplace_back(Axis{name, {}});
    for (values += ','; !values.empty(); values.erase(0, values.find(',') + 1))
      axis.values.push_back(values.substr(0, values.find(',')));
    k += joined ? 0 : 1;
  }
  return rest;
}

// A line for each run, and on a terminal a last line with the time left.
class Progress {
 public:
  explicit Progress(std::FILE* stream) : stream_(stream), terminal_(isatty(fileno(stream)) != 0) {
    fmt::print(stream_, "{:22}{:9}{:18}{:>18}{:>11}{:>10}  setting\n", "model", "verdict", "status",
               "objective", "nodes", "seconds");
  }
  void clear() const { fmt::print(stream_, "{}", terminal_ ? "\r\033[K" : ""); }
  void show(std::span<const BenchRun> runs, std::size_t total) {
    const BenchRun& run = runs.back();
    clear();
    fmt::print(stream_, "{:21} {:9}{:18}{:>18}{:11}{:10.3f}  {}{}{}\n", run.model,
               run.verdict == Verdict::wrong ? "WRONG" : to_string(run.verdict), run.status,
               run.objective ? fmt::format("{:.10g}", *run.objective) : "-", run.nodes, run.seconds,
               run.setting, run.seed == 0 ? "" : fmt::format(" seed={}", run.seed),
               run.detail.empty() ? "" : ": " + run.detail);
    const double each =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count() / ++shown_;
    if (terminal_)
      fmt::print(stream_, "{} of {} runs, about {:.0f} s left", runs.size(), total,
                 each * static_cast<double>(total - runs.size()));
    std::fflush(stream_);
  }

 private:
  std::FILE* stream_;
  bool terminal_;
  int shown_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

// The most threads that any setting asks for.
Options widest(const BenchPlan& plan) {
  Options result = plan.options;
  for (const Axis& axis : plan.axes) {
    for (const std::string& value : axis.values) {
      Options options = plan.options;
      set_option(options, axis.option, value);
      result.threads = std::max(result.threads, options.threads);
    }
  }
  return result;
}

}  // namespace

int bench_command(Words words) {
  BenchPlan plan;
  Outputs outputs;
  std::string folder, list, csv;
  double seeds = 1;
  bool go_on = false, generate = false, quiet = false;
  Arguments arguments(
      "bench", "Solve each model of a folder and check the answers. Lists such as --threads 1,2 run a grid.");
  arguments.add("FOLDER", folder, "The models.");
  arguments.add("--solu", plan.references,
                "The known values (default: the folder's reference.solu, except with --relax).");
  arguments.add("--list", list, "Only the models that this file names, or the folder's NAME.list.");
  arguments.add("--seeds", seeds, "Run each setting with this many seeds.");
  arguments.add("--csv", csv, "Write the runs as CSV, again after each one.");
  arguments.add("--continue", go_on, "Keep the runs that the CSV file holds, and do the rest.");
  arguments.add("--generate", generate,
                "First fill the folder, which must be new or empty, with a small set.");
  arguments.add("--quiet", quiet, "Print only the summary.");
  outputs.add_flags(arguments);
  arguments.add_options(plan.options);
  if (!arguments.parse(take_axes(words, plan.axes))) return 0;
  if (!(seeds >= 1 && seeds <= 10'000) || seeds != std::floor(seeds))
    throw Error("--seeds takes a whole number from 1 to 10000");
  if (go_on && csv.empty()) throw Error("--continue needs --csv");
  if (csv == "-") throw Error("--csv needs a file, since it is written again after each run");
  format_summary({}, outputs.shift);  // It refuses a bad shift, better now than at the end.
  if (generate) generate_models(folder);
  check_outputs({csv, outputs.json, outputs.report}, {plan.references, list});

  using std::filesystem::exists;
  plan.seeds = static_cast<int>(seeds);
  plan.files = list_models(
      folder, list.empty() || std::filesystem::is_regular_file(list) ? list : folder + "/" + list + ".list");
  if (plan.references.empty() && !plan.options.relax && exists(folder + "/reference.solu"))
    plan.references = folder + "/reference.solu";
  if (go_on && exists(csv)) plan.done = read_runs(csv);

  const Signals signals;
  if (plan.options.threads == 0) plan.options.threads = usable_cores();
  Options most = widest(plan);
  const ThreadAllowance allowance(most);
  std::optional<Progress> progress;
  if (!quiet) progress.emplace(outputs.json == "-" || outputs.report == "-" ? stderr : stdout);
  plan.stop = signals.stop_token();
  bool csv_is_current = true;
  plan.on_run = [&](std::span<const BenchRun> runs, std::size_t total) {
    if (progress) progress->show(runs, total);
    csv_is_current = outputs.writes.attempt(csv, [&] { write_file(csv, to_csv(runs)); });
  };
  const std::vector<BenchRun> runs = bench(plan);
  if (progress) progress->clear();
  if (plan.stop.stop_requested())
    print_warning(csv.empty() ? "interrupted" : "interrupted; --continue goes on from here");
  if (!csv_is_current) fmt::print(stderr, "{}", to_csv(runs));
  return outputs.write(folder, runs);
}

int summary_command(Words words) {
  Outputs outputs;
  std::string csv;
  Arguments arguments("summary", "Summarise the runs in a CSV file of `bench` or of the peer comparison.");
  arguments.add("CSV", csv, "The runs.");
  outputs.add_flags(arguments);
  if (!arguments.parse(words)) return 0;
  check_outputs({outputs.json, outputs.report}, {csv});
  return outputs.write(std::filesystem::path(csv).stem().string(), read_runs(csv));
}

}  // namespace bw::cli
