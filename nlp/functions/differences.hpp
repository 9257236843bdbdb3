// Derivatives of a callback by differences, and checks of the ones that it gives.
//
// With steps s and t from x, the parabola through the three values has the slope
//   (t² (F(x + s) − F(x)) − s² (F(x + t) − F(x))) / (s t (t − s))
// at x. Central differences take t = −s, and next to a bound t = 2s. No point lies outside the bounds,
// so a derivative with respect to a fixed variable is not estimated, but taken to be zero.
#pragma once

#include "nlp/functions/program.hpp"

namespace bw::nlp {

// The constraints, or the objective as a single row.
struct VectorFunction {
  // Fills `values`, and those entries of `jacobian`, if it is not empty, that it knows. False if undefined.
  std::function<bool(std::span<const double> x, std::span<double> values, std::span<double> jacobian)> call;
  std::vector<MatrixEntry> pattern;
  int rows = 0;
};

struct DifferenceSettings {
  std::vector<double> lower;
  std::vector<double> upper;
  double forward_interval = 0;
  double central_interval = 0;
  double precision = 0;
};

struct WrongEntry {
  MatrixEntry entry;
  double given;
  double estimate;
};

class Differences {
 public:
  Differences(VectorFunction function, DifferenceSettings settings)
      : function_(std::move(function)), settings_(std::move(settings)) {}

  // The values and, unless `wanted` is none, the whole Jacobian. False if undefined.
  bool evaluate(std::span<const double> x, Derivatives wanted, const Limits& limits, std::span<double> values,
                std::span<double> jacobian);
  bool estimates() const { return !groups_.empty(); }

  // Whether the given derivatives agree with a difference along one direction.
  bool passes_cheap_check(std::span<const double> x, const Limits& limits);
  // The given entries in a range of columns that disagree with differences.
  std::vector<WrongEntry> wrong_entries(std::span<const double> x, int first, int last, const Limits& limits);

 private:
  struct Steps {
    double s = 0;
    double t = 0;  // Zero for a forward difference.
  };

  bool call_marking_missing(std::span<const double> x, std::span<double> values, std::span<double> jacobian,
                            std::vector<std::uint8_t>& missing) const;
  Steps steps(int j, double x, double interval, bool second_order, bool other_way) const;
  bool estimate(std::span<const int> group, std::span<const double> x, std::span<const double> values,
                double interval, bool second_order, const Limits& limits, std::span<double> jacobian) const;

  VectorFunction function_;
  DifferenceSettings settings_;
  std::vector<std::uint8_t> missing_;
  std::vector<std::vector<int>> groups_;
};

}  // namespace bw::nlp
