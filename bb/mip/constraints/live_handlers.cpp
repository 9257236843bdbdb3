#include "bb/mip/constraints/live_handlers.hpp"

#include <numeric>

namespace bw::mip {

std::optional<MipTask> with_handlers(const HandlerSource& source) {
  HandlerList handlers;
#define BW_HANDLER(add) add(source, handlers);
#include "bb/mip/constraints/handlers.def"
#undef BW_HANDLER
  if (handlers.empty()) return std::nullopt;
  MipTask task = source.task;
  task.handlers.insert(task.handlers.end(), handlers.begin(), handlers.end());
  return task;
}

const ConstraintList* as_list(const ConstraintHandler& handler) {
  return dynamic_cast<const ConstraintList*>(&handler);
}

std::vector<std::vector<int>> all_constraints(const MipTask& task) {
  std::vector<std::vector<int>> constraints;
  for (const auto& handler : task.handlers) {
    const ConstraintList* list = as_list(*handler);
    std::vector<int>& numbers = constraints.emplace_back(list ? list->size() : 0);
    std::iota(numbers.begin(), numbers.end(), 0);
  }
  return constraints;
}

LiveHandlers::LiveHandlers(const MipTask& task, const TreeModel& model) : map(model.variable_map(task)) {
  std::vector<VariableUse> in_task;
  for (int k = 0; k < std::ssize(task.handlers); ++k) {
    std::shared_ptr<const ConstraintHandler> handler = task.handlers[k];
    const std::vector<int>& live = model.live_constraints[k];
    if (const ConstraintList* list = as_list(*handler)) {
      if (live.empty()) continue;
      if (std::ssize(live) < list->size()) handler = list->subset(live, {});
    }
    in_task.resize(task.problem.variables());
    is_followed.resize(model.problem.variables());
    Declaration declaration(in_task);
    handler->declare(declaration);
    for (int j = 0; j < std::ssize(in_task); ++j) {
      if (in_task[j].is_involved && map.in_problem[j] < 0)
        throw Error("the saved model lacks a variable of a constraint; keep the callbacks of the first run");
    }
    for (int& j : declaration.watched) j = map.in_problem[j];
    for (const int j : declaration.followed) is_followed[map.in_problem[j]] = 1;
    entries.push_back({k, std::move(handler), std::move(declaration.watched), declaration.branches});
  }
  if (entries.empty()) return;
  for (const int j : map.in_task) uses.push_back(in_task[j]);
}

bool linearise_constraints(const MipTask& task, TreeModel& model, double least_share) {
  if (std::ranges::all_of(model.live_constraints, &std::vector<int>::empty)) return false;
  const VariableMap map = model.variable_map(task);
  LinearForm form(model.problem, map);
  std::vector<std::vector<int>> remaining(task.handlers.size());
  double all = 0;
  double replaced = 0;
  for (std::size_t k = 0; k < remaining.size(); ++k) {
    for (const int constraint : model.live_constraints[k]) {
      ++all;
      if (as_list(*task.handlers[k])->linearise(constraint, form)) {
        ++replaced;
      } else {
        remaining[k].push_back(constraint);
      }
    }
  }
  if (replaced == 0 || replaced < least_share * all) return false;
  form.apply_to(model.problem);
  model.live_constraints = std::move(remaining);
  return true;
}

}  // namespace bw::mip
