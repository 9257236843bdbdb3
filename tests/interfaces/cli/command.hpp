// Runs the built command as a user would, and makes models for it.
#pragma once

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>
#include <utility>

#include "branchwork/io.hpp"
#include "market_split.hpp"
#include "scratch_folder.hpp"

namespace bw::testing {

using Words = std::vector<std::string>;

struct Finished {
  int status;
  std::string output;
  std::string errors;

  nlohmann::json json() const { return nlohmann::json::parse(output); }
};

class Process {
 public:
  explicit Process(Words words, const std::string& input = "/dev/null") {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, 0, input.c_str(), O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, 1, folder_.write("output", "").c_str(), O_WRONLY, 0);
    posix_spawn_file_actions_addopen(&files, 2, folder_.write("errors", "").c_str(), O_WRONLY, 0);
    std::vector<char*> arguments(words.size() + 1);
    for (std::size_t k = 0; k < words.size(); ++k) arguments[k] = words[k].data();
    const int error = posix_spawn(&id_, arguments[0], &files, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&files);
    if (error != 0) throw std::runtime_error("cannot start " + words[0]);
  }
  ~Process() {
    if (id_ == 0) return;
    signal(SIGKILL);
    waitpid(id_, nullptr, 0);
  }

  void signal(int number) const { kill(id_, number); }

  // Whether the text appears on standard output within a minute.
  bool prints(std::string_view text) const {
    for (int waited = 0; waited < 12000; ++waited) {
      if (read_text(folder_ / "output").find(text) != std::string::npos) return true;
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    return false;
  }

  Finished wait() {
    int status = 0;
    waitpid(std::exchange(id_, 0), &status, 0);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_text(folder_ / "output"),
            read_text(folder_ / "errors")};
  }

 private:
  ScratchFolder folder_;
  pid_t id_ = 0;
};

inline Words command_line(Words words) {
  words.insert(words.begin(), BRANCHWORK_COMMAND);
  return words;
}

inline Finished branchwork(Words words) { return Process(command_line(std::move(words))).wait(); }

inline std::string market_split(const ScratchFolder& folder, int rows) {
  std::string path = folder / ("split" + std::to_string(rows) + ".mps");
  write_model(market_split(rows), path);
  return path;
}

}  // namespace bw::testing
