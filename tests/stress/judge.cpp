#include "stress/judge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "branchwork/solve.hpp"
#include "stress/reference.hpp"

namespace bw::stress {
namespace {

constexpr std::int64_t most_nodes = 20000;
constexpr std::int64_t most_work = 500'000'000;

double relative(double tolerance, double size) { return tolerance * std::max(1.0, std::abs(size)); }

// Whether x satisfies the model, each row to `tolerance` times its largest term, with integers exact.
bool holds(const Model& model, std::span<const double> x, double tolerance) {
  const auto is_within = [&](double value, const auto& item, double size) {
    return std::max(item.lower - value, value - item.upper) <= relative(tolerance, size);
  };
  for (std::size_t j = 0; j < x.size(); ++j) {
    const Column& column = model.variables()[j];
    const bool whole = column.type == VariableType::integer || column.type == VariableType::semi_integer;
    const bool is_off = column.type >= VariableType::semi_continuous && std::abs(x[j]) <= tolerance;
    if ((whole && x[j] != std::round(x[j])) || !(is_off || is_within(x[j], column, x[j]))) return false;
  }
  for (const Constraint& row : model.constraints()) {
    if (row.when && (x[row.when->binary.index] == 1) != row.when->value) continue;
    double sum = 0;
    double largest = 0;
    for (const auto& [j, a] : row.body.linear) {
      sum += a * x[j];
      largest = std::max({largest, std::abs(a * x[j]), std::abs(sum)});
    }
    if (!is_within(sum, row, largest)) return false;
  }
  return std::ranges::all_of(model.special_ordered_sets(), [&](const SpecialOrderedSet& set) {
    std::vector<int> used;
    for (int k = 0; k < std::ssize(set.members); ++k) {
      if (std::abs(x[set.members[k].variable.index]) > tolerance) used.push_back(k);
    }
    return used.empty() || used.back() - used.front() < set.order;
  });
}

// All objective values here are those of the disguised model, negated if it is maximised.
class Trial {
 public:
  explicit Trial(const Draft& draft)
      : draft_(draft),
        model_(draft.model()),
        options_(options_for(draft)),
        sign_(draft.weight > 0 ? 1 : -1),
        cutoff_(std::isinf(options_.cutoff) ? infinity : sign_ * options_.cutoff),
        result_(solve(model_, options_)),
        reference_(solve_reference(draft)) {
    if (!reference_.point) return;
    Vector x = *reference_.point;
    for (int j = 0; j < draft.size(); ++j) x[j] /= draft.columns[j].unit;
    if (holds(model_, x, 1e-9)) {
      known_ = value_of(x);
    } else {
      reference_.complete = false;
    }
  }

  Verdict verdict() const {
    Verdict verdict{Outcome::wrong, fault_of_point()};
    if (verdict.kind.empty()) verdict.kind = fault_of_claim();
    if (verdict.kind.empty()) verdict = {outcome_without_fault(), std::string(to_string(result_.status))};
    verdict.detail =
        fmt::format("{} {:.10g}, bound {:.10g}, reference {:.10g}{}. {}", to_string(result_.status),
                    result_.objective.value_or(NAN), result_.bound.value_or(NAN), sign_ * known_,
                    reference_.has_ray ? " with a ray" : "", result_.detail);
    verdict.note_effort(result_);
    return verdict;
  }

 private:
  double value_of(Vector x) const {
    for (int j = 0; j < draft_.size(); ++j) x[j] *= draft_.columns[j].unit;
    return std::abs(draft_.weight) * draft_.objective(x);
  }
  // What two values near `value` may differ by. Rounding grows with the weight, even at a value of zero.
  double noise(double value) const {
    return relative(2e-6, std::max(std::abs(value), std::abs(draft_.weight)));
  }
  double gap(double value) const { return options_.gap * std::abs(value) + noise(value); }

  const char* fault_of_point() const {
    if (!result_.objective) return result_.status == Status::optimal ? "optimal without a point" : "";
    Vector x;
    for (const Entry& entry : result_.variables) x.push_back(entry.value);
    if (std::ssize(x) != draft_.size() || !holds(model_, x, 1e-6)) return "the point is infeasible";
    const double value = sign_ * *result_.objective;
    if (result_.status != Status::unbounded && !(std::abs(value - value_of(x)) <= noise(value)))
      return "the objective is not the point's";
    for (const PooledSolution& pooled : result_.pool) {
      if (!holds(model_, pooled.values, 1e-6)) return "a pooled point is infeasible";
    }
    return "";
  }

  const char* fault_of_claim() const {
    const Status status = result_.status;
    if (status == Status::unbounded) {
      if (!reference_.has_ray) return "unbounded without a ray";
      // Its own point may lie outside the reference's box.
      return !reference_.point && reference_.complete && !result_.objective ? "unbounded without a point"
                                                                            : "";
    }
    const double value = sign_ * result_.objective.value_or(NAN);
    if (status == Status::optimal && !(value - sign_ * result_.bound.value_or(NAN) <= gap(value)))
      return "optimal with an open gap";
    if (known_ == infinity) return "";
    if (status == Status::infeasible) return "infeasible, but there is a point";
    if (status == Status::cutoff && known_ < cutoff_ - gap(known_)) return "cut off, but a point is better";
    if (result_.bound && sign_ * *result_.bound > known_ + noise(known_)) return "a point beats the bound";
    if (reference_.has_ray && !draft_.has_disjunctions() && (result_.bound || status == Status::cutoff))
      return "bounded, but there is a ray";
    return "";
  }

  Outcome outcome_without_fault() const {
    switch (result_.status) {
      case Status::optimal:
        if (reference_.complete && !(sign_ * *result_.objective >= known_ - noise(known_)))
          return Outcome::settled;
        [[fallthrough]];
      case Status::infeasible:
      case Status::cutoff:
        return reference_.complete ? Outcome::agreed : Outcome::unrefuted;
      case Status::unbounded:
        return Outcome::agreed;
      case Status::node_limit:
        return options_.node_limit < most_nodes ? Outcome::stopped : Outcome::undecided;
      case Status::iteration_limit:
        return options_.iteration_limit < unlimited ? Outcome::stopped : Outcome::undecided;
      case Status::solution_limit:
        return Outcome::stopped;
      default:
        return Outcome::undecided;
    }
  }

  const Draft& draft_;
  Model model_;
  Options options_;
  double sign_;
  double cutoff_;
  Result result_;
  Reference reference_;
  double known_ = infinity;  // The value of the reference's point, if that holds.
};

}  // namespace

void Verdict::note_effort(const Result& result) {
  nodes = result.nodes;
  threads = result.threads;
  for (const TechniqueStatistics& entry : result.statistics) {
    cut |= entry.effect > 0 && entry.name.ends_with("cuts");
    restarted |= entry.effect > 0 && entry.name == "restarts";
    searched_neighbourhood |= entry.name == "RINS" || entry.name == "RENS";
  }
}

Options options_for(const Draft& draft) {
  Options options = draft.options();
  // A limit on nodes would turn the lattice search off.
  if (!draft.rows.empty()) options.node_limit = std::min(options.node_limit, most_nodes);
  options.work_limit = draft.rows.empty() ? most_work / 20 : most_work;
  return options;
}

Verdict judge(const Draft& draft) {
  try {
    return Trial(draft).verdict();
  } catch (const std::exception& error) {
    return {Outcome::wrong, "an exception", error.what()};
  }
}

}  // namespace bw::stress
