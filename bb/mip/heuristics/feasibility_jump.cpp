#include "bb/mip/heuristics/feasibility_jump.hpp"

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"
#include "core/numerics.hpp"

namespace bw::mip {
namespace {

constexpr int samples = 25;         // Moves that are tried for each one made, as its authors advise.
constexpr double satisfied = 1e-8;  // Well inside the tolerance, since the activities drift.
constexpr int tabu_steps = 3;       // A variable that has just moved rests, or it would move straight back.
constexpr int steps_between_clock_readings = 64;

constexpr Work work_of_reweighting{20, 1};
constexpr Work work_of_breakpoints{0, 20};
constexpr Work work_of_a_move{0, 6};
constexpr std::int64_t work_of_a_sample = 25;

class Jumper {
 public:
  Jumper(const Structure& structure, std::span<const double> start, int seed)
      : structure_(structure),
        problem_(structure.problem),
        n_(problem_.variables()),
        random_(seed),
        weight_(problem_.rows()),
        unit_(problem_.rows()),
        place_(problem_.rows(), -1),
        moved_at_(n_, -tabu_steps) {
    for (int j = 0; j < n_; ++j) x_.push_back(first_value(j, start.empty() ? NAN : start[j]));
    activity_ = problem_.activities(x_);
    for (int i = 0; i < problem_.rows(); ++i) {
      double largest = negligible;
      for (const double a : structure.by_row.values(i)) largest = std::max(largest, std::abs(a));
      weight_[i] = unit_[i] = 1 / largest;
      update_violated(i);
    }
  }

  JumpResult run(std::int64_t work_limit, const Limits& limits) {
    for (; !violated_.empty(); ++step_) {
      if (work_ > work_limit || (step_ % steps_between_clock_readings == 0 && limits.reached()))
        return {std::nullopt, work_};
      const Move move = best_sampled_move();
      if (move.gain <= negligible) {
        for (const int i : violated_) weight_[i] += unit_[i];
        work_ += work_of_reweighting.of(std::ssize(violated_));
      } else {
        apply(move);
      }
    }
    return {x_, work_};
  }

 private:
  struct Move {
    int variable = -1;
    double step = 0;
    double gain = 0;
  };

  double first_value(int j, double wanted) const {
    if (std::isnan(wanted))
      wanted = problem_.cost[j] < 0 && structure_.up_locks[j] == 0 && problem_.upper[j] < infinity
                   ? problem_.upper[j]
                   : 0;
    return std::clamp(problem_.integer[j] ? std::round(wanted) : wanted, problem_.lower[j],
                      problem_.upper[j]);
  }

  double violation(int i, double activity) const {
    return std::max({problem_.lower[n_ + i] - activity, activity - problem_.upper[n_ + i], 0.0});
  }

  void update_violated(int i) {
    const bool violated = violation(i, activity_[i]) > satisfied;
    if (violated == (place_[i] >= 0)) return;
    if (violated) {
      place_[i] = static_cast<int>(violated_.size());
      violated_.push_back(i);
    } else {
      violated_[place_[i]] = violated_.back();
      place_[violated_.back()] = place_[i];
      violated_.pop_back();
      place_[i] = -1;
    }
  }

  // The weighted violation is convex and piecewise linear along x_j: walk its breakpoints while it falls.
  double jump_length(int j, double direction, double room) {
    if (problem_.integer[j] && room == 1) return 1;
    double slope = 0;
    breakpoints_.clear();
    for (int k = problem_.a.start[j]; k < problem_.a.start[j + 1]; ++k) {
      const int i = problem_.a.index[k];
      const double rate = direction * problem_.a.value[k];
      const double steepness = weight_[i] * std::abs(rate);
      const double enters = ((rate > 0 ? problem_.lower : problem_.upper)[n_ + i] - activity_[i]) / rate;
      const double leaves = ((rate > 0 ? problem_.upper : problem_.lower)[n_ + i] - activity_[i]) / rate;
      if (enters > 0) {
        slope -= steepness;
        breakpoints_.emplace_back(enters, steepness);
      }
      if (leaves < room) breakpoints_.emplace_back(std::max(leaves, 0.0), steepness);
    }
    std::ranges::sort(breakpoints_);
    work_ += work_of_breakpoints.of(std::ssize(breakpoints_));
    double length = 0;
    for (std::size_t k = 0; k < breakpoints_.size() && slope < -negligible; ++k) {
      length = breakpoints_[k].first;
      slope += breakpoints_[k].second;
    }
    return std::min(room, problem_.integer[j] ? std::max(1.0, std::ceil(length - value_noise)) : length);
  }

  Move evaluate(int j, double direction) {
    const double room = direction > 0 ? problem_.upper[j] - x_[j] : x_[j] - problem_.lower[j];
    if (room <= 0 || step_ - moved_at_[j] < tabu_steps) return {};
    Move move{j, direction * jump_length(j, direction, room), 0};
    for (int k = problem_.a.start[j]; k < problem_.a.start[j + 1]; ++k) {
      const int i = problem_.a.index[k];
      move.gain += weight_[i] * (violation(i, activity_[i]) -
                                 violation(i, activity_[i] + problem_.a.value[k] * move.step));
    }
    work_ += work_of_a_move.of(problem_.a.length(j));
    return move;
  }

  Move best_sampled_move() {
    Move best;
    for (int sample = 0; sample < samples; ++sample) {
      work_ += work_of_a_sample;
      const int i = violated_[random_.below(static_cast<int>(violated_.size()))];
      if (structure_.by_row.length(i) == 0) continue;
      const int k = structure_.by_row.start[i] + random_.below(structure_.by_row.length(i));
      const bool too_low = activity_[i] < problem_.lower[n_ + i];
      const Move move =
          evaluate(structure_.by_row.index[k], too_low == (structure_.by_row.value[k] > 0) ? 1 : -1);
      if (move.gain > best.gain && std::abs(move.step) < huge_bound) best = move;
    }
    return best;
  }

  void apply(const Move& move) {
    x_[move.variable] += move.step;
    moved_at_[move.variable] = step_;
    problem_.a.add_column_to(move.variable, move.step, activity_);
    for (const int i : problem_.a.indices(move.variable)) update_violated(i);
  }

  const Structure& structure_;
  const Problem& problem_;
  int n_;
  Random random_;
  std::vector<double> x_;
  std::vector<double> activity_;
  std::vector<double> weight_;
  std::vector<double> unit_;
  std::vector<int> violated_;
  std::vector<int> place_;  // By row: where it stands in violated_, or −1.
  std::vector<std::int64_t> moved_at_;
  std::vector<std::pair<double, double>> breakpoints_;
  std::int64_t step_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace

JumpResult jump_to_feasibility(const Structure& structure, std::span<const double> start,
                               std::int64_t work_limit, int seed, const Limits& limits) {
  return Jumper(structure, start, seed).run(work_limit, limits);
}

}  // namespace bw::mip
