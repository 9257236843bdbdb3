// Solving many models under many settings, and comparing the answers with known values.
// The functions are thread-safe, and throw Error for bad input.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "branchwork/incumbents.hpp"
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
  std::optional<PrimalRecord> primal = {};  ///< Runs from a table of format 1 have none.
};

/// How good a run's points were, and how early they came; docs/benchmarks.md has the rules.
struct PrimalMeasures {
  double gap = 1;       ///< Of the last point, from 0 to 1.
  double integral = 0;  ///< Of the gap up to the time limit, in seconds.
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

/// The model's value in the reference.solu of its folder, if any, as PrimalRecord::reference takes it.
BW_API std::optional<double> known_value(const std::string& model_file);

/// For each run, against its model's reference, or else the best value among `runs`. A run has none if
/// it has no record, or if its model is known to be infeasible or unbounded.
BW_API std::vector<std::optional<PrimalMeasures>> primal_measures(std::span<const BenchRun> runs);

/// Writes a few integer models into a folder, with a reference.solu from dynamic programming.
BW_API void generate_models(const std::string& folder);

BW_API std::string_view to_string(Verdict verdict);  ///< The enumerator's name.
/// The runs as the text of a file. read_runs reads the CSV form back.
BW_API std::string to_csv(std::span<const BenchRun> runs);
BW_API std::string to_json(std::span<const BenchRun> runs);
BW_API std::vector<BenchRun> read_runs(const std::string& csv_path);

/// A line for each setting: its counts, the geometric mean of its times, shifted by `shift` seconds, and
/// the arithmetic means of its primal measures.
BW_API std::string format_summary(std::span<const BenchRun> runs, double shift = 1);

}  // namespace bw
