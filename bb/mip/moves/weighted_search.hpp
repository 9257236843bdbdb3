// Local search on weighted violations. A move takes one variable to where Σ w_i·violation_i + w·cᵀx is least,
// as in feasibility jump (Luteberget and Sartor). Where no move helps, the weights of the violated rows rise,
// or that of the objective if all rows hold. Then the least harmful repair of one row is forced, with a tabu
// on its undoing, as in Local-MIP (Lin, Zou and Cai).
#pragma once

#include <optional>
#include <span>

#include "bb/mip/moves/index_set.hpp"
#include "bb/mip/problem/structure.hpp"
#include "core/context.hpp"
#include "core/numerics.hpp"

namespace bw::mip {

class WeightedSearch {
 public:
  // `start` is empty, or NaN where a variable has no value. The structure must outlive the search.
  WeightedSearch(const Structure& structure, std::span<const double> start, std::uint64_t seed);

  enum class Goal : std::uint8_t { first_point, best_point };
  // Goes on from where it stood, and returns the best point below the cutoff that it met.
  std::optional<std::vector<double>> run(Goal goal, double cutoff, std::int64_t work_limit,
                                         const Limits& limits);
  std::int64_t work() const { return work_; }

 private:
  struct Row {
    double activity;
    double lower;
    double upper;
    double weight;

    double violation(double at) const { return std::max({lower - at, at - upper, 0.0}); }
  };
  struct Move {
    int variable = -1;
    double step = 0;
    double gain = -infinity;
  };
  struct Breakpoint {
    double length;
    double steepness;
    bool leaves;  // Whether a row begins to fail there, and does not cease to.
  };

  void recompute();
  void take_step();
  Move best_repair(int row, int candidates);
  Move best_saving();
  Move evaluate(int j, double direction);
  double jump_length(int j, double direction, double room);
  double room(int j, double direction) const {
    return direction > 0 ? problem_.upper[j] - x_[j] : x_[j] - problem_.lower[j];
  }
  double downhill(int j) const { return problem_.cost[j] > 0 ? -1 : 1; }
  void raise_weights();
  void apply(const Move& move);
  void keep_point();

  const Structure& structure_;
  const Problem& problem_;
  Random random_;
  std::vector<double> x_;
  std::vector<Row> rows_;
  std::vector<double> unit_;  // By row: the step of its weight.
  IndexSet violated_;
  IndexSet costly_;  // The variables that could move downhill.
  double objective_ = 0;
  double cutoff_ = infinity;
  double objective_weight_ = 0;
  double objective_unit_ = 0;
  std::vector<std::int64_t> tabu_until_;  // By the side that the variable would move toward.
  std::vector<Breakpoint> breakpoints_;
  std::vector<double> best_;
  IndexSet differs_from_best_;
  std::int64_t step_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace bw::mip
