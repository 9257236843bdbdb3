#pragma once

#include "core/watch.hpp"
#include "lp/simplex/simplex.hpp"

namespace bw::lp {

// Simplex solves of related problems, which share their limits and their referee, and count as one.
class SimplexSeries {
 public:
  SimplexSeries(const Settings& settings, std::int64_t iteration_limit, const Context& context,
                const Referee* referee = nullptr)
      : settings_(settings), iteration_limit_(iteration_limit), watch_(context), referee_(referee) {}

  // Cold without `states`, and otherwise as after Simplex::expect_optimum. The counts are the series' totals.
  Solution solve(const Problem& problem, std::span<const State> states = {});

  const Settings& settings() const { return settings_; }
  const Watch& watch() const { return watch_; }
  void charge(std::int64_t work) { work_ += work; }

 private:
  Settings settings_;
  std::int64_t iteration_limit_;
  Watch watch_;
  const Referee* referee_;
  std::int64_t iterations_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace bw::lp
