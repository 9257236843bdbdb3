#include "branchwork/bench.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "bb/bench/references.hpp"
#include "branchwork/io.hpp"
#include "branchwork/option_table.hpp"
#include "branchwork/read_model.hpp"
#include "branchwork/solve.hpp"
#include "core/floating_point.hpp"
#include "core/io/files.hpp"
#include "core/io/text.hpp"

namespace bw {
namespace {

struct Setting {
  std::string name;
  Options options;
};

std::string model_name(const std::string& file) {
  return std::filesystem::path(io::without_compression(file)).stem().string();
}

// Every combination of the axes' values, with every seed.
std::vector<Setting> grid(const BenchPlan& plan) {
  validate(plan.options);
  if (plan.seeds < 1 || plan.seeds > 10'000)
    throw Error(fmt::format("{} seeds: expected 1 to 10000", plan.seeds));
  std::vector<Setting> settings = {{"", plan.options}};
  for (const Axis& axis : plan.axes) {
    std::vector<Setting> wider;
    for (const Setting& setting : settings) {
      for (const std::string& value : axis.values) {
        Setting& next = wider.emplace_back(setting);
        set_option(next.options, axis.option, value);
        next.name += fmt::format("{}{}={}", next.name.empty() ? "" : " ", axis.option,
                                 get_option(next.options, axis.option));
      }
    }
    settings = std::move(wider);
  }
  std::vector<Setting> seeded;
  for (const Setting& setting : settings) {
    for (int seed = 0; seed < plan.seeds; ++seed) {
      seeded.push_back({setting.name.empty() ? "branchwork" : setting.name, setting.options});
      set_option(seeded.back().options, "seed", std::to_string(std::int64_t{setting.options.seed} + seed));
    }
  }
  return seeded;
}

void solve_into(BenchRun& run, const Model& model, const Options& options, const std::stop_token& stop,
                tuning::Reference reference) {
  Callbacks callbacks{.stop = stop};
  const IncumbentRecorder recorder(callbacks);
  const Result result = solve(model, options, callbacks);
  run.primal = recorder.record(result);
  run.status = to_string(result.status);
  std::tie(run.verdict, run.detail) = tuning::judge(model, options, result, reference);
  run.objective = result.objective;
  run.bound = result.bound;
  run.nodes = result.nodes;
  run.iterations = result.iterations;
  run.seconds = result.seconds;
}

}  // namespace

std::vector<BenchRun> bench(const BenchPlan& plan) {
  const NoTraps no_traps;
  const std::vector<Setting> settings = grid(plan);
  std::map<std::string, tuning::Reference> references;
  if (!plan.references.empty()) references = tuning::read_references(plan.references);
  const auto key = [](const BenchRun& run) {
    return std::tuple(run.model, run.setting, run.seed, run.time_limit);
  };
  std::map<decltype(key(BenchRun{})), const BenchRun*> done;
  for (const BenchRun& run : plan.done) done[key(run)] = &run;

  // The earlier runs go first, so that no list passed to on_run lacks one.
  std::vector<BenchRun> runs;
  std::vector<std::tuple<const std::string*, const Options*, BenchRun>> waiting;
  for (const std::string& file : plan.files) {
    for (const auto& [name, options] : settings) {
      BenchRun run{
          .model = model_name(file), .setting = name, .seed = options.seed, .time_limit = options.time_limit};
      if (const auto found = done.find(key(run)); found != done.end()) {
        runs.push_back(*found->second);
      } else {
        waiting.emplace_back(&file, &options, std::move(run));
      }
    }
  }

  const std::size_t total = runs.size() + waiting.size();
  const std::string* loaded = nullptr;
  Model model;
  for (auto& [file, options, run] : waiting) {
    try {
      if (loaded != file) model = read_model(*file);
      loaded = file;
      solve_into(run, model, *options, plan.stop, references[run.model]);
    } catch (const std::exception& error) {
      run.status = "error";
      run.detail = error.what();
    }
    if (plan.stop.stop_requested()) break;
    if (!run.primal) run.primal = PrimalRecord{};
    run.primal->reference = references[run.model].primal_reference();
    runs.push_back(std::move(run));
    if (plan.on_run) plan.on_run(runs, total);
  }
  return runs;
}

std::optional<double> known_value(const std::string& model_file) {
  const NoTraps no_traps;
  const auto path = std::filesystem::path(model_file).replace_filename("reference.solu");
  if (std::error_code failure; !std::filesystem::exists(path, failure)) return std::nullopt;
  return tuning::read_references(path.string())[model_name(model_file)].primal_reference();
}

std::vector<std::string> list_models(const std::string& folder, const std::string& list) {
  std::set<std::string> wanted;
  if (!list.empty()) {
    const std::string text = read_text(list);
    std::vector<std::string_view> words;
    io::split(text, words);
    for (const std::string_view word : words) wanted.emplace(word);
  }
  std::error_code failure;
  const std::filesystem::directory_iterator entries(folder, failure);
  if (failure) throw Error(fmt::format("{}: cannot list the folder: {}", folder, failure.message()));
  std::vector<std::string> files;
  std::set<std::string> missing = wanted;
  for (const auto& entry : entries) {
    const std::string file = entry.path().string();
    const std::string extension = io::format_extension(file);
    if (extension != ".mps" && extension != ".qps" && extension != ".lp" && extension != ".nl") continue;
    if (list.empty() || wanted.contains(model_name(file))) files.push_back(file);
    missing.erase(model_name(file));
  }
  if (!missing.empty()) throw Error(fmt::format("{}: {} has no model '{}'", list, folder, *missing.begin()));
  if (files.empty()) throw Error(fmt::format("{}: the folder holds no .mps, .qps, .lp or .nl file", folder));
  std::ranges::sort(files);
  return files;
}

}  // namespace bw
