#include "bb/mip/relaxation/node_relaxation.hpp"

#include "bb/mip/basics/tolerances.hpp"
#include "qp/refinement.hpp"

namespace bw::mip {
namespace {

// Removing rows costs a pass over the matrix, so it waits for this many, and for one in so many rows more.
constexpr int least_removal_batch = 5;
constexpr int rows_per_removed_cut = 10;

}  // namespace

NodeRelaxation::NodeRelaxation(std::unique_ptr<Relaxation> solver, std::span<const CutPointer> cuts,
                               Domain& domain, const RelaxationRole& role)
    : solver_(std::move(solver)),
      domain_(domain),
      problem_(domain.structure().problem),
      role_(role),
      base_rows_(solver_->rows() - static_cast<int>(cuts.size())),
      lower_(problem_.lower),
      upper_(problem_.upper),
      cuts_(cuts.begin(), cuts.end()),
      records_(cuts.size()),
      proof_(domain, role.feasibility_tolerance) {}

void NodeRelaxation::synchronise() {
  domain_.drain_changed([&](int j) {
    const bool passed_on = follows_domain(j);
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
  if (!can_explain(status)) {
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
  for (const CutPointer& cut : cuts_) {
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
      qp::solve_refined(current_problem(), start, {role_.feasibility_tolerance, work_limit}, limits));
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
  if (is_proof_current_) return {domain_.bound(Side::least(j, proof_.rate(j))), proof_.rate(j)};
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

RowBatch to_rows(std::span<const CutPointer> cuts, int variables) {
  RowBatch batch;
  batch.coefficients.rows = variables;
  for (const CutPointer& cut : cuts) {
    batch.coefficients.append_column(cut->index, cut->value);
    batch.lower.push_back(-infinity);
    batch.upper.push_back(cut->limit);
  }
  return batch;
}

void NodeRelaxation::add_cuts(std::span<const CutPointer> cuts) {
  if (cuts.empty()) return;
  solver_->add_rows(to_rows(cuts, problem_.variables()));
  cuts_.insert(cuts_.end(), cuts.begin(), cuts.end());
  records_.resize(cuts_.size());
}

void NodeRelaxation::age_cuts() {
  if (cuts_.empty()) return;
  const std::span<const State> states = solver_->states().subspan(base_size());
  for (std::size_t k = 0; k < cuts_.size(); ++k) {
    const bool is_idle = states[k] == State::free && cuts_[k]->scope != Scope::node;
    records_[k].age = is_idle ? records_[k].age + 1 : 0;
  }
}

void NodeRelaxation::remove_cuts_where(const auto& is_unwanted) {
  std::vector<std::uint8_t> remove(solver_->rows());
  std::size_t kept = 0;
  for (std::size_t k = 0; k < cuts_.size(); ++k) {
    if (is_unwanted(k)) {
      remove[base_rows_ + k] = 1;
      continue;
    }
    cuts_[kept].swap(cuts_[k]);
    records_[kept] = records_[k];
    ++kept;
  }
  if (kept == cuts_.size()) return;
  cuts_.resize(kept);
  records_.resize(kept);
  solver_->remove_rows(remove);
}

void NodeRelaxation::remove_cuts(int age, int fewest) {
  const auto is_old = [age](const CutRecord& record) { return record.age > age; };
  if (std::ranges::count_if(records_, is_old) < fewest) return;
  const std::span<const State> states = solver_->states().subspan(base_size());
  remove_cuts_where([&](std::size_t k) { return is_old(records_[k]) && states[k] == State::free; });
}

void NodeRelaxation::remove_strengthening_cuts() {
  remove_cuts_where([&](std::size_t k) { return !cuts_[k]->is_from_handler; });
}

// Both lists run from the root down, so they share a first part and nothing after it.
void NodeRelaxation::set_local_rows(std::span<const CutPointer> rows) {
  const auto [first_stale, first_new] = std::ranges::mismatch(local_rows_, rows);
  const std::span<const CutPointer> stale(first_stale, local_rows_.end());
  if (!stale.empty())
    remove_cuts_where([&](std::size_t k) { return std::ranges::find(stale, cuts_[k]) != stale.end(); });
  local_rows_.erase(first_stale, local_rows_.end());
  add_local_rows({first_new, rows.end()});
}

void NodeRelaxation::add_local_rows(std::span<const CutPointer> rows) {
  local_rows_.insert(local_rows_.end(), rows.begin(), rows.end());
  add_cuts(rows);
}

WorkingSet NodeRelaxation::working_set(CutArchive& archive) {
  const std::span<const State> states = solver_->states();
  ids_.clear();
  for (std::size_t k = 0; k < cuts_.size(); ++k) {
    if (states[base_size() + k] == State::free) continue;
    records_[k].id = archive.name(cuts_[k], records_[k].id);
    ids_.push_back(records_[k].id);
  }
  return {states.first(base_size()), ids_, archive};
}

void NodeRelaxation::load(const WorkingSet& set, int age) {
  synchronise();
  states_.assign(base_size() + cuts_.size(), State::free);
  set.unpack(std::span(states_).first(base_size()), binding_);

  positions_.clear();
  for (int k = 0; k < std::ssize(cuts_); ++k) positions_.emplace_back(cuts_[k].get(), k);
  std::ranges::sort(positions_);
  std::vector<CutPointer> missing;
  for (CutPointer& cut : binding_) {
    const auto found = std::ranges::lower_bound(positions_, std::pair(cut.get(), 0));
    if (found != positions_.end() && found->first == cut.get()) {
      states_[base_size() + found->second] = State::upper;
      records_[found->second].age = 0;
    } else {
      missing.push_back(std::move(cut));
    }
  }
  binding_.clear();
  add_cuts(missing);
  states_.resize(states_.size() + missing.size(), State::upper);
  solver_->set_states(states_);
  remove_cuts(age, least_removal_batch + solver_->rows() / rows_per_removed_cut);
}

bool NodeRelaxation::build_proof(Status status, double cutoff, Cut& proof) {
  if (status == Status::cutoff && cutoff == infinity) return false;
  if (!is_proof_current_) proof_.prove(*solver_, cuts_, status);
  return proof_.as_row(cutoff, solver_->values(), proof);
}

}  // namespace bw::mip
