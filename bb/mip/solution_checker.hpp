// Judges points against the task as it was given, and asks its hidden constraints for cuts.
#pragma once

#include "bb/mip/cuts/cut.hpp"
#include "bb/mip/environment.hpp"

namespace bw::mip {

// The tolerance for a row: absolute, or for a last resort relative to its largest continuous term.
enum class Strictness : std::uint8_t { absolute, relative };

// Makes the integers exactly whole and moves the point into its bounds. True if rows and switches hold.
bool snap_and_check(const MipTask& task, const Options& options, std::span<double> point,
                    Strictness strictness);

class SolutionChecker {
 public:
  explicit SolutionChecker(const Environment& environment);

  bool has_hidden() const { return !hidden_.empty(); }
  // The objective of a point over the task's variables, if it is feasible once snapped.
  std::optional<double> judge(std::span<double> point, Strictness strictness);

  // What the hidden constraints make of a relaxed point, which has whole integers if `integral`.
  struct Findings {
    std::vector<Cut> cuts;
    std::vector<std::vector<double>> solutions;  // Over the task's variables.
  };
  Findings ask_hidden(std::span<const double> x, bool integral);
  // The best of the hidden constraints' bounds for a node whose integers have the values in x.
  struct LeafBound {
    double bound = -infinity;
    std::vector<std::vector<double>> solutions;  // Over the task's variables.
  };
  LeafBound bound_leaf(std::span<const double> x);
  // Rows over the task's variables as cuts on the presolved problem.
  std::vector<Cut> to_cuts(const RowBatch& rows) const;

  std::int64_t iterations() const { return iterations_; }
  std::int64_t work() const { return work_; }

 private:
  const Environment& environment_;
  std::vector<std::unique_ptr<HiddenConstraints>> hidden_;
  std::vector<int> variable_of_;  // By task variable, −1 if presolve removed it.
  std::vector<double> scattered_;
  std::int64_t iterations_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace bw::mip
