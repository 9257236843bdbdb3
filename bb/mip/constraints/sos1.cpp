// Sets of order one, as a conflict graph (Fischer and Pfetsch): two variables are neighbours if they share a
// set, and then one of them is zero. A clique of that graph gives the bound inequality Σ x_j / u_j ≤ 1.
// Overlapping sets are branched on by neighbourhoods: either a variable is zero, or all its neighbours are.
#include <set>

#include "bb/mip/basics/work.hpp"
#include "bb/mip/constraints/set_handler.hpp"

namespace bw::mip {
namespace {

constexpr Work work_of_members{20, 3};
// A clique cut that is violated by less seldom moves the bound.
constexpr double least_clique_excess = 0.02;
// Growing cliques takes time in the square of the nonzero members, so a round has a budget by all
// memberships.
constexpr Work budget_of_cliques{100'000, 200};

class Sos1Handler final : public SetHandler {
 public:
  using SetHandler::SetHandler;

  std::unique_ptr<ConstraintHandler> clone() const override { return std::make_unique<Sos1Handler>(*this); }
  std::unique_ptr<ConstraintList> subset(std::span<const int> kept,
                                         std::span<const int> renamed) const override {
    return std::make_unique<Sos1Handler>(sets().subset(kept, renamed), zero());
  }

  std::optional<double> check(std::span<const double> x, double objective) override {
    return all_hold(x, 1) ? std::optional(objective) : std::nullopt;
  }

  void propagate(std::span<const int> changed, NodeBounds& bounds) override {
    for (const int j : changed) {
      const Side side = zero().side_excluding_zero(bounds, j);
      if (!side.exists()) continue;
      bounds.charge(work_of_members.of(
          visit_neighbours(j, [&](int other) { zero().force_zero(bounds, other, std::array{side}); })));
    }
  }

  void separate(std::span<const double> x, const NodeBounds& bounds, Findings& findings) override {
    const auto share = [&](int j) { return bound_weight(bounds, j, x[j]) * x[j]; };
    std::vector<int> support = nonzeros(x, bounds, findings);
    std::erase_if(support, [&](int j) { return share(j) == 0; });
    std::ranges::stable_sort(support, std::greater(), share);
    const std::int64_t last_work = findings.work + budget_of_cliques.of(sets().members.nonzeros());
    std::set<std::vector<int>> seen;
    for (const int seed : support) {
      if (findings.work > last_work) break;
      start_clique(seed, findings);
      for (const int j : support) offer_to_clique(j, findings);
      double total = 0;
      for (const int j : clique_) total += share(j);
      std::vector<int> sorted = clique_;
      std::ranges::sort(sorted);
      if (total < 1 + least_clique_excess || !seen.insert(std::move(sorted)).second) continue;
      // Members at zero cost the cut nothing here, and make it stronger elsewhere.
      visit_neighbours(seed, [&](int j) {
        if (x[j] == 0 && bound_weight(bounds, j, 0) > 0) offer_to_clique(j, findings);
      });
      Cut& cut = findings.bound_cuts.emplace_back(Cut{{}, {}, 1 + rounding_margin});
      for (const int j : clique_) cut.add(j, bound_weight(bounds, j, x[j]));
    }
  }

  void branch(std::span<const double> x, const NodeBounds& bounds, Findings& findings) override {
    const std::vector<int> support = nonzeros(x, bounds, findings);
    masses_.resize(size());
    for (const int j : support) {
      for (const int set : sets().constraints_of(j)) masses_[set] = {};
    }
    for (const int j : support) {
      for (const int set : sets().constraints_of(j))
        masses_[set] = {masses_[set].sum + std::abs(x[j]), masses_[set].count + 1};
      findings.work += work_of_members.of(3 * std::ssize(sets().constraints_of(j)));
    }
    std::vector<std::pair<double, int>> violations;
    for (const int j : support) {
      if (const double others = mass_beside(j, x); others > 0)
        violations.emplace_back(std::abs(x[j]) * others, j);
    }
    std::set<int> split_sets;
    for (const int j : most_violated(std::move(violations))) {
      const std::span<const int> its_sets = sets().constraints_of(j);
      const auto is_alone = [&](int member) { return sets().constraints_of(member).size() == 1; };
      if (its_sets.size() > 1 || !std::ranges::all_of(members(its_sets[0]), is_alone)) {
        findings.disjunctions.push_back(by_neighbourhood(j, x, bounds));
      } else if (split_sets.insert(its_sets[0]).second) {
        findings.disjunctions.push_back(by_halves(its_sets[0], x, bounds));
      }
      findings.work += work_of_members.of(4 * std::ssize(findings.disjunctions.back()[0].changes));
    }
  }

  // Members that can only be 0 or 1 are better off as binaries under a row, which presolve and all cuts know.
  bool linearise(int set, LinearForm& form) const override {
    std::vector<int> open;
    std::ranges::copy_if(members(set), std::back_inserter(open),
                         [&](int j) { return !zero().must_be_zero(form, j); });
    if (open.size() < 2) return true;
    const auto is_binary = [&](int j) {
      return form.is_integer(j) && form.lower(j) >= 0 && form.upper(j) <= 1;
    };
    if (std::ranges::all_of(open, is_binary)) {
      form.add_row(open, std::vector(open.size(), 1.0), 1);
      return true;
    }
    if (!std::ranges::all_of(open, [&](int j) { return form.lower(j) >= 0; }) || !form.add_up_to_one(open))
      return false;
    for (const int j : open) form.make_integer(j);
    return true;
  }

 private:
  struct Mass {
    double sum = 0;
    int count = 0;
  };

  // A neighbour comes once for each set that it shares. Returns how many visits there were.
  int visit_neighbours(int j, const auto& visit) const {
    int visits = 0;
    for (const int set : sets().constraints_of(j)) {
      for (const int other : members(set)) {
        if (other != j) visit(other);
      }
      visits += sets().members.length(set);
    }
    return visits;
  }

  std::vector<int> nonzeros(std::span<const double> x, const NodeBounds& bounds, Findings& findings) const {
    std::vector<int> support;
    std::ranges::copy_if(sets().variables, std::back_inserter(support),
                         [&](int j) { return zero().excess(bounds, x, j) > 0; });
    findings.work += std::ssize(sets().variables);
    return support;
  }

  // links_[j] is first_link_ plus the number of the clique's members that j is a neighbour of, if that is
  // all.
  void start_clique(int seed, Findings& findings) {
    links_.resize(sets().members.rows);
    first_link_ += std::ssize(clique_) + 1;
    clique_.assign(1, seed);
    findings.work += work_of_members.of(visit_neighbours(seed, [&](int j) { links_[j] = first_link_ + 1; }));
  }
  void offer_to_clique(int j, Findings& findings) {
    const std::int64_t full = first_link_ + std::ssize(clique_);
    ++findings.work;
    if (links_[j] != full) return;
    clique_.push_back(j);
    findings.work += work_of_members.of(visit_neighbours(j, [&](int other) {
      if (links_[other] == full) ++links_[other];
    }));
  }

  double mass_beside(int j, std::span<const double> x) const {
    double others = 0;
    for (const int set : sets().constraints_of(j)) {
      if (masses_[set].count > 1) others += std::max(masses_[set].sum - std::abs(x[j]), negligible);
    }
    return others;
  }

  Disjunction by_neighbourhood(int j, std::span<const double> x, const NodeBounds& bounds) const {
    Branch stays{.history = Side::lower(j), .distance = mass_beside(j, x)};
    visit_neighbours(j, [&](int other) { zero().add_zero(bounds, other, stays); });
    Branch goes{.history = Side::upper(j), .distance = std::abs(x[j])};
    zero().add_zero(bounds, j, goes);
    return {std::move(stays), std::move(goes)};
  }

  Disjunction by_halves(int set, std::span<const double> x, const NodeBounds& bounds) const {
    const Support support = support_of(set, [&](int j) { return zero().excess(bounds, x, j); });
    const int last_left = std::clamp(static_cast<int>(support.centre), support.first, support.last - 1);
    return split(set, last_left, last_left + 1, x, bounds);
  }

  std::vector<Mass> masses_;  // By set; only those with a nonzero member are current.
  std::vector<int> clique_;
  std::vector<std::int64_t> links_;
  std::int64_t first_link_ = 0;
};

}  // namespace

void add_sos1_handler(const HandlerSource& source, HandlerList& handlers) {
  const std::vector<std::vector<int>> sets = sets_of_order(source.task, 1);
  if (sets.empty()) return;
  handlers.push_back(std::make_shared<Sos1Handler>(Incidence(sets, source.task.problem),
                                                   ZeroTest(source.options.feasibility_tolerance)));
}

}  // namespace bw::mip
