// Finds a step α in (0, longest] with φ(α) ≤ φ(0) + μα φ′(0), and with |φ′(α)| ≤ η |φ′(0)| if it can.
// It interpolates by cubics where slopes are known, and otherwise by parabolas, whose slopes stand in.
#pragma once

#include <functional>
#include <optional>

namespace bw::nlp {

struct Sample {
  double length = 0;
  double value = 0;
  std::optional<double> slope = {};
};

struct LineSearch {
  double first = 1;
  double longest = 1;
  double shortest = 0;
  double tolerance = 0.9;  // η
  double noise = 0;        // Differences of φ below this mean nothing.

  // `sample` gives nothing where φ is undefined. The result is 0 if no step lowers φ. The last sample
  // taken is not always the one chosen.
  double run(const Sample& origin, const std::function<std::optional<Sample>(double length)>& sample) const;
};

}  // namespace bw::nlp
