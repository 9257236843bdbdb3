#include "branchwork/solve.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "analysis.hpp"
#include "branchwork/incumbents.hpp"
#include "branchwork/io.hpp"
#include "branchwork/read_model.hpp"
#include "branchwork/report.hpp"
#include "commands.hpp"
#include "outputs.hpp"
#include "process.hpp"
#include "ranks.hpp"

namespace bw::cli {
namespace {

struct Request {
  std::string model = {}, start = {}, priorities = {}, json = {}, solution = {};
  std::string report = {}, tree = {}, incumbents = {};
  bool quiet = false;
  bool mpi = false;
  Analysis analysis = {};
  Options options = {};
};

bool parse(Words words, Request& request) {
  Arguments arguments("solve", "Solve a model.");
  arguments.add("MODEL", request.model, "The model's file; - is standard input.");
  arguments.add("--start", request.start, "Start from this solution, which may be partial or infeasible.");
  arguments.add("--priorities", request.priorities, "Branching priorities: lines of a name and a number.");
  arguments.add("--json", request.json, "Write the result as JSON; - is standard output.");
  arguments.add("--solution", request.solution, "Write the best point; - is standard output.");
  arguments.add("--report", request.report, "Write an HTML page about the search.");
  arguments.add("--tree", request.tree, "Write the search tree for Graphviz.");
  arguments.add("--incumbents", request.incumbents, "Write the time and value of each improving solution.");
  arguments.add("--quiet", request.quiet, "Print no log and no warnings.");
  arguments.add("--mpi", request.mpi, "Share the tree among the ranks of an MPI job.");
  request.analysis.add_flags(arguments);
  arguments.add_options(request.options);
  return arguments.parse(words);
}

Model load(const Request& request) {
  Model model = read_model(request.model, request.quiet ? LogSink() : print_warning);
  if (!request.priorities.empty()) read_priorities(model, request.priorities);
  if (!request.start.empty()) {
    const SolutionFile start = read_solution(model, request.start);
    for (int j = 0; j < std::ssize(start.values); ++j) {
      if (start.values[j]) model.set_start({j}, start.values[j]);
    }
  }
  return model;
}

std::vector<std::string> outputs_of(const Request& request) {
  std::vector<std::string> paths = request.analysis.outputs();
  paths.insert(paths.end(), {request.json, request.solution, request.report, request.tree, request.incumbents,
                             request.options.checkpoint});
  return paths;
}

std::string format_incumbents(const PrimalRecord& record) {
  std::string text = "# branchwork incumbents 1\n";
  for (const TimedObjective& point : record.incumbents)
    text += fmt::format("{} {}\n", point.seconds, point.objective);
  return text;
}

void write_files(const Request& request, const Model& model, const Result& result,
                 const std::optional<SolveRecorder>& recorder, Writes& writes) {
  writes.note_checkpoint(request.options.checkpoint, result);
  writes.attempt(request.solution, [&] { write_solution(model, result, request.solution); });
  writes.attempt(request.json, [&] { write_file(request.json, to_json(model, result)); });
  writes.attempt(request.report, [&] { write_file(request.report, recorder->html(model, result)); });
  writes.attempt(request.tree, [&] { write_file(request.tree, recorder->dot(model)); });
}

}  // namespace

int solve_command(Words words) {
  Request request;
  if (!parse(words, request)) return 0;
  // Ctrl-C while a file is being read should end the process, but MPI's own threads must inherit the mask.
  std::optional<Signals> signals;
  if (request.mpi) signals.emplace();
  const Ranks ranks(request.mpi);
  if (!ranks.leads())
    request = {.model = request.model,
               .start = request.start,
               .priorities = request.priorities,
               .quiet = true,
               .options = request.options};
  const std::vector<std::string> outputs = outputs_of(request);
  check_inputs({request.model, request.start, request.priorities});
  if (ranks.leads()) check_outputs(outputs, {request.model, request.priorities});
  request.analysis.check_model_name();
  const Model model = load(request);

  if (!signals) signals.emplace();
  const ThreadAllowance allowance(request.options);
  std::FILE* stream = std::ranges::count(outputs, "-") > 0 ? stderr : stdout;
  const LogSink print = line_printer(stream);
  Callbacks callbacks;
  if (!request.quiet) callbacks.log = print;
  callbacks.stop = signals->stop_token();
  callbacks.checkpoint_request = signals->checkpoint_request();
  callbacks.cluster = ranks.cluster();
  std::optional<SolveRecorder> recorder;
  if (!request.report.empty() || !request.tree.empty()) recorder.emplace(callbacks);
  std::optional<IncumbentRecorder> incumbents;
  if (!request.incumbents.empty()) incumbents.emplace(callbacks);
  Writes writes;
  const Result result = request.analysis.solve(model, request.options, callbacks, print, writes);

  write_files(request, model, result, recorder, writes);
  if (incumbents)
    writes.attempt(request.incumbents,
                   [&] { write_file(request.incumbents, format_incumbents(incumbents->record(result))); });
  if (const bool log_failed = std::ferror(stream) != 0; log_failed || writes.failed()) {
    print_answer(model, result, log_failed ? line_printer(stderr) : print);
    return 2;
  }
  // The point is shown when it is short enough to read.
  constexpr int short_point = 20;
  const bool wanted = !request.quiet && request.options.log_level == 1 &&
                      (result.status == Status::interrupted ||
                       std::ranges::count_if(result.variables, &Entry::value) <= short_point);
  if (wanted) print_point(model, result, print);
  return 0;
}

}  // namespace bw::cli
