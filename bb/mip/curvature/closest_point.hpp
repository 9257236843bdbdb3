// The best point of a Lattice within a box, as a problem for bw::search. Nodes split the last entries of w
// until what is left is small, and that is enumerated in the order of Schnorr and Euchner: the sphere
// decoder. The box is tested only on whole vectors, so it should seldom bind.
#pragma once

#include "bb/mip/curvature/lattice.hpp"
#include "branchwork/expansion.hpp"

namespace bw::mip {

class ClosestPoint {
 public:
  struct Node {
    std::vector<double> w;  // Fixed from `levels` on.
    int levels = 0;
    double value = 0;  // The minimum and the squares so far.
  };
  using Solution = Eigen::VectorXd;  // The step y.

  ClosestPoint(const Lattice& lattice, Eigen::VectorXd lower, Eigen::VectorXd upper, const Limits& limits)
      : lattice_(lattice), lower_(std::move(lower)), upper_(std::move(upper)), limits_(limits) {}

  Node root() const { return {std::vector<double>(lattice_.size()), lattice_.size(), lattice_.minimum}; }
  // Stops the search, as `size_limit`, if the box rejects very many points.
  void expand(Node& node, Expansion<ClosestPoint>& out) const;

 private:
  double fixed_part_of_centre(const Node& node, int i) const;
  void split(const Node& node, Expansion<ClosestPoint>& out) const;
  void enumerate(Node& node, Expansion<ClosestPoint>& out) const;
  bool offer(std::span<const double> w, double value, Expansion<ClosestPoint>& out) const;

  const Lattice& lattice_;
  Eigen::VectorXd lower_;
  Eigen::VectorXd upper_;
  const Limits& limits_;
};

}  // namespace bw::mip
