// Solving many models under many settings, and comparing the answers with known values.
// The functions are thread-safe, and throw Error for bad input.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "branchwork/monitor.hpp"
#include "branchwork/options.hpp"

namespace bw {

/// An option's name and the values to try, as set_option takes them.
struct Axis {
  std::string option;
  std::vector<std::string> values;
};

/// How a run compares with the model and its known value; docs/benchmarks.md has the rules.
enum class Verdict : std::uint8_t { solved, unsolved, wrong, failed };

/// One solve. A failed one could not be read or was refused.
struct BenchRun {
  std::string model;
  std::string setting = {};  ///< Its values of the axes, as "threads=2 branching=reliability".
  int seed = 0;
  std::string status = {};
  Verdict verdict = Verdict::failed;
  std::optional<double> objective = {};
  std::optional<double> bound = {};
  std::int64_t nodes = 0;
  std::int64_t iterations = 0;
  double seconds = 0;
  double time_limit = infinity;
  std::string detail = {};
};

/// What to run: each file, under each setting, with each seed.
struct BenchPlan {
  std::vector<std::string> files;
  std::string references = {};  ///< A .solu file in MIPLIB's format; without one, only points are checked.
  Options options = {};
  std::vector<Axis> axes = {};  ///< Every combination runs.
  int seeds = 1;                ///< Counted from options.seed.
  /// Runs to keep and not repeat, if they belong to this plan's models, settings, seeds and time limit.
  std::vector<BenchRun> done = {};
  /// Called after each new run, which comes last in `runs`.
  std::function<void(std::span<const BenchRun> runs, std::size_t total)> on_run = {};
  std::stop_token stop = {};  ///< The run that it interrupts is dropped.
};

/// Does the runs one at a time, and calls on_run on the calling thread.
BW_API std::vector<BenchRun> bench(const BenchPlan& plan);

/// The model files in a folder, sorted; or only those named in the file `list`, without their extensions.
BW_API std::vector<std::string> list_models(const std::string& folder, const std::string& list = {});

/// Writes a few integer models into a folder, with a reference.solu from dynamic programming.
BW_API void generate_models(const std::string& folder);

BW_API std::string_view to_string(Verdict verdict);  ///< The enumerator's name.
/// The runs as the text of a file. read_runs reads the CSV form back.
BW_API std::string to_csv(std::span<const BenchRun> runs);
BW_API std::string to_json(std::span<const BenchRun> runs);
BW_API std::vector<BenchRun> read_runs(const std::string& csv_path);

/// A line for each setting: its counts and the geometric mean of its times, shifted by `shift` seconds.
BW_API std::string format_summary(std::span<const BenchRun> runs, double shift = 1);

}  // namespace bw
