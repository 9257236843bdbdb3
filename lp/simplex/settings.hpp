#pragma once

#include <cstdint>

namespace bw {
struct Options;
}

namespace bw::lp {

// The options that the simplex method reads.
struct Settings {
  double feasibility_tolerance = 1e-7;
  double optimality_tolerance = 1e-7;
  double pivot_threshold = 0.1;
  bool scaling = true;
  bool crash = true;
  bool perturbation = true;
  // Geometric scaling from a moderate spread of the entries on, and not only from an extreme one. It costs
  // iterations, but tames big-M rows where no second solve would catch a poor answer.
  bool cautious_scaling = true;
  std::uint64_t seed = 0;
  bool primal = false;  // For a cold solve.

  static Settings from(const Options& options);
};

}  // namespace bw::lp
