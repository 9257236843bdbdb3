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
  std::uint64_t seed = 0;

  static Settings from(const Options& options);
};

}  // namespace bw::lp
