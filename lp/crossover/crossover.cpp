#include "lp/crossover/crossover.hpp"

#include "lp/crossover/starting_basis.hpp"

namespace bw::lp {
namespace {

// A push passes over a smaller pivot. The violation that this leaves is cheaper to remove than a basis that
// is nearly singular.
constexpr double smallest_push_pivot = 1e-5;
constexpr double push_tolerance = 1e-8;

// Harris's two passes over the entries that a step uses up at `rate`, from `room`.
class PushRatioTest {
 public:
  struct Block {
    int id = -1;
    double room = 0;
    double rate = 0;
  };

  void start(double wanted) {
    blocks_.clear();
    wanted_ = wanted;
    longest_ = wanted;
  }
  void offer(int id, double room, double rate) {
    if (rate < smallest_push_pivot || room > longest_ * rate) return;
    room = std::max(room, 0.0);
    longest_ = std::min(longest_, (room + push_tolerance) / rate);
    blocks_.push_back({id, room, rate});
  }
  // The largest pivot within the longest step. Its id is −1 if the whole step can be taken.
  Block choose() const {
    Block best;
    if (longest_ >= wanted_) return best;
    for (const Block& block : blocks_) {
      if (block.room <= longest_ * block.rate && block.rate > best.rate) best = block;
    }
    return best;
  }

 private:
  std::vector<Block> blocks_;
  double wanted_ = 0;
  double longest_ = 0;
};

// The tableau's values and reduced costs are the point's, not the basis's. A nonbasic index between its
// bounds is `held`.
class Crossover {
 public:
  Crossover(Tableau& tableau, std::int64_t iteration_limit, const Context& context)
      : t_(tableau), v_(tableau.v), watch_(context), iteration_limit_(iteration_limit) {}

  std::optional<Status> run(const Solution& point) {
    watch_.enter("choosing a basis for crossover");
    const std::vector<int> inside = make_complementary(point);
    const std::optional<std::vector<int>> basis = starting_basis(t_.lp.a, inside, watch_, t_.work);
    if (!basis) return watch_.reached();
    for (const int k : *basis) v_.state[k] = State::free;
    t_.factorize();

    std::vector<int> pushes;
    std::ranges::copy_if(*basis, std::back_inserter(pushes), [&](int k) { return v_.d[k] != 0; });
    std::ranges::sort(pushes);
    if (const auto stop = push_all(pushes, "dual", &Crossover::push_dual)) return stop;

    pushes.clear();
    std::ranges::copy_if(inside, std::back_inserter(pushes), [&](int k) { return v_.position[k] < 0; });
    return push_all(pushes, "primal", &Crossover::push_primal);
  }

 private:
  // Returns the indices that stay between their bounds.
  std::vector<int> make_complementary(const Solution& point) {
    std::vector<int> inside;
    for (int k = 0; k < t_.lp.size(); ++k) {
      const double x = std::max(v_.lower[k], std::min(point.values[k] / t_.lp.scale[k], v_.upper[k]));
      const double d = point.multipliers[k] * t_.lp.scale[k] * t_.lp.cost_scale;
      v_.d[k] = d;
      if (v_.lower[k] == v_.upper[k]) {
        t_.set_state(k, State::equal);
      } else if (point.states[k] == State::lower || point.states[k] == State::upper) {
        t_.set_state(k, point.states[k]);
      } else {
        v_.state[k] = State::held;
        v_.x[k] = x;
        v_.d[k] = 0;
        inside.push_back(k);
      }
    }
    return inside;
  }

  // The nearer bound, or zero without one.
  double resting_value(int k) const {
    const double bound = v_.x[k] - v_.lower[k] <= v_.upper[k] - v_.x[k] ? v_.lower[k] : v_.upper[k];
    return std::isfinite(bound) ? bound : 0;
  }

  std::optional<Status> push_all(std::span<const int> pushes, const char* kind,
                                 void (Crossover::*push)(int)) {
    constexpr std::int64_t work_between_looks = 100'000;
    std::int64_t next_look = 0;
    for (std::size_t done = 0; done < pushes.size(); ++done) {
      if (t_.iterations >= iteration_limit_) return Status::iteration_limit;
      if (t_.work >= next_look) {
        next_look = t_.work + work_between_looks;
        if (watch_.is_line_due())
          watch_.print("Crossover  {} {} pushes are left", pushes.size() - done, kind);
        if (const auto stop = watch_.limits().reached()) return stop;
      }
      if (t_.needs_factors()) t_.factorize();
      (this->*push)(pushes[done]);
      t_.work += t_.lu.take_work();
    }
    return std::nullopt;
  }

  // Moves y along the index's row of B⁻¹. The index is on a bound, so an exchange leaves x as it is.
  void push_dual(int k) {
    const int position = v_.position[k];
    if (position < 0) return;
    const double before = v_.d[k];
    const double way = before > 0 ? 1 : -1;
    t_.compute_rho(position);
    t_.compute_row();
    const PackedRow& row = t_.row;
    ratio_test_.start(std::abs(before));
    for (int e = 0; e < row.count; ++e) {
      const int j = row.index[e];
      const double side =
          v_.state[j] == State::held ? std::copysign(1.0, way * row.value[e]) : direction(v_.state[j]);
      ratio_test_.offer(j, side * v_.d[j], side * way * row.value[e]);
    }
    const PushRatioTest::Block block = ratio_test_.choose();
    const double step = block.id < 0 ? before : way * block.room / block.rate;
    for (int e = 0; e < row.count; ++e) v_.d[row.index[e]] -= step * row.value[e];
    t_.work += 5 * row.count;
    if (block.id >= 0) t_.compute_column(block.id);
    if (block.id < 0 || std::abs(t_.column[position]) < 0.5 * smallest_push_pivot) {
      v_.d[k] = 0;
      return;
    }
    v_.d[block.id] = 0;
    t_.row.count = 0;
    t_.pivot(position, block.id, 0, way > 0 ? State::lower : State::upper);
    v_.d[k] = before - step;
  }

  // Moves x along the index's column. It has no reduced cost, so an exchange leaves y as it is.
  void push_primal(int k) {
    if (v_.state[k] != State::held) return;
    const double target = resting_value(k);
    const double way = target > v_.x[k] ? 1 : -1;
    const double distance = std::abs(target - v_.x[k]);
    t_.compute_column(k);
    ratio_test_.start(distance);
    for (const int p : t_.column.nonzeros()) {
      const double rate = -way * t_.column[p];
      const int j = v_.basic[p];
      ratio_test_.offer(p, rate > 0 ? v_.upper[j] - v_.rows[p].value : v_.rows[p].value - v_.lower[j],
                        std::abs(rate));
    }
    t_.work += 6 * t_.column.count;
    const PushRatioTest::Block block = ratio_test_.choose();
    if (block.id < 0) {
      for (const int p : t_.column.nonzeros()) v_.rows[p].value -= way * distance * t_.column[p];
      v_.x[k] = target;
      t_.place(k, false);
      return;
    }
    t_.row.count = 0;
    t_.pivot(block.id, k, way * block.room / block.rate,
             way * t_.column[block.id] < 0 ? State::upper : State::lower);
  }

  Tableau& t_;
  Vertex& v_;
  Watch watch_;
  std::int64_t iteration_limit_;
  PushRatioTest ratio_test_;
};

}  // namespace

std::optional<Status> cross_over(Simplex& simplex, const Solution& point, std::int64_t iteration_limit,
                                 const Context& context) {
  Tableau& tableau = simplex.tableau();
  tableau.release_factors();
  tableau.edge_weights = EdgeWeights::none;
  std::ranges::fill(tableau.weights(), 1.0);
  const std::optional<Status> stop = Crossover(tableau, iteration_limit, context).run(point);
  tableau.edge_weights = EdgeWeights::steepest;
  simplex.expect_optimum();
  return stop;
}

}  // namespace bw::lp
