// Sets of order two: at most two members are nonzero, and they are neighbours. A set is halved at its centre
// of mass, so one of a thousand points takes ten branchings. Members that are not next to each other exclude
// each other, so any such choice of them gives the bound inequality Σ x_j / u_j ≤ 1.
#include "bb/mip/basics/work.hpp"
#include "bb/mip/constraints/set_handler.hpp"

namespace bw::mip {
namespace {

constexpr Work work_of_a_set{10, 2};
// A cut that is violated by less seldom moves the bound.
constexpr double least_share_excess = 0.02;

class Sos2Handler final : public SetHandler {
 public:
  using SetHandler::SetHandler;

  std::unique_ptr<ConstraintHandler> clone() const override { return std::make_unique<Sos2Handler>(*this); }
  std::unique_ptr<ConstraintList> subset(std::span<const int> kept,
                                         std::span<const int> renamed) const override {
    return std::make_unique<Sos2Handler>(sets().subset(kept, renamed), zero());
  }

  std::optional<double> check(std::span<const double> x, double objective) override {
    return all_hold(x, 2) ? std::optional(objective) : std::nullopt;
  }

  void propagate(std::span<const int> changed, NodeBounds& bounds) override {
    for (const int j : changed) {
      const Side side = zero().side_excluding_zero(bounds, j);
      if (!side.exists()) continue;
      for (std::size_t k = 0; k < sets().constraints_of(j).size(); ++k) {
        const std::span<const int> all = members(sets().constraints_of(j)[k]);
        const double own_position = sets().memberships.values(j)[k];
        for (int position = 0; position < std::ssize(all); ++position) {
          if (std::abs(position - own_position) > 1)
            zero().force_zero(bounds, all[position], std::array{side});
        }
        bounds.charge(work_of_a_set.of(std::ssize(all)));
      }
    }
  }

  void separate(std::span<const double> x, const NodeBounds& bounds, Findings& findings) override {
    for (int set = 0; set < size(); ++set) {
      findings.work += work_of_a_set.of(sets().members.length(set));
      separate_set(members(set), x, bounds, findings);
    }
  }

  void branch(std::span<const double> x, const NodeBounds& bounds, Findings& findings) override {
    const auto excess = [&](int j) { return zero().excess(bounds, x, j); };
    std::vector<std::pair<double, int>> violations;
    for (int set = 0; set < size(); ++set) {
      findings.work += work_of_a_set.of(sets().members.length(set));
      const Support support = support_of(set, excess);
      if (support.last - support.first > 1)
        violations.emplace_back(support.mass * (support.last - support.first), set);
    }
    for (const int set : most_violated(std::move(violations))) {
      const Support support = support_of(set, excess);
      const int middle =
          std::clamp(static_cast<int>(std::round(support.centre)), support.first + 1, support.last - 1);
      findings.disjunctions.push_back(split(set, middle, middle, x, bounds));
    }
  }

  bool linearise(int set, LinearForm& form) const override {
    return fits(set, 2, [&](int j) { return zero().must_be_zero(form, j) ? 0 : 1; });
  }

 private:
  // The heaviest choice of members of which no two are neighbours, by dynamic programming along the set.
  void separate_set(std::span<const int> all, std::span<const double> x, const NodeBounds& bounds,
                    Findings& findings) {
    const auto share = [&](int j) { return x[j] == 0 ? 0 : bound_weight(bounds, j, x[j]) * x[j]; };
    heaviest_.assign(all.size() + 2, 0);  // From each position on.
    for (std::size_t k = all.size(); k-- > 0;)
      heaviest_[k] = std::max(heaviest_[k + 1], share(all[k]) + heaviest_[k + 2]);
    if (heaviest_[0] < 1 + least_share_excess) return;
    Cut& cut = findings.bound_cuts.emplace_back(Cut{{}, {}, 1 + rounding_margin});
    for (std::size_t k = 0; k < all.size();) {
      const bool is_chosen = heaviest_[k] == share(all[k]) + heaviest_[k + 2];
      if (is_chosen) cut.add(all[k], bound_weight(bounds, all[k], x[all[k]]));
      k += is_chosen ? 2 : 1;
    }
  }

  std::vector<double> heaviest_;
};

}  // namespace

void add_sos2_handler(const HandlerSource& source, HandlerList& handlers) {
  const std::vector<std::vector<int>> sets = sets_of_order(source.task, 2);
  if (sets.empty()) return;
  handlers.push_back(std::make_shared<Sos2Handler>(Incidence(sets, source.task.problem),
                                                   ZeroTest(source.options.feasibility_tolerance)));
}

}  // namespace bw::mip
