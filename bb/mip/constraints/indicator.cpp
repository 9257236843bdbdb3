// Switches: a binary at its `off` value forces a variable to zero. They are propagated, and branched on where
// the relaxation breaks one. As the variable gains a bound u, from dual reductions, the cutoff or a
// branching, the row x ≤ u · on becomes a cut; and once both bounds hold everywhere, such rows replace the
// switch.
#include "bb/mip/basics/work.hpp"
#include "bb/mip/constraints/incidence.hpp"
#include "bb/mip/constraints/zero_test.hpp"

namespace bw::mip {
namespace {

// A row that holds only below a node stays in the relaxation there, so it must be much stronger than the
// global one.
constexpr double largest_local_share = 0.5;
constexpr Work work_of_switches{20, 6};

struct Switches {
  Incidence incidence;  // Each list is the binary and then the variable.
  std::vector<int> off;

  Switch operator[](int k) const {
    return {incidence.variables_of(k)[0], off[k], incidence.variables_of(k)[1]};
  }
};

BoundChange is_off(const Switch& link) {
  return link.off == 0 ? BoundChange::at_most(link.binary, 0) : BoundChange::at_least(link.binary, 1);
}

// way · x ≤ reach · on, where on is the binary or its complement.
Cut big_m_row(const Switch& link, double way, double reach) {
  return {{link.variable, link.binary}, {way, link.off == 0 ? -reach : reach}, link.off * reach};
}

class IndicatorHandler final : public ConstraintList {
 public:
  IndicatorHandler(std::shared_ptr<const Switches> switches, ZeroTest zero)
      : switches_(std::move(switches)), zero_(zero) {}

  std::unique_ptr<ConstraintHandler> clone() const override {
    return std::make_unique<IndicatorHandler>(*this);
  }
  void declare(Declaration& declaration) const override { switches_->incidence.declare(declaration); }

  std::optional<double> check(std::span<const double> x, double objective) override {
    for (int k = 0; k < size(); ++k) {
      const Switch link = (*switches_)[k];
      if (x[link.binary] == link.off && !zero_.is_zero(x[link.variable])) return std::nullopt;
    }
    return objective;
  }

  void propagate(std::span<const int> changed, NodeBounds& bounds) override {
    for (const int j : changed) {
      for (const int k : switches_->incidence.constraints_of(j)) {
        const Switch link = (*switches_)[k];
        const BoundChange off = is_off(link);
        if (const Side side = zero_.side_excluding_zero(bounds, link.variable); side.exists()) {
          bounds.tighten(off.negated(), std::array{side});
        } else if (off.holds_at(bounds.bound(off.side))) {
          zero_.force_zero(bounds, link.variable, std::array{off.side});
        }
      }
    }
  }

  void separate(std::span<const double> x, const NodeBounds& bounds, Findings& findings) override {
    findings.work += work_of_switches.of(size());
    for (int k = 0; k < size(); ++k) {
      const Switch link = (*switches_)[k];
      if (zero_.excess(bounds, x, link.variable) == 0 || bounds.is_fixed(link.binary)) continue;
      const Side side = x[link.variable] > 0 ? Side::upper(link.variable) : Side::lower(link.variable);
      const auto offer = [&](double reach, Scope scope) {
        Cut cut = big_m_row(link, side.outward(), reach);
        cut.scope = scope;
        const bool is_useful = reach <= largest_big_m && cut.violation(x) > relative(least_violation, reach);
        if (is_useful) findings.bound_cuts.push_back(std::move(cut));
        return is_useful;
      };
      const double global = side.outward() * bounds.global_bound(side);
      const double local = side.outward() * bounds.bound(side);
      if (!offer(global, Scope::improving) && local < largest_local_share * global) offer(local, Scope::node);
    }
  }

  void branch(std::span<const double> x, const NodeBounds& bounds, Findings& findings) override {
    findings.work += work_of_switches.of(size());
    std::vector<std::pair<double, int>> violations;
    for (int k = 0; k < size(); ++k) {
      const Switch link = (*switches_)[k];
      const double excess = zero_.excess(bounds, x, link.variable);
      if (excess > 0 && std::round(x[link.binary]) == link.off && !bounds.is_fixed(link.binary))
        violations.emplace_back(excess, k);
    }
    for (const int k : most_violated(std::move(violations))) {
      const BoundChange off = is_off((*switches_)[k]);
      const BoundChange on = off.negated();
      findings.disjunctions.push_back({{{on}, {}, on.side}, {{off}, {}, off.side}});
    }
  }

  int size() const override { return switches_->incidence.size(); }
  std::vector<int> variables_of(int k) const override {
    return {(*switches_)[k].binary, (*switches_)[k].variable};
  }

  std::unique_ptr<ConstraintList> subset(std::span<const int> constraints,
                                         std::span<const int> renamed) const override {
    Switches part{switches_->incidence.subset(constraints, renamed), {}};
    for (const int k : constraints) part.off.push_back(switches_->off[k]);
    return std::make_unique<IndicatorHandler>(std::make_shared<const Switches>(std::move(part)), zero_);
  }

  bool linearise(int k, LinearForm& form) const override {
    const Switch link = (*switches_)[k];
    const BoundChange on = is_off(link).negated();
    if (on.holds_at(form.bound(on.side)) || zero_.must_be_zero(form, link.variable)) return true;
    if (std::max(-form.lower(link.variable), form.upper(link.variable)) > largest_big_m) return false;
    for (const Side side : Side::both(link.variable)) {
      const double reach = side.outward() * form.bound(side);
      const Cut row = big_m_row(link, side.outward(), reach);
      if (reach > 0) form.add_row(row.index, row.value, row.limit);
    }
    return true;
  }

 private:
  std::shared_ptr<const Switches> switches_;
  ZeroTest zero_;
};

}  // namespace

void add_indicator_handler(const HandlerSource& source, HandlerList& handlers) {
  if (source.task.switches.empty()) return;
  const Problem& problem = source.task.problem;
  std::vector<std::vector<int>> lists;
  std::vector<int> offs;
  std::vector<FreeWays> ways(problem.variables(), {true, true});
  const auto allow_only = [&](int j, FreeWays harmless) {
    ways[j] = {ways[j].down && harmless.down, ways[j].up && harmless.up};
  };
  for (const auto& [binary, off, variable] : source.task.switches) {
    lists.push_back({binary, variable});
    offs.push_back(off);
    allow_only(binary, {.down = off == 1, .up = off == 0});
    allow_only(variable, toward_zero(problem, variable));
  }
  handlers.push_back(std::make_shared<IndicatorHandler>(
      std::make_shared<const Switches>(Switches{{lists, ways}, std::move(offs)}),
      ZeroTest(source.options.feasibility_tolerance)));
}

}  // namespace bw::mip
