// What only a whole program may decide: signals, thread caps and the standard streams.
#pragma once

#include <tbb/global_control.h>

#include <atomic>
#include <cstdio>
#include <thread>

#include "branchwork/monitor.hpp"
#include "branchwork/options.hpp"

namespace bw::cli {

// The cores that the affinity mask and the control group's quota allow.
int usable_cores();

// Gives `threads` its default, and lets TBB start that many, even on fewer cores.
class ThreadAllowance {
 public:
  explicit ThreadAllowance(Options& options);

 private:
  tbb::global_control control_;
};

// Turns SIGINT and SIGTERM into a stop request; a second SIGINT ends the process at once. SIGUSR1
// asks for a checkpoint.
// Make it before any other thread starts, so that all inherit its signal mask.
class Signals {
 public:
  Signals();
  ~Signals();
  std::stop_token stop_token() const { return stop_.get_token(); }
  std::atomic<bool>* checkpoint_request() { return &checkpoint_request_; }

 private:
  void listen();

  std::stop_source stop_;
  std::atomic<bool> checkpoint_request_ = false;
  std::atomic<bool> closing_ = false;
  std::thread listener_;
};

// Flushes each line, so that a pipe sees progress too.
LogSink line_printer(std::FILE* stream);
void print_warning(std::string_view message);

}  // namespace bw::cli
