#include "bb/mip/root_record.hpp"

#include <array>

#include "bb/mip/constraints/live_handlers.hpp"
#include "bb/mip/problem/saved_checks.hpp"
#include "lp/presolve/postsolve_bytes.hpp"

namespace bw::mip {
namespace {

// Version 1 has the presolved switches in place of the live constraints. It has binaries for all sets, cuts
// without scopes, and no facts.
constexpr std::uint32_t record_version = 2;

// Options that change these change what a saved tree means. Lists of constraints follow from the model.
auto formulation_of(const Run& run) {
  const auto is_whole = [](const auto& handler) { return as_list(*handler) == nullptr; };
  return std::array{run.task.problem.variables(), run.task.problem.rows(),
                    static_cast<int>(std::ranges::count_if(run.task.handlers, is_whole)),
                    static_cast<int>(run.is_opaque()), static_cast<int>(run.enumerates())};
}

// Shows `transfer` the fields that are stored as they are, for writing and for reading alike.
void plain_fields(auto& problem, auto transfer) {
  for (auto* matrix : {&problem.a, &problem.hessian})
    transfer(matrix->rows, matrix->start, matrix->index, matrix->value);
  transfer(problem.cost, problem.offset, problem.lower, problem.upper, problem.integer);
}

// Each presolve starts from what the one before left, with the cuts found since.
void unpack_postsolves(ByteReader& in, std::uint64_t count, const MipTask& task, TreeModel& model) {
  constexpr std::int64_t most_new_rows = 10'000'000;
  ProblemSize left{task.problem.variables(), task.problem.rows()};
  for (; count > 0; --count) {
    const auto bytes = in.take<std::string_view>();
    const ProblemSize before = original_size(bytes);
    require_saved(before.variables == left.variables && before.rows <= left.rows + most_new_rows, "presolve");
    const Postsolve& step = model.postsolves.emplace_back(Postsolve::deserialize(bytes));
    left = {static_cast<int>(step.original_variables().size()),
            static_cast<int>(step.original_rows().size())};
  }
  require_saved(left.variables == model.problem.variables(), "number of variables");
}

std::vector<std::vector<int>> unpack_live_constraints(ByteReader& in, const MipTask& task) {
  std::vector<std::vector<int>> live = all_constraints(task);
  require_saved(in.take<std::uint64_t>() == live.size(), "number of handlers");
  for (std::vector<int>& numbers : live) {
    const std::vector<int> all = std::exchange(numbers, in.take<std::vector<int>>());
    require_saved(std::ranges::is_sorted(numbers) && std::ranges::includes(all, numbers),
                  "list of constraints");
  }
  return live;
}

// Any of them may stand for a lazy or nonlinear constraint, but none is known to hold for every solution.
CutPointer unpack_cut_of_version_1(ByteReader& in) {
  Cut cut;
  in.read(cut.index, cut.value, cut.limit);
  return std::make_shared<const Cut>(std::move(cut));
}

TreeModel unpack_model(ByteReader& in, std::uint32_t version, const MipTask& task) {
  TreeModel model;
  plain_fields(model.problem, [&](auto&... fields) { in.read(fields...); });
  if (version == 1) in.take<std::vector<Switch>>();
  model.live_constraints = version == 1 ? all_constraints(task) : unpack_live_constraints(in, task);
  in.read(model.states, model.bound);
  model.separates_in_tree = in.take<std::uint8_t>() != 0;
  const auto postsolves = in.take<std::uint64_t>();
  auto cuts = in.take<std::uint64_t>();
  unpack_postsolves(in, postsolves, task, model);
  for (; cuts > 0; --cuts)
    model.cuts.push_back(version == 1 ? unpack_cut_of_version_1(in)
                                      : load_cut(in, model.problem.variables()));
  check_saved_model(model);
  return model;
}

}  // namespace

std::string pack_root(const Run& run, const MipOutcome& outcome, const TreeModel* model, const Facts& facts) {
  ByteWriter out;
  out.write(record_version, !run.task.sets.empty(), formulation_of(run), outcome.status, outcome.detail,
            outcome.objective, outcome.bound, outcome.nodes, outcome.iterations,
            outcome.solution.has_value());
  if (outcome.solution) out.write(*outcome.solution);
  if (model == nullptr) return std::move(out).bytes();
  plain_fields(model->problem, [&](const auto&... fields) { out.write(fields...); });
  out.write(std::uint64_t{model->live_constraints.size()});
  for (const std::vector<int>& numbers : model->live_constraints) out.write(numbers);
  out.write(model->states, model->bound, model->separates_in_tree, std::uint64_t{model->postsolves.size()},
            std::uint64_t{model->cuts.size()});
  for (const Postsolve& postsolve : model->postsolves) out.write(postsolve.serialize());
  for (const CutPointer& cut : model->cuts) save(*cut, out);
  save(facts, out);
  return std::move(out).bytes();
}

RootRecord unpack_root(const Run& run, std::string_view bytes, const std::string& source) try {
  ByteReader in(bytes);
  const auto version = in.take<std::uint32_t>();
  if (version < 1 || version > record_version) throw Error("the saved model has an unknown version");
  if (version > 1) in.take<std::uint8_t>();  // See has_native_sets.
  if (in.take<decltype(formulation_of(run))>() != formulation_of(run))
    throw Error("the model was formulated with other options or callbacks; keep those of the first run");
  RootRecord record;
  MipOutcome& outcome = record.outcome;
  in.read(outcome.status, outcome.detail, outcome.objective, outcome.bound, outcome.nodes,
          outcome.iterations);
  if (in.take<std::uint8_t>() != 0) {
    in.read(outcome.solution.emplace());
    check_saved_point(*outcome.solution, run.task);
  }
  if (in.empty()) return record;
  require_saved(!outcome.solution || std::isfinite(outcome.objective), "objective value");
  record.model = unpack_model(in, version, run.task);
  if (version > 1) record.facts = load_facts(in, record.model->problem.variables());
  return record;
} catch (const Error& error) {
  throw Error(source + ": " + error.what());
}

bool has_native_sets(std::string_view bytes) {
  ByteReader in(bytes);
  return in.take<std::uint32_t>() > 1 && in.take<std::uint8_t>() != 0;
}

}  // namespace bw::mip
