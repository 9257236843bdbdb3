// Propagates each binary at 0 and at 1 (Savelsbergh). If one side fails, the binary is fixed. Otherwise
// the hull of the two sets of bounds holds; a column fixed on both sides is a function of the binary;
// and a row that one side leaves slack can be tightened by that slack on that side.
#include <algorithm>
#include <array>

#include "lp/presolve/propagator.hpp"
#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class Probing final : public Reduction {
 public:
  void apply(Workspace& w) override {
    const std::vector<Candidate> order = candidates(w);
    if (order.empty()) return;
    Propagator propagator(w);
    equivalences_.clear();
    lifts_.assign(w.rows(), {});
    at_zero_.assign(w.columns(), {});
    // Each success buys more work; a later round starts with less.
    const std::int64_t most = w.work() + 30'000'000 + 100 * w.search_size();
    std::int64_t enough = w.work() + (500'000 + 100 * w.search_size()) / ++rounds_;
    constexpr int most_in_vain = 10'000;
    int in_vain = 0;
    for (const auto& [times, length, j] : order) {
      if (w.spend(propagator.take_work()) || w.work() > std::min(enough, most)) break;
      if (propagator.bounds(j).width() == 0) continue;
      ++times_probed_[j];
      if (probe(w, propagator, j)) {
        enough += 20'000 + 2 * w.nonzeros();
        in_vain = 0;
      } else if (++in_vain == most_in_vain) {
        break;
      }
    }
    if (!w.is_infeasible()) commit(w, propagator);
  }

 private:
  using Candidate = std::array<int, 3>;  // How often it was probed, minus its length, and the column.
  struct Equivalence {
    int column;
    int binary;
    double at_zero;
    double at_one;
  };
  struct Lift {
    int binary = -1;
    double side = 0;
    double slack = 0;
  };
  struct Implication {
    int binary = -1;
    Interval bounds = {};
  };

  std::vector<Candidate> candidates(const Workspace& w) {
    times_probed_.resize(w.columns());
    std::vector<Candidate> order;
    for (int j = 0; j < w.columns(); ++j) {
      if (w.is_binary(j) && !w.column(j).empty())
        order.push_back({times_probed_[j], -static_cast<int>(w.column(j).size()), j});
    }
    std::sort(order.begin(), order.end());
    return order;
  }

  // Whether it found anything.
  bool probe(Workspace& w, Propagator& propagator, int j) {
    const auto settle = [&](int k, Interval bounds) {
      if (!propagator.assume(k, bounds)) w.declare_infeasible();
      propagator.commit();
    };
    for (const double side : {0.0, 1.0}) {
      if (!propagator.assume(j, {side, side})) {
        propagator.undo();
        settle(j, {1 - side, 1 - side});
        return true;
      }
      find_lifts(w, propagator, j, side);
      both_.clear();
      for (const auto& [k, before] : propagator.changes()) {
        if (side == 0) {
          at_zero_[k] = {j, propagator.bounds(k)};
        } else if (k != j && std::exchange(at_zero_[k].binary, -1) == j) {
          both_.emplace_back(k, propagator.bounds(k));
        }
      }
      propagator.undo();
    }

    bool found = false;
    for (const auto& [k, at_one] : both_) {
      const Interval at_zero = at_zero_[k].bounds;
      const Interval old = propagator.bounds(k);
      const Interval hull{std::max(old.lower, std::min(at_zero.lower, at_one.lower)),
                          std::min(old.upper, std::max(at_zero.upper, at_one.upper))};
      if (at_zero.width() == 0 && at_one.width() == 0 && hull.width() > 1e-6 && w.may_eliminate(k)) {
        equivalences_.push_back({k, j, at_zero.lower, at_one.lower});
        found = true;
      }
      if (hull.width() < 0 || (hull.lower == old.lower && hull.upper == old.upper)) continue;
      settle(k, hull);
      found = found || w.is_integer(k) || hull.width() == 0;
    }
    return found;
  }

  // Two lifts of one row may not hold together, so each row keeps its largest.
  void find_lifts(const Workspace& w, const Propagator& propagator, int j, double side) {
    for (const auto& [i, mirror, value] : w.column(j)) {
      if (w.sides(i).width() < infinity) continue;
      const double way = std::isinf(w.sides(i).lower) ? 1 : -1;
      // Only where it shrinks the binary's entry.
      if ((way * value > 0) != (side == 0)) continue;
      const double slack =
          std::min(std::abs(value), way * (w.sides(i).end(way) - propagator.activity(i).end(way)));
      if (slack > 1e-3 * std::abs(value) && slack > lifts_[i].slack) lifts_[i] = {j, side, slack};
    }
  }

  void commit(Workspace& w, const Propagator& propagator) const {
    for (int i = 0; i < w.rows(); ++i) {
      if (lifts_[i].binary >= 0) lift(w, i, lifts_[i]);
    }
    for (int j = 0; j < w.columns(); ++j) {
      const Interval bounds = propagator.bounds(j);
      if (w.has_column(j) && (w.is_integer(j) || bounds.width() == 0 || bounds.width() > 1e-3))
        w.tighten(j, bounds);
    }
    for (const auto& [k, j, at_zero, at_one] : equivalences_) {
      if (!w.has_column(k) || !w.has_column(j) || !w.is_binary(j)) continue;
      if (std::min(at_zero, at_one) < w.bounds(k).lower || std::max(at_zero, at_one) > w.bounds(k).upper)
        continue;
      const std::array<Term, 2> terms = {{{k, 1}, {j, at_zero - at_one}}};
      if (w.may_substitute(k, terms)) w.substitute(k, terms, at_zero, -1);
    }
  }

  static void lift(Workspace& w, int i, const Lift& lift) {
    const double entry = w.at(i, lift.binary);
    double left = std::abs(entry) - lift.slack;
    // The propagator's safety margin must not spoil whole entries.
    if (std::abs(left - std::round(left)) < std::min(1e-10 * std::max(1.0, left), 0.1 * w.tolerance))
      left = std::round(left);
    if (left > 0 && left < 1e-4) return;
    const double value = std::copysign(left, entry);
    const double shift = lift.side == 0 ? value - entry : 0;
    w.set_entry(i, lift.binary, value);
    if (!is_exact(entry) || !is_exact(value)) w.add_side_error(i, storage_error * std::abs(shift));
    w.set_sides(i, {w.sides(i).lower + shift, w.sides(i).upper + shift});
  }

  std::vector<int> times_probed_;
  std::vector<Implication> at_zero_;
  std::vector<std::pair<int, Interval>> both_;
  std::vector<Equivalence> equivalences_;
  std::vector<Lift> lifts_;
  int rounds_ = 0;
};

}  // namespace

std::unique_ptr<Reduction> probing() { return std::make_unique<Probing>(); }

}  // namespace bw::presolving
