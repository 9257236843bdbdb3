// The campaign. One child process judges model after model, so that a crash or a hang ends only the
// child; the parent, which never solves, notes the seed, shrinks the model and starts the next child.
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <tbb/global_control.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <csignal>
#include <cstring>
#include <filesystem>

#include "branchwork/io.hpp"
#include "branchwork/option_table.hpp"
#include "core/context.hpp"
#include "stress/judge.hpp"
#include "stress/nonlinear/formulas.hpp"
#include "stress/planted.hpp"
#include "stress/shrink.hpp"

namespace bw::stress {
namespace {

constexpr const char* usage =
    R"(Usage: stress [--kind KIND] [--seed FIRST] [--count MODELS] [--shrink FAILURES] [--patience SECONDS]
              [--out FOLDER]
Judges the models of the seeds FIRST, FIRST + 1, ... (0, and 100000 of them), and writes the first
FAILURES (5) to FOLDER (stress-failures). A model that takes SECONDS (20) of processor time, or 15 times
that on the clock, hangs. KIND is one of:
  compared  small models held against a reference solver, and shrunk if they fail (the default)
  planted   hard models with a known answer; the name of a generator or of a group draws only those
  restated  the reference models of BRANCHWORK_MODELS, changed in ways that keep the optimum
)";

constexpr std::array<const char*, outcomes> names = {"agreed",    "unrefuted", "settled", "stopped",
                                                     "undecided", "WRONG",     "CRASH",   "HANG"};

struct Arguments {
  std::int64_t seed = 0;
  std::int64_t count = 100000;
  std::int64_t shrink = 5;
  std::int64_t patience = 20;
  std::int64_t board = -1;  // Only a child is given this: the descriptor of the file that holds the board.
  std::vector<std::string> command = {};
  std::string kind = "compared";
  std::string out = "stress-failures";
};

// In memory that the children share with the parent.
struct Board {
  std::int64_t seed = 0;
  std::array<std::int64_t, outcomes> counts = {};
  std::int64_t trees = 0;
  std::int64_t cut = 0;
  std::int64_t restarted = 0;
  std::int64_t searched_neighbourhood = 0;
  std::int64_t parallel = 0;
  Outcome outcome = Outcome::agreed;
  std::array<char, 64> kind = {};
};

class Campaign {
 public:
  explicit Campaign(Arguments arguments) : arguments_(std::move(arguments)) {
    if (arguments_.kind != "compared") generators_ = generators_of(arguments_.kind);
    const bool is_child = arguments_.board >= 0;
    if (!is_child) arguments_.board = make_board_file();
    void* memory = mmap(nullptr, sizeof(Board), PROT_READ | PROT_WRITE, MAP_SHARED, arguments_.board, 0);
    if (memory == MAP_FAILED) throw Error("no shared memory");
    board_ = is_child ? static_cast<Board*>(memory) : new (memory) Board;
  }

  // A child's work: the models from the board's seed on, up to the first failure.
  [[noreturn]] void judge_models() {
    const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 8);
    for (; board_->seed < arguments_.seed + arguments_.count; ++board_->seed) {
      const Verdict verdict = generators_.empty() ? watch(draw(board_->seed)) : watch(planted());
      if (is_written(verdict.outcome)) {
        print(verdict);
        leave_with(verdict);
      }
      record(verdict);
    }
    leave_with({});
  }

  // Returns whether there was no failure.
  bool run() {
    const std::int64_t end = arguments_.seed + arguments_.count;
    for (board_->seed = arguments_.seed; board_->seed < end; ++board_->seed) {
      const Verdict verdict = in_child([&] { return start_anew(); });
      if (board_->seed == end) break;
      record(verdict);
      if (verdict.outcome > Outcome::wrong) print(verdict);
      if (arguments_.shrink-- <= 0) continue;
      if (generators_.empty()) {
        write_shrunk(draw(board_->seed), verdict);
      } else {
        const Planted failed = planted();
        write_files(failed.model, failed.options);
      }
    }
    print_summary();
    return count(Outcome::undecided) + count(Outcome::wrong) + count(Outcome::crash) + count(Outcome::hang) ==
           0;
  }

 private:
  std::int64_t& count(Outcome outcome) { return board_->counts[static_cast<int>(outcome)]; }
  bool is_written(Outcome outcome) const {
    return arguments_.count == 1 ? outcome != Outcome::agreed : outcome >= Outcome::undecided;
  }
  Planted planted() const {
    Planted drawn = draw_planted(generators_, board_->seed);
    if (arguments_.count == 1) drawn.log = [](std::string_view line) { fmt::print("{}\n", line); };
    return drawn;
  }

  Verdict watch(const auto& model) const {
    const itimerval processor_time{{}, {arguments_.patience, 0}};
    setitimer(ITIMER_PROF, &processor_time, nullptr);
    alarm(15 * arguments_.patience);
    return judge(model);
  }

  static int make_board_file() {
    std::FILE* file = std::tmpfile();
    if (file == nullptr || ftruncate(fileno(file), sizeof(Board)) != 0) throw Error("no temporary file");
    return fileno(file);
  }

  // The library uses no threads in a mere fork, so the child that judges is a new program.
  Verdict start_anew() const {
    std::vector<std::string> words = arguments_.command;
    words.insert(words.end(), {"--board", std::to_string(arguments_.board)});
    std::vector<char*> pointers(words.size() + 1);
    for (std::size_t k = 0; k < words.size(); ++k) pointers[k] = words[k].data();
    execvp(pointers[0], pointers.data());
    return {Outcome::crash, "the program cannot be started"};
  }

  [[noreturn]] void leave_with(const Verdict& verdict) const {
    board_->outcome = verdict.outcome;
    board_->kind = {};
    verdict.kind.copy(board_->kind.data(), board_->kind.size() - 1);
    std::fflush(stdout);
    _exit(0);
  }

  // Only the outcome and the kind come back.
  Verdict in_child(const std::function<Verdict()>& work) {
    std::fflush(stdout);
    const pid_t child = fork();
    if (child < 0) throw Error("no further process can be started");
    if (child == 0) leave_with(work());
    int status = 0;
    waitpid(child, &status, 0);
    if (status == 0) return {board_->outcome, board_->kind.data()};
    if (!WIFSIGNALED(status)) return {Outcome::crash, "an exit"};
    const int signal = WTERMSIG(status);
    return {signal == SIGPROF || signal == SIGALRM ? Outcome::hang : Outcome::crash, strsignal(signal)};
  }

  void record(const Verdict& verdict) {
    ++count(verdict.outcome);
    board_->trees += verdict.nodes >= 20 ? 1 : 0;
    board_->cut += verdict.cut ? 1 : 0;
    board_->restarted += verdict.restarted ? 1 : 0;
    board_->searched_neighbourhood += verdict.searched_neighbourhood ? 1 : 0;
    board_->parallel += verdict.threads > 1 ? 1 : 0;
  }

  void print(const Verdict& verdict) const {
    fmt::print("seed {} ({}): {}: {}\n", board_->seed,
               generators_.empty() ? draw(board_->seed).family : planted().family,
               names[static_cast<int>(verdict.outcome)],
               verdict.detail.empty() ? verdict.kind : verdict.detail);
    std::fflush(stdout);
  }

  void write_shrunk(const Draft& draft, const Verdict& failure) {
    // Each trial of a hang costs the whole patience, so a hang is shrunk only on request.
    const bool affordable = failure.outcome != Outcome::hang || arguments_.count == 1;
    const Stopwatch clock;
    const auto fails = [&](const Draft& trial) {
      if (clock.seconds() > 3.0 * static_cast<double>(arguments_.patience)) return false;
      const Verdict verdict = in_child([&] { return watch(trial); });
      return verdict.outcome == failure.outcome && verdict.kind == failure.kind;
    };
    const Draft small = affordable ? shrink(draft, fails) : draft;
    write_files(small.model(), options_for(small));
    if (failure.outcome > Outcome::wrong) return;
    in_child([&] {
      fmt::print("  {}\n", watch(small).detail);
      return Verdict{};
    });
  }

  void write_files(const Model& model, const Options& options) const {
    std::filesystem::create_directories(arguments_.out);
    const std::string stem = fmt::format("{}/seed-{}", arguments_.out, board_->seed);
    write_file(stem + ".options", format_options(options));
    std::string start;
    for (const Column& column : model.variables()) {
      if (column.start) start += fmt::format("{} {}\n", column.name, *column.start);
    }
    if (!start.empty()) write_file(stem + ".start", start);
    try {
      write_model(model, stem + ".lp");
      fmt::print("  {}.lp has {} variables and {} rows\n", stem, model.variables().size(),
                 model.constraints().size());
    } catch (const Error& error) {
      write_file(stem + ".txt", as_formulas(model));
      fmt::print("  {}.txt has the formulas, since {}\n", stem, error.what());
    }
  }

  void print_summary() const {
    rusage used{};
    getrusage(RUSAGE_CHILDREN, &used);
    fmt::print("{} models from seed {}, in {} s of processor time\n", arguments_.count, arguments_.seed,
               used.ru_utime.tv_sec + used.ru_stime.tv_sec);
    fmt::print(
        "{} had 20 nodes or more, {} had cuts, {} restarted, {} ran RINS or RENS, {} had several threads\n",
        board_->trees, board_->cut, board_->restarted, board_->searched_neighbourhood, board_->parallel);
    for (int k = 0; k < outcomes; ++k) fmt::print("{:<10}{:>8}\n", names[k], board_->counts[k]);
  }

  Arguments arguments_;
  std::vector<Generator> generators_;  // None for the models that are compared with the reference.
  Board* board_;
};

std::optional<Arguments> parse(std::span<char*> words) {
  Arguments arguments;
  if (words.size() % 2 != 0) return std::nullopt;
  for (std::size_t k = 0; k < words.size(); k += 2) {
    const std::string_view flag = words[k];
    const std::string_view text = words[k + 1];
    std::int64_t* number = flag == "--seed"       ? &arguments.seed
                           : flag == "--count"    ? &arguments.count
                           : flag == "--board"    ? &arguments.board
                           : flag == "--shrink"   ? &arguments.shrink
                           : flag == "--patience" ? &arguments.patience
                                                  : nullptr;
    if (flag == "--out") {
      arguments.out = text;
    } else if (flag == "--kind") {
      arguments.kind = text;
    } else if (number == nullptr || text.empty() ||
               std::from_chars(text.begin(), text.end(), *number).ptr != text.end() || *number < 0) {
      return std::nullopt;
    }
  }
  return arguments;
}

}  // namespace
}  // namespace bw::stress

int main(int count, char** words) try {
  auto arguments = bw::stress::parse(std::span(words, count).subspan(1));
  if (!arguments) throw bw::Error(bw::stress::usage);
  arguments->command.assign(words, words + count);
  bw::stress::Campaign campaign(*arguments);
  if (arguments->board >= 0) campaign.judge_models();
  return campaign.run() ? 0 : 1;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 2;
}
