// One iteration along the central path: Mehrotra's predictor and corrector, and then Gondzio's centrality
// correctors for as long as they lengthen the step. All share one factorisation.
#pragma once

#include "lp/interior/iterate.hpp"

namespace bw::lp {

class PredictorCorrector {
 public:
  PredictorCorrector(PathIterate& iterate, KktSystem& kkt, const Watch& watch);

  // Moves the iterate, and returns the lengths of the step; nothing at a limit.
  std::optional<PrimalDual> advance();
  bool has_restarted() const { return restarted_; }  // In the last iteration.
  const PathVector& last_step() const { return step_; }

 private:
  bool predict();
  bool is_crawling(PrimalDual length) const;
  double correct();
  void correct_centrality(double goal);
  PrimalDual usable(const PathVector& step, PrimalDual length) const;

  PathIterate& iterate_;
  KktSystem& kkt_;
  const Watch& watch_;
  int most_correctors_;
  int crawling_steps_ = 0;
  int restarts_ = 0;
  bool restarted_ = false;
  std::vector<double> targets_;
  PathVector step_;
  PathVector trial_;
  Boundary boundary_;  // Of step_.
};

}  // namespace bw::lp
