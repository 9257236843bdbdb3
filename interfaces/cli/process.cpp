#include "process.hpp"

#include <fmt/core.h>
#include <pthread.h>
#include <tbb/info.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace bw::cli {
namespace {

// The cores' worth of time in one control group: "quota period" in version 2, two files in version 1.
double quota_in(const std::filesystem::path& group) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : infinity;
}

double cgroup_quota() {
  double cores = infinity;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":cpu,") == std::string::npos && line.find(":cpu:") == std::string::npos)
      continue;
    std::filesystem::path group = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu";
    cores = std::min(cores, quota_in(group));
    for (const auto& part : std::filesystem::path(line.substr(line.rfind(':') + 1)).relative_path()) {
      cores = std::min(cores, quota_in(group /= part));
    }
  }
  return cores;
}

sigset_t handled_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGUSR1}) sigaddset(&signals, signal);
  return signals;
}

int settle_threads(Options& options) {
  if (options.threads == 0) options.threads = usable_cores();
  return options.threads;
}

}  // namespace

int usable_cores() {
  return static_cast<int>(std::min<double>(tbb::info::default_concurrency(), std::ceil(cgroup_quota())));
}

ThreadAllowance::ThreadAllowance(Options& options)
    : control_(tbb::global_control::max_allowed_parallelism, settle_threads(options)) {}

Signals::Signals() {
  const sigset_t signals = handled_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  listener_ = std::thread([this] { listen(); });
}

Signals::~Signals() {
  closing_ = true;
  pthread_kill(listener_.native_handle(), SIGINT);
  listener_.join();
}

void Signals::listen() {
  const sigset_t signals = handled_signals();
  for (int signal = 0; sigwait(&signals, &signal) == 0 && !closing_;) {
    if (signal == SIGUSR1) {
      checkpoint_request_ = true;
    } else if (!stop_.request_stop() && signal == SIGINT) {
      std::_Exit(128 + SIGINT);
    }
  }
}

LogSink line_printer(std::FILE* stream) {
  return [stream](std::string_view line) {
    std::fwrite(line.data(), 1, line.size(), stream);
    std::fputc('\n', stream);
    std::fflush(stream);
  };
}

void print_warning(std::string_view message) { line_printer(stderr)(fmt::format("warning: {}", message)); }

}  // namespace bw::cli
