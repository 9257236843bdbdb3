// A search for points that needs no relaxation: it decides integers one by one, propagates, and learns a
// clause from each dead end. It can be stopped and taken up again, and holds no reference to its problem.
#pragma once

#include "bb/mip/basics/bound_change.hpp"
#include "bb/mip/clauses/activity_order.hpp"
#include "bb/mip/clauses/engine.hpp"
#include "core/context.hpp"

namespace bw::mip::clauses {

class Search {
 public:
  Search(const Structure& structure, Sums sums);

  // Each of these takes all decisions back.
  void set_cutoff(double cutoff);
  void tighten(const BoundChange& change);
  // The integers in the order in which to decide them, until conflicts suggest a better one. The binaries
  // among them go first.
  void set_order(std::vector<int> order);
  // The values to try first. The search strays from them as it learns, and returns now and then.
  void aim_at(std::span<const double> target);

  enum class Outcome : std::uint8_t { leaf, exhausted, paused };
  // Goes on until its work or its conflicts reach these totals. At a leaf, all integers are fixed and
  // propagation sees no violated row.
  Outcome run(std::int64_t last_work, std::int64_t last_conflict, const Limits& limits);
  // Moves on from a leaf that propagation cannot rule out. Exhaustion then proves nothing.
  void reject_leaf();
  bool is_sound() const { return engine_.is_sound(); }

  // The value of each fixed variable, and for the others the one that it would try.
  std::vector<double> point() const;
  std::int64_t conflicts() const { return conflicts_; }
  std::int64_t work() const { return engine_.work() + work_; }

 private:
  double wanted_value(int j) const { return has_cutoff_ ? phase_[j] : best_phase_[j]; }
  std::optional<Atom> next_decision();
  std::optional<Atom> split_of_sum(int j) const;
  void reward(Atom atom);
  void go_back_to(int level);
  void jump_back(int level);
  void remember_longest_trail();
  void restart();

  Engine engine_;
  int variables_;  // Of the problem. The sums come after them.
  ActivityOrder order_;
  std::vector<Atom> splits_;  // By sum: its bound in the last conflict.
  std::vector<std::uint8_t> is_binary_;
  std::vector<double> target_;
  std::vector<double> phase_;  // The last value of each binary, and the target of the others.
  // Until there is a cutoff, the values on the longest trail without a conflict come first (Biere and
  // Fleury).
  std::vector<double> best_phase_;
  int longest_trail_ = 0;
  bool has_cutoff_ = false;
  std::int64_t conflicts_ = 0;
  std::int64_t next_restart_ = 0;
  std::int64_t restarts_ = 0;
  int most_clauses_;
  std::int64_t work_ = 0;
};

}  // namespace bw::mip::clauses
