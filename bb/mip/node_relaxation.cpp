#include "bb/mip/node_relaxation.hpp"

#include <array>
#include <bit>

#include "bb/mip/tolerances.hpp"
#include "qp/refinement.hpp"

namespace bw::mip {
namespace {

constexpr int states_per_word = 4 * sizeof(std::uintptr_t);

int words_for(int states) { return (states + states_per_word - 1) / states_per_word; }

}  // namespace

NodeRelaxation::NodeRelaxation(std::unique_ptr<Relaxation> solver, std::span<const Cut* const> cuts,
                               Domain& domain, bool opaque, double feasibility_tolerance)
    : solver_(std::move(solver)),
      domain_(domain),
      problem_(domain.structure().problem),
      opaque_(opaque),
      feasibility_tolerance_(feasibility_tolerance),
      base_rows_(solver_->rows() - static_cast<int>(cuts.size())),
      lower_(problem_.lower),
      upper_(problem_.upper),
      cuts_(cuts.begin(), cuts.end()),
      ages_(cuts.size()),
      proof_(domain, feasibility_tolerance) {}

void NodeRelaxation::synchronise() {
  domain_.drain_changed([&](int j) {
    const bool passed_on = problem_.integer[j] || domain_.is_fixed(j);
    const double lower = passed_on ? domain_.lower(j) : problem_.lower[j];
    const double upper = passed_on ? domain_.upper(j) : problem_.upper[j];
    if (lower == lower_[j] && upper == upper_[j]) return;
    if (is_saved_) undo_.push_back({j, lower_[j], upper_[j]});
    lower_[j] = lower;
    upper_[j] = upper;
    solver_->set_bounds(j, lower, upper);
  });
}

Status NodeRelaxation::solve(const RelaxationLimits& limits) {
  has_moved_ = true;
  synchronise();
  answer_ = {};
  is_proof_current_ = false;
  return solver_->solve(limits);
}

void NodeRelaxation::prove(Status status) {
  if (status == Status::infeasible ? opaque_ : !is_linear()) {
    answer_.bound = status == Status::infeasible ? infinity : solver_->dual_bound();
    return;
  }
  answer_.bound = proof_.prove(*solver_, cuts_, status);
  is_proof_current_ = true;
}

Problem NodeRelaxation::current_problem() const {
  Problem current = problem_;
  std::copy_n(lower_.begin(), problem_.variables(), current.lower.begin());
  std::copy_n(upper_.begin(), problem_.variables(), current.upper.begin());
  if (cuts_.empty()) return current;
  SparseMatrix by_row = domain_.structure().by_row;
  for (const Cut* cut : cuts_) {
    by_row.append_column(cut->index, cut->value);
    current.lower.push_back(-infinity);
    current.upper.push_back(cut->limit);
  }
  current.a = by_row.transposed();
  return current;
}

Status NodeRelaxation::refine(Status doubtful, const Limits& limits, std::int64_t work_limit) {
  Solution start;
  start.status = doubtful;
  start.values.assign(solver_->values().begin(), solver_->values().end());
  start.multipliers.resize(start.values.size());
  start.states.assign(solver_->states().begin(), solver_->states().end());
  auto refined = std::make_shared<const lp::RefinedSolution>(
      qp::solve_refined(current_problem(), start, {feasibility_tolerance_, work_limit}, limits));
  refinement_iterations_ += refined->solution.iterations;
  refinement_work_ += refined->solution.work;
  const Status status = refined->solution.status;
  if (status == Status::infeasible) answer_.bound = infinity;
  if (status != Status::optimal) return status;
  if (is_linear()) solver_->set_states(refined->solution.states);
  const double earlier = doubtful == Status::optimal ? bound() : -infinity;
  answer_ = {std::max(earlier, refined->bound), std::move(refined)};
  is_proof_current_ = false;
  return status;
}

NodeRelaxation::Slope NodeRelaxation::slope(int j) const {
  if (is_proof_current_) return {domain_.bound(least_side(j, proof_.rate(j))), proof_.rate(j)};
  if (!answer_.refined) return {x()[j], solver_->multipliers()[j]};
  // The multipliers belong to the refined bound alone, and only where their signs are right.
  const double rate = answer_.refined->solution.multipliers[j];
  const bool holds = bound() == answer_.refined->bound && x()[j] == (rate > 0 ? lower_[j] : upper_[j]);
  return {x()[j], holds ? rate : 0};
}

void NodeRelaxation::save() {
  undo_.clear();
  is_saved_ = true;
  has_moved_ = false;
  saved_answer_ = answer_;
  solver_->save();
}

void NodeRelaxation::restore() {
  solver_->restore();
  answer_ = saved_answer_;
  is_proof_current_ = false;
  has_moved_ = false;
  for (; !undo_.empty(); undo_.pop_back()) {
    const auto& [j, lower, upper] = undo_.back();
    lower_[j] = lower;
    upper_[j] = upper;
    domain_.mark_changed(j);
  }
}

RowBatch to_rows(std::span<const Cut* const> cuts, int variables) {
  RowBatch batch;
  batch.coefficients.rows = variables;
  for (const Cut* cut : cuts) {
    batch.coefficients.append_column(cut->index, cut->value);
    batch.lower.push_back(-infinity);
    batch.upper.push_back(cut->limit);
  }
  return batch;
}

void NodeRelaxation::add_cuts(std::span<const Cut* const> cuts) {
  if (cuts.empty()) return;
  solver_->add_rows(to_rows(cuts, problem_.variables()));
  cuts_.insert(cuts_.end(), cuts.begin(), cuts.end());
  ages_.resize(cuts_.size());
}

void NodeRelaxation::age_cuts() {
  if (cuts_.empty()) return;
  const std::span<const State> states = solver_->states().subspan(base_size());
  for (std::size_t k = 0; k < cuts_.size(); ++k) ages_[k] = states[k] == State::free ? ages_[k] + 1 : 0;
}

void NodeRelaxation::remove_cuts_where(const auto& is_unwanted) {
  std::vector<std::uint8_t> remove(solver_->rows());
  std::size_t kept = 0;
  for (std::size_t k = 0; k < cuts_.size(); ++k) {
    if (is_unwanted(k)) {
      remove[base_rows_ + k] = 1;
    } else {
      cuts_[kept] = cuts_[k];
      ages_[kept++] = ages_[k];
    }
  }
  if (kept == cuts_.size()) return;
  cuts_.resize(kept);
  ages_.resize(kept);
  solver_->remove_rows(remove);
}

void NodeRelaxation::remove_cuts(int age, int fewest) {
  if (std::ranges::count_if(ages_, [age](int other) { return other > age; }) < fewest) return;
  const std::span<const State> states = solver_->states().subspan(base_size());
  remove_cuts_where([&](std::size_t k) { return ages_[k] > age && states[k] == State::free; });
}

void NodeRelaxation::keep_only_hidden_rows() {
  remove_cuts_where([&](std::size_t k) { return !cuts_[k]->is_hidden_row; });
}

WorkingSet NodeRelaxation::working_set() const {
  const std::span<const State> states = solver_->states();
  const std::span<const State> base = states.first(base_size());
  const std::span<const State> of_cuts = states.subspan(base_size());
  const bool has_superbasics = std::ranges::find(base, State::superbasic) != base.end();
  WorkingSet set({has_superbasics ? State::superbasic : State::held},
                 words_for(base_size()) + of_cuts.size() - std::ranges::count(of_cuts, State::free));
  // By State: free, lower, upper, equal, held, superbasic, below, above.
  constexpr std::array<std::uint8_t, 8> codes = {0, 1, 2, 1, 3, 3, 0, 0};
  const std::span<std::uintptr_t> words = set.items();
  for (std::size_t k = 0; k < base.size(); ++k) {
    words[k / states_per_word] |= std::uintptr_t{codes[static_cast<int>(base[k])]}
                                  << 2 * (k % states_per_word);
  }
  std::size_t next = words_for(base_size());
  for (std::size_t k = 0; k < cuts_.size(); ++k) {
    if (of_cuts[k] != State::free) words[next++] = std::bit_cast<std::uintptr_t>(cuts_[k]);
  }
  return set;
}

void NodeRelaxation::load(const WorkingSet& set, int age) {
  synchronise();
  const std::span<const std::uintptr_t> words = set.items();
  const std::array decoded = {State::free, State::lower, State::upper, set->between_bounds};
  states_.assign(base_size() + cuts_.size(), State::free);
  for (int k = 0; k < base_size(); ++k)
    states_[k] = decoded[words[k / states_per_word] >> 2 * (k % states_per_word) & 3];

  positions_.clear();
  for (int k = 0; k < std::ssize(cuts_); ++k) positions_.emplace_back(cuts_[k], k);
  std::ranges::sort(positions_);
  std::vector<const Cut*> missing;
  for (const std::uintptr_t word : words.subspan(words_for(base_size()))) {
    const auto* cut = std::bit_cast<const Cut*>(word);
    const auto found = std::ranges::lower_bound(positions_, std::pair(cut, 0));
    if (found != positions_.end() && found->first == cut) {
      states_[base_size() + found->second] = State::upper;
      ages_[found->second] = 0;
    } else {
      missing.push_back(cut);
    }
  }
  add_cuts(missing);
  states_.resize(states_.size() + missing.size(), State::upper);
  solver_->set_states(states_);
  // Removing rows costs a pass over the matrix, so it waits for a batch.
  remove_cuts(age, 5 + solver_->rows() / 10);
}

bool NodeRelaxation::build_proof(Status status, double cutoff, Cut& proof) {
  if (opaque_ || (status == Status::cutoff && (!is_linear() || cutoff == infinity))) return false;
  if (!is_proof_current_) proof_.prove(*solver_, cuts_, status);
  return proof_.as_row(cutoff, solver_->values(), proof);
}

}  // namespace bw::mip
