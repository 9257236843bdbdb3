#pragma once

#include "core/relaxation.hpp"
#include "lp/simplex/tableau.hpp"

namespace bw::lp {

// The limits and the progress lines of one solve. It reads the clock only once in a while.
class Budget {
 public:
  Budget(const RelaxationLimits& limits, const Tableau& tableau, const Log* log)
      : limits_(limits), tableau_(tableau), log_(log), first_iteration_(tableau.iterations) {}

  std::optional<Status> exhausted() {
    if (iterations() >= limits_.iterations) return Status::iteration_limit;
    if (log_ != nullptr && log_->shows(LogLevel::steps)) report();
    if (limits_.limits == nullptr || tableau_.work < next_look_) return std::nullopt;
    next_look_ = tableau_.work + 100'000;
    if (log_ != nullptr && limits_.limits->elapsed() >= next_report_) {
      next_report_ = limits_.limits->elapsed() + 5;
      report();
    }
    return limits_.limits->reached();
  }
  std::int64_t iterations() const { return tableau_.iterations - first_iteration_; }
  double scaled_cutoff() const { return tableau_.lp.scale_objective(limits_.current_cutoff()); }

 private:
  void report() const {
    const auto violated =
        std::ranges::count_if(tableau_.v.rows, [](const BasicValue& row) { return row.violation() > 0; });
    log_->print(LogLevel::progress, "Iteration {:>8}  objective {:>17.10g}  {} violated bounds", iterations(),
                tableau_.lp.unscale_objective(tableau_.objective()), violated);
  }

  const RelaxationLimits& limits_;
  const Tableau& tableau_;
  const Log* log_;
  double next_report_ = 5;
  std::int64_t first_iteration_;
  std::int64_t next_look_ = 0;
};

}  // namespace bw::lp
