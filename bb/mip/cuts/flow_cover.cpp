// Flow cover cuts (Van Roy and Wolsey). A row is read as a node of a network,
//
//   Σ_in y_j − Σ_out y_j ≤ b,   0 ≤ y_j ≤ u_j z_j,   z binary.
//
// A cover C has excess λ = Σ_{C∩in} u − Σ_{C∩out} u − b > 0. With ū the largest u in C∩in, ū > λ,
// the extended generalised flow cover inequality sums these terms to at most b + Σ_{C∩out} u:
//
//   in,  in C:   y + (u − λ)⁺(1 − z)                  out, in C:   min(λ, (u − ū + λ)⁺)(1 − z)
//   in,  lifted: y − (max(u, ū) − λ) z                out, others: −y, or −max(λ, u − ū + λ) z
#include "bb/mip/basics/sparse_sum.hpp"
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/cuts/separator.hpp"

namespace bw::mip {
namespace {

// Only a row that is this near to its side, relatively, is likely to give a violated cut.
constexpr double largest_node_slack = 0.01;
constexpr Work work_of_a_node{100, 40};

// scale · x[variable] + constant; without a variable, the constant alone.
struct Affine {
  int variable = -1;
  double scale = 0;
  double constant = 0;

  double at(std::span<const double> x) const {
    return variable < 0 ? constant : scale * x[variable] + constant;
  }
};

struct Arc {
  Affine flow;
  Affine open;
  double capacity;
  bool inflow;
  double open_value = 0;
  bool in_cover = false;
};

class FlowCoverSeparator final : public Separator {
 public:
  void separate(const SeparationInput& input, SeparationOutput& output) override {
    SparseSum sum(input.n);
    for (int i = 0; i < input.model_rows && !output.is_spent(); ++i) {
      if (input.integer[input.n + i] || input.row_indices(i).size() < 2) continue;
      for (const double sign : {1, -1}) {
        const double side = sign > 0 ? input.upper[input.n + i] : input.lower[input.n + i];
        if (!(std::abs(side - input.x[input.n + i]) <= relative(largest_node_slack, input.x[input.n + i])))
          continue;
        output.work += work_of_a_node.of(std::ssize(input.row_indices(i)));
        if (read_node(input, i, sign, side) && choose_cover()) offer_cut(input, sum, output);
      }
    }
  }

 private:
  bool read_node(const SeparationInput& input, int i, double sign, double side) {
    arcs_.clear();
    demand_ = sign * side;
    magnitude_ = std::abs(demand_);
    bool fractional = false;
    for (std::size_t k = 0; k < input.row_indices(i).size(); ++k) {
      if (!add_arc(input, input.row_indices(i)[k], sign * input.row_values(i)[k])) return false;
      Arc& arc = arcs_.back();
      arc.open_value = arc.open.at(input.x);
      fractional |= distance_to_whole(arc.open_value) > value_noise;
    }
    return fractional;
  }

  bool add_arc(const SeparationInput& input, int j, double a) {
    const double size = std::abs(a);
    const double lower = input.lower[j];
    const double upper = input.upper[j];
    if (lower == -infinity) {
      if (upper == infinity) return false;
      demand_ -= a * upper;
      magnitude_ += std::abs(a * upper);
      arcs_.push_back({{j, -size, size * upper}, {.constant = 1}, infinity, a < 0});
      return true;
    }
    demand_ -= a * lower;
    magnitude_ += std::abs(a * lower);
    Arc arc{{j, size, -size * lower}, {.constant = 1}, size * (upper - lower), a > 0};
    const VariableBound* bound = input.nearest_bound(Side::upper(j));
    if (input.is_binary(j)) {
      arc.open = {j, 1, 0};
    } else if (bound && bound->constant + std::min(bound->slope, 0.0) <= lower) {
      arc.open = bound->slope > 0 ? Affine{bound->binary, 1, 0} : Affine{bound->binary, -1, 1};
      arc.capacity = size * std::abs(bound->slope);
    }
    arcs_.push_back(arc);
    return true;
  }

  // A greedy knapsack: the cover gains capacity where an arc is nearly open (in) or nearly shut (out).
  bool choose_cover() {
    excess_ = -demand_;
    order_.clear();
    for (Arc& arc : arcs_) {
      if (arc.capacity == infinity || arc.capacity <= negligible || arc.open_value <= value_noise) continue;
      arc.in_cover = !arc.inflow;
      if (!arc.inflow) excess_ -= arc.capacity;
      order_.push_back(&arc);
    }
    const auto cost = [](const Arc* arc) {
      return (arc->inflow ? 1 - arc->open_value : arc->open_value) / arc->capacity;
    };
    std::ranges::stable_sort(order_, {}, cost);
    const double needed = relative(least_cover_excess, demand_);
    std::size_t taken = 0;
    for (; taken < order_.size() && excess_ <= needed; ++taken) {
      order_[taken]->in_cover = order_[taken]->inflow;
      excess_ += order_[taken]->capacity;
    }
    for (; taken > 0; --taken) {
      Arc& arc = *order_[taken - 1];
      if (excess_ - arc.capacity <= needed || cost(&arc) <= negligible) continue;
      arc.in_cover = !arc.inflow;
      excess_ -= arc.capacity;
    }
    // Afresh, since a huge capacity that has come and gone leaves its rounding error behind.
    excess_ = -demand_;
    for (const Arc& arc : arcs_) {
      if (!arc.in_cover) continue;
      excess_ += arc.inflow ? arc.capacity : -arc.capacity;
      magnitude_ += arc.capacity;
    }
    return excess_ > needed + rounding_margin * magnitude_;
  }

  void offer_cut(const SeparationInput& input, SparseSum& sum, SeparationOutput& output) const {
    double largest = 0;
    for (const Arc& arc : arcs_) {
      if (arc.in_cover && arc.inflow) largest = std::max(largest, arc.capacity);
    }
    const bool extended = largest > excess_;
    Cut cut{.index = {}, .value = {}, .limit = demand_ + cancellation_margin * magnitude_};
    sum.clear();
    const auto add = [&](const Affine& term, double factor) {
      if (term.variable >= 0) sum.add(term.variable, factor * term.scale);
      cut.limit -= factor * term.constant;
    };
    const auto add_shut = [&](const Arc& arc, double factor) {
      add(arc.open, -factor);
      cut.limit -= factor;
    };
    for (const Arc& arc : arcs_) {
      const double flow = arc.flow.at(input.x);
      const double beyond = extended ? arc.capacity - largest + excess_ : 0;
      if (arc.in_cover && arc.inflow) {
        add(arc.flow, 1);
        add_shut(arc, std::max(0.0, arc.capacity - excess_));
      } else if (arc.in_cover) {
        cut.limit += arc.capacity;
        add_shut(arc, std::clamp(beyond, 0.0, excess_));
      } else if (arc.inflow) {
        const double price = std::max(arc.capacity, largest) - excess_;
        if (!extended || !(flow > price * arc.open_value + negligible)) continue;
        add(arc.flow, 1);
        add(arc.open, -price);
      } else if (const double price = std::max(excess_, beyond);
                 price < arc.capacity && price * arc.open_value <= flow) {
        add(arc.open, -price);
      } else {
        add(arc.flow, -1);
      }
    }
    for (const int j : sum.indices()) cut.add(j, sum[j]);
    output.offer(std::move(cut), input);
  }

  std::vector<Arc> arcs_;
  std::vector<Arc*> order_;
  double demand_ = 0;
  double excess_ = 0;
  double magnitude_ = 0;  // Of the terms that went into those two.
};

}  // namespace

const SeparatorKind flow_cover_separator{"flow cover cuts", &Options::flow_cover_cuts,
                                         make_separator<FlowCoverSeparator>};

}  // namespace bw::mip
