#pragma once

#include <functional>

#include "core/relaxation.hpp"
#include "lp/simplex/tableau.hpp"

namespace bw::lp {

// Is shown now and then where a solve stands. True ends it as `interrupted`.
using Referee = std::function<bool(const Tableau&)>;

// The limits and the progress lines of one solve. It reads the clock only once in a while.
class Budget {
 public:
  Budget(const RelaxationLimits& limits, const Tableau& tableau, const Log* log, const Referee* referee)
      : limits_(limits),
        tableau_(tableau),
        log_(log),
        referee_(referee),
        first_iteration_(tableau.iterations) {}

  std::optional<Status> exhausted() {
    if (iterations() >= limits_.iterations) return Status::iteration_limit;
    if (log_ != nullptr && log_->shows(LogLevel::steps)) report();
    if (limits_.limits == nullptr || tableau_.work < next_look_) return std::nullopt;
    next_look_ = tableau_.work + 100'000;
    if (log_ != nullptr && limits_.limits->elapsed() >= next_report_) {
      next_report_ = limits_.limits->elapsed() + seconds_between_reports;
      report();
    }
    const bool is_called_off = referee_ != nullptr && (*referee_)(tableau_);
    if (const std::optional<Status> stop = limits_.limits->reached()) return stop;
    return is_called_off ? std::optional(Status::interrupted) : std::nullopt;
  }
  std::int64_t iterations() const { return tableau_.iterations - first_iteration_; }
  double scaled_cutoff() const { return tableau_.lp.scale_objective(limits_.current_cutoff()); }

 private:
  static constexpr double seconds_between_reports = 3;

  void report() const {
    log_->print(LogLevel::progress, "Iteration {:>8}  objective {:>17.10g}  {} violated bounds", iterations(),
                tableau_.lp.unscale_objective(tableau_.objective()), tableau_.violated_bounds());
  }

  const RelaxationLimits& limits_;
  const Tableau& tableau_;
  const Log* log_;
  const Referee* referee_;
  double next_report_ = seconds_between_reports;
  std::int64_t first_iteration_;
  std::int64_t next_look_ = 0;
};

}  // namespace bw::lp
