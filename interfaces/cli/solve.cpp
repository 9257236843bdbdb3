#include "branchwork/solve.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "analysis.hpp"
#include "branchwork/io.hpp"
#include "branchwork/read_model.hpp"
#include "branchwork/report.hpp"
#include "commands.hpp"
#include "process.hpp"
#include "ranks.hpp"

namespace bw::cli {
namespace {

struct Request {
  std::string model = {}, start = {}, priorities = {}, json = {}, solution = {};
  std::string report = {}, tree = {};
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

void print_point(const Model& model, const Result& result, const LogSink& print) {
  print(fmt::format("Best point, with objective {} (variables at zero are left out):", *result.objective));
  for (std::size_t j = 0; j < result.variables.size(); ++j) {
    const double value = result.variables[j].value;
    if (value != 0) print(fmt::format("  {:20} {:.12g}", model.variables()[j].name, value));
  }
}

// A file that cannot be written costs neither the other file nor the answer.
bool write_files(const Request& request, const Model& model, const Result& result,
                 const std::optional<SolveRecorder>& recorder) {
  bool written = true;
  const auto attempt = [&](const auto& write) {
    try {
      write();
    } catch (const Error& error) {
      line_printer(stderr)(error.what());
      written = false;
    }
  };
  if (!request.solution.empty()) attempt([&] { write_solution(model, result, request.solution); });
  if (!request.json.empty()) attempt([&] { write_file(request.json, to_json(model, result)); });
  if (!request.report.empty()) attempt([&] { write_file(request.report, recorder->html(model, result)); });
  if (!request.tree.empty()) attempt([&] { write_file(request.tree, recorder->dot(model)); });
  return written;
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
  for (const std::string& path :
       {request.json, request.solution, request.report, request.tree, request.options.checkpoint}) {
    if (!path.empty() && ranks.leads()) check_writable(path);
  }
  request.analysis.check_files();
  const Model model = load(request);

  if (!signals) signals.emplace();
  const ThreadAllowance allowance(request.options);
  const LogSink print =
      line_printer(request.json == "-" || request.solution == "-" || request.report == "-" ||
                           request.tree == "-" || request.analysis.writes_to_standard_output()
                       ? stderr
                       : stdout);
  Callbacks callbacks;
  if (!request.quiet) callbacks.log = print;
  callbacks.stop = signals->stop_token();
  callbacks.checkpoint_request = signals->checkpoint_request();
  callbacks.cluster = ranks.cluster();
  std::optional<SolveRecorder> recorder;
  if (!request.report.empty() || !request.tree.empty()) recorder.emplace(callbacks);
  const Result result = request.analysis.solve(model, request.options, callbacks, print);

  const bool written = write_files(request, model, result, recorder);
  // The point is shown when it is short enough to read, or would otherwise be lost.
  constexpr int short_point = 20;
  const bool wanted = !request.quiet && request.options.log_level == 1 &&
                      (result.status == Status::interrupted ||
                       std::ranges::count_if(result.variables, &Entry::value) <= short_point);
  if (result.objective && (wanted || !written)) print_point(model, result, print);
  return written ? 0 : 2;
}

}  // namespace bw::cli
