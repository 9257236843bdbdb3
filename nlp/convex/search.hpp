// The prover's rounds of cutting planes: they keep the best point and the best bound until the two meet.
#pragma once

#include "nlp/convex/prover.hpp"

namespace bw::nlp {

class Prover::Search {
 public:
  Search(Prover& prover, const Bounds& bounds, SqpSolution local, const Context& context);
  SqpSolution run() &&;

 private:
  std::optional<Status> iterate();
  void set_aside_doubtful_point();
  std::optional<Bounds> lifted_bounds() const;
  void start(Bounds lifted);
  void take_round();
  void try_sqp(std::span<const double> x);
  bool offer(SqpSolution candidate);
  SqpSolution solution_at(std::span<const double> x);
  void take_multipliers(SqpSolution& solution) const;
  double merit(const SqpSolution& solution) const;
  bool has_run_off() const;
  void conclude();

  Prover& prover_;
  const Options& options_;
  const Context& context_;
  const Bounds& bounds_;
  Bounds implied_;
  int n_;
  std::optional<CuttingPlanes> planes_;
  std::optional<Sqp> sqp_;
  std::vector<double> centre_;  // Of the first box, or empty.
  std::vector<double> inside_;  // A point within the functions' domains, or empty.

  SqpSolution best_;
  SqpSolution doubtful_;  // Only of use if no other point is found.
  bool has_converged_;    // SQP met its tolerances at the best point.
  double bound_;
  std::vector<double> multipliers_;  // Of the program, from the LP with the best bound.
  std::int64_t sqp_iterations_;
  std::int64_t earlier_work_;
};

}  // namespace bw::nlp
