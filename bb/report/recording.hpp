#pragma once

#include <array>
#include <thread>

#include "branchwork/report.hpp"
#include "core/context.hpp"

namespace bw {

// What the callbacks of one solve have shown. They never run two at once, so it takes no lock.
struct SolveRecorder::Recording {
  static constexpr int outcomes = static_cast<int>(NodeOutcome::unsolved) + 1;
  static constexpr int intervals = 128;
  static constexpr int depths = 256;  // Deeper nodes count with the last.

  struct Node {
    NodeReport report;
    int thread;
  };
  struct Thread {
    std::thread::id id;
    std::array<std::int64_t, intervals> nodes = {};
  };
  // A value over time. It drops every other point when it grows long, and always has the latest.
  struct Trace {
    std::vector<std::pair<double, double>> points;
    double spacing = 0;
    void add(double seconds, double value);
  };

  void add(const NodeReport& report);
  // For each kept node, the place of its parent among them, or −1. Parents come first.
  std::vector<int> parents(std::size_t count) const;

  Stopwatch clock;
  std::size_t most_nodes = 0;
  std::vector<Node> nodes;
  std::int64_t all_nodes = 0;
  std::array<std::array<std::int64_t, outcomes>, depths> by_depth = {};
  std::vector<Thread> threads;
  double interval = 1e-4;  // Doubles whenever the solve outlasts the intervals.
  Trace incumbent;
  Trace bound;
};

}  // namespace bw
