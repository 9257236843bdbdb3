#include "bb/mip/constraints/handler_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace bw::mip {

HandlerSet::HandlerSet(const MipTask& task, const TreeModel& model, const LiveHandlers& live, Domain& domain)
    : task_(task), model_(model), live_(live), bounds_(domain, live.map) {
  for (const auto& handler : task.handlers) copies_.push_back(handler->clone());
  for (const auto& [origin, handler, watched, branches] : live.entries) {
    const bool is_whole = handler == task.handlers[origin];
    if (!is_whole) copies_.push_back(handler->clone());
    active_.push_back(
        std::make_unique<Active>(*this, is_whole ? *copies_[origin] : *copies_.back(), branches));
    if (!watched.empty()) domain.attach(*active_.back(), watched);
    branches_ = branches_ || branches;
  }
  if (!empty()) point_.resize(task.problem.variables());
}

void HandlerSet::Active::propagate(std::span<const int> changed, Domain& /*domain*/) {
  changed_.clear();
  for (const int j : changed) changed_.push_back(set_.live_.map.in_task[j]);
  handler.propagate(changed_, set_.bounds_);
}

std::optional<double> HandlerSet::check(std::span<const double> point, double objective) {
  std::optional<double> value = objective;
  for (std::size_t k = 0; k < task_.handlers.size() && value; ++k) value = copies_[k]->check(point, *value);
  return value;
}

void HandlerSet::scatter(std::span<const double> x) {
  for (std::size_t j = 0; j < live_.map.in_task.size(); ++j) point_[live_.map.in_task[j]] = x[j];
}

Findings HandlerSet::new_findings() const {
  Findings findings;
  findings.cuts.coefficients.rows = task_.problem.variables();
  return findings;
}

HandlerSet::Answers HandlerSet::separate(std::span<const double> x) {
  Findings findings = new_findings();
  scatter(x);
  for (const auto& active : active_) active->handler.separate(point_, bounds_, findings);
  return translate(std::move(findings));
}

HandlerSet::Answers HandlerSet::enforce(std::span<const double> x) {
  Findings findings = new_findings();
  point_ = model_.restore(x);
  for (std::size_t j = 0; j < point_.size(); ++j) {
    if (task_.problem.integer[j]) point_[j] = std::round(point_[j]);
  }
  for (const auto& active : active_) active->handler.enforce(point_, bounds_, findings);
  return translate(std::move(findings));
}

std::vector<Disjunction> HandlerSet::branch(std::span<const double> x) {
  if (!branches_) return {};
  Findings findings = new_findings();
  scatter(x);
  for (const auto& active : active_) {
    if (active->branches && findings.disjunctions.empty()) active->handler.branch(point_, bounds_, findings);
  }
  return translate(std::move(findings)).disjunctions;
}

HandlerSet::Answers HandlerSet::bound_with_integers_fixed() {
  // Presolve may have merged two integers into one that keeps the place of either, but not an involved one.
  std::vector<double> integers(point_.size(), NAN);
  for (std::size_t j = 0; j < live_.uses.size(); ++j) {
    const int in_task = live_.map.in_task[j];
    if (live_.uses[j].is_involved && task_.problem.integer[in_task])
      integers[in_task] = bounds_.lower(in_task);
  }
  Findings findings = new_findings();
  double bound = -infinity;
  for (const auto& active : active_)
    bound = std::max(bound, active->handler.bound_with_integers_at(integers, findings));
  Answers answers = translate(std::move(findings));
  answers.bound = bound;
  return answers;
}

HandlerSet::Answers HandlerSet::translate(Findings findings) {
  iterations_ += findings.iterations;
  work_ += findings.work + std::ssize(point_);
  Answers answers{to_cuts(findings.cuts), std::move(findings.disjunctions), std::move(findings.solutions)};
  for (Cut& cut : findings.bound_cuts) answers.cuts.push_back(translate(std::move(cut)));
  for (Disjunction& disjunction : answers.disjunctions) {
    for (Branch& branch : disjunction) {
      for (BoundChange& change : branch.changes) change.side = bounds_.in_problem(change.side);
      for (Cut& row : branch.rows) row = translate(std::move(row));
      if (branch.history.exists()) branch.history = bounds_.in_problem(branch.history);
    }
  }
  return answers;
}

Cut HandlerSet::translate(Cut cut) const {
  std::vector<std::pair<int, double>> terms;
  for (int k = 0; k < cut.size(); ++k) {
    const int j = live_.map.in_problem[cut.index[k]];
    if (j < 0)
      throw Error(fmt::format("a cut holds variable {}, which its handler did not declare", cut.index[k]));
    if (cut.value[k] != 0) terms.emplace_back(j, cut.value[k]);
  }
  std::ranges::sort(terms);
  cut.is_from_handler = true;
  cut.index.clear();
  cut.value.clear();
  for (const auto& [j, a] : terms) cut.add(j, a);
  return cut;
}

std::vector<Cut> HandlerSet::to_cuts(const RowBatch& rows) const {
  std::vector<Cut> cuts;
  for (int i = 0; i < rows.coefficients.columns(); ++i) {
    for (Cut& cut : sides_as_cuts(rows, i, Scope::always)) cuts.push_back(translate(std::move(cut)));
  }
  return cuts;
}

std::vector<Cut> sides_as_cuts(const RowBatch& rows, int i, Scope scope) {
  std::vector<Cut> cuts;
  for (const double sign : {1, -1}) {
    const double limit = sign > 0 ? rows.upper[i] : -rows.lower[i];
    if (limit == infinity) continue;
    Cut& cut = cuts.emplace_back(Cut{{}, {}, limit, scope});
    for (int k = rows.coefficients.start[i]; k < rows.coefficients.start[i + 1]; ++k)
      cut.add(rows.coefficients.index[k], sign * rows.coefficients.value[k]);
  }
  return cuts;
}

}  // namespace bw::mip
