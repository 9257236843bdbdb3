// Indicators, special ordered sets and semi-continuous variables as binaries, rows and switches.
#include "bb/mip/formulation/make_task.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "bb/mip/basics/tolerances.hpp"

namespace bw::mip {
namespace {

class TaskBuilder {
 public:
  explicit TaskBuilder(MipTask& task) : task_(task), problem_(task.problem) {
    const int n = problem_.variables();
    row_lower_.assign(problem_.lower.begin() + n, problem_.lower.end());
    row_upper_.assign(problem_.upper.begin() + n, problem_.upper.end());
    problem_.lower.resize(n);
    problem_.upper.resize(n);
    for (int j = 0; j < n; ++j) {
      for (int k = problem_.a.start[j]; k < problem_.a.start[j + 1]; ++k)
        entries_.push_back({problem_.a.index[k], j, problem_.a.value[k]});
    }
  }

  void add_semi_continuous(int j) {
    const double lower = problem_.lower[j];
    const double upper = problem_.upper[j];
    problem_.lower[j] = lower > upper ? 0 : std::min(lower, 0.0);
    problem_.upper[j] = lower > upper ? 0 : std::max(upper, 0.0);
    if (lower > upper || (lower <= 0 && upper >= 0)) return;
    const int on = add_variable(0, 1, true);
    if (lower > 0) add_row({{j, 1}, {on, -lower}}, 0, infinity);
    if (upper < 0) add_row({{j, 1}, {on, -upper}}, -infinity, 0);
    link(on, 0, j);
  }

  // The row gets a slack that the condition forces to zero, or the binary itself where one bound does.
  void add_indicator(int row, const Constraint& constraint) {
    const int binary = constraint.when->binary.index;
    double least = 0;
    double most = 0;
    for (const auto& [j, a] : constraint.body.linear) {
      least += a * (a > 0 ? problem_.lower : problem_.upper)[j];
      most += a * (a > 0 ? problem_.upper : problem_.lower)[j];
    }
    // Crossed bounds can never be met, so they only forbid the condition.
    if (row_lower_[row] > row_upper_[row]) {
      const double other_value = constraint.when->value ? 0 : 1;
      row_lower_[row] = -infinity;
      row_upper_[row] = infinity;
      return add_row({{binary, 1}}, other_value, other_value);
    }
    const double shortfall = row_lower_[row] > -infinity ? std::max(0.0, row_lower_[row] - least) : 0;
    const double excess = row_upper_[row] < infinity ? std::max(0.0, most - row_upper_[row]) : 0;
    const bool one_sided = row_lower_[row] == -infinity || row_upper_[row] == infinity;
    if (one_sided && shortfall + excess <= largest_big_m) {
      const double give = shortfall - excess;
      entries_.push_back({row, binary, constraint.when->value ? -give : give});
      if (!constraint.when->value) return;
      row_lower_[row] -= give;
      row_upper_[row] -= give;
      return;
    }
    const int slack = add_variable(-shortfall, excess, false);
    entries_.push_back({row, slack, -1});
    link(binary, constraint.when->value ? 1 : 0, slack);
  }

  // One binary picks the window of neighbours that may be nonzero.
  void add_set(const SpecialOrderedSet& set) {
    const int size = static_cast<int>(set.members.size());
    const int windows = size - set.order + 1;
    if (windows < 2) return;
    std::vector<LinearTerm> choice;
    choice.reserve(windows);
    for (int k = 0; k < windows; ++k) choice.push_back({add_variable(0, 1, true), 1});
    add_row(choice, 1, 1);
    for (int k = 0; k < size; ++k) {
      int on = choice[std::min(k, windows - 1)].variable;
      if (set.order == 2 && k > 0 && k < windows) {
        on = add_variable(0, 1, true);
        add_row({choice[k - 1], choice[k], {on, -1}}, 0, 0);
      }
      link(on, 0, set.members[k].variable.index);
    }
  }

  void finish() {
    const int n = problem_.variables();
    problem_.a = SparseMatrix::from_triplets(static_cast<int>(row_lower_.size()), n, entries_);
    problem_.hessian.rows = n;
    problem_.hessian.start.resize(n + 1, problem_.hessian.nonzeros());
    problem_.lower.insert(problem_.lower.end(), row_lower_.begin(), row_lower_.end());
    problem_.upper.insert(problem_.upper.end(), row_upper_.begin(), row_upper_.end());
  }

 private:
  int add_variable(double lower, double upper, bool integer) {
    problem_.cost.push_back(0);
    problem_.lower.push_back(lower);
    problem_.upper.push_back(upper);
    problem_.integer.push_back(integer ? 1 : 0);
    return problem_.variables() - 1;
  }

  void add_row(const std::vector<LinearTerm>& terms, double lower, double upper) {
    for (const auto& [j, a] : terms) entries_.push_back({static_cast<int>(row_lower_.size()), j, a});
    row_lower_.push_back(lower);
    row_upper_.push_back(upper);
  }

  // x[binary] = off forces x_j = 0.
  void link(int binary, int off, int j) {
    bool needs_switch = false;
    for (const double sign : {1, -1}) {
      const double reach = sign > 0 ? problem_.upper[j] : -problem_.lower[j];
      needs_switch |= reach > largest_big_m;
      if (reach > 0 && reach <= largest_big_m)
        add_row({{j, sign}, {binary, off == 0 ? -reach : reach}}, -infinity, off * reach);
    }
    if (needs_switch) task_.switches.push_back({binary, off, j});
  }

  MipTask& task_;
  Problem& problem_;
  std::vector<Triplet> entries_;
  std::vector<double> row_lower_;
  std::vector<double> row_upper_;
};

bool is_semi(const Column& column) {
  return column.type == VariableType::semi_continuous || column.type == VariableType::semi_integer;
}

void check_condition(const Model& model, const Constraint& constraint) {
  const Column& column = model.variables()[constraint.when->binary.index];
  if (column.type != VariableType::integer || column.lower <= -1 || column.upper >= 2) {
    throw Error(fmt::format("constraint {}: its indicator {} is not binary", constraint.name, column.name));
  }
}

void add_disjunctions(const Model& model, SetForm form, MipTask& task) {
  TaskBuilder builder(task);
  for (int j = 0; j < task.model_variables; ++j) {
    if (is_semi(model.variables()[j])) builder.add_semi_continuous(j);
  }
  for (int i = 0; i < std::ssize(model.constraints()); ++i) {
    if (!model.constraints()[i].when) continue;
    check_condition(model, model.constraints()[i]);
    builder.add_indicator(i, model.constraints()[i]);
  }
  for (const SpecialOrderedSet& set : model.special_ordered_sets()) {
    if (form == SetForm::binaries) {
      builder.add_set(set);
    } else if (std::ssize(set.members) > set.order) {
      OrderedSet& native = task.sets.emplace_back(OrderedSet{set.order, {}});
      for (const SpecialOrderedSet::Member& member : set.members)
        native.members.push_back(member.variable.index);
    }
  }
  builder.finish();
}

}  // namespace

bool has_disjunctions(const Model& model) {
  return !model.special_ordered_sets().empty() || std::ranges::any_of(model.variables(), is_semi) ||
         std::ranges::any_of(model.constraints(), [](const Constraint& row) { return row.when.has_value(); });
}

MipTask make_task(const Model& model, const Options& options, SetForm form) {
  MipTask task{to_problem(model, options.infinite_bound)};
  task.source = &model;
  task.model_variables = task.problem.variables();
  task.sign = model.sense() == Sense::maximize ? -1 : 1;
  for (const Column& column : model.variables()) {
    task.start.push_back(column.start.value_or(NAN));
    task.priority.push_back(column.priority);
  }
  if (has_disjunctions(model)) add_disjunctions(model, options.relax ? SetForm::binaries : form, task);
  if (options.relax) {
    std::ranges::fill(task.problem.integer, 0);
    task.switches.clear();
  }
  return task;
}

}  // namespace bw::mip
