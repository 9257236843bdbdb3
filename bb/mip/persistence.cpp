#include "bb/mip/persistence.hpp"

#include <array>
#include <utility>

#include "bb/mip/branch_and_cut.hpp"
#include "bb/mip/saved_checks.hpp"
#include "bb/mip/tree/tree.hpp"
#include "bb/search/cluster/ranks.hpp"
#include "branchwork/search.hpp"
#include "core/model_digest.hpp"
#include "lp/presolve/postsolve_bytes.hpp"

namespace bw::mip {
namespace {

constexpr std::uint32_t context_version = 1;

// What the root phase came to: a tree to search, or else the end of the run.
struct RootRecord {
  MipOutcome outcome;
  std::optional<TreeModel> model;
};

// Options that change these change what a saved tree means.
auto formulation_of(const Run& run) {
  return std::array{
      run.task.problem.variables(), run.task.problem.rows(), static_cast<int>(run.task.hidden.size()),
      static_cast<int>(run.task.make_relaxation != nullptr), static_cast<int>(run.options.pool_size > 1)};
}

// Shows `transfer` the fields that are stored as they are, for writing and for reading alike.
void plain_fields(auto& model, auto transfer) {
  auto& problem = model.problem;
  for (auto* matrix : {&problem.a, &problem.hessian})
    transfer(matrix->rows, matrix->start, matrix->index, matrix->value);
  transfer(problem.cost, problem.offset, problem.lower, problem.upper, problem.integer);
  transfer(model.switches, model.states, model.bound);
}

std::string pack(const Run& run, const MipOutcome& outcome, const TreeModel* model) {
  ByteWriter out;
  out.write(context_version, formulation_of(run), outcome.status, outcome.detail, outcome.objective,
            outcome.bound, outcome.nodes, outcome.iterations, outcome.solution.has_value());
  if (outcome.solution) out.write(*outcome.solution);
  if (model == nullptr) return std::move(out).bytes();
  plain_fields(*model, [&](const auto&... fields) { out.write(fields...); });
  out.write(model->separates_in_tree, std::uint64_t{model->postsolves.size()},
            std::uint64_t{model->cuts.size()});
  for (const Postsolve& postsolve : model->postsolves) out.write(postsolve.serialize());
  for (const Cut& cut : model->cuts) out.write(cut.index, cut.value, cut.limit);
  return std::move(out).bytes();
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

RootRecord unpack(const Run& run, std::string_view bytes, const std::string& source) try {
  ByteReader in(bytes);
  if (in.take<std::uint32_t>() != context_version) throw Error("the saved model has an unknown version");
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
  TreeModel& model = record.model.emplace();
  plain_fields(model, [&](auto&... fields) { in.read(fields...); });
  model.separates_in_tree = in.take<std::uint8_t>() != 0;
  const auto postsolves = in.take<std::uint64_t>();
  auto cuts = in.take<std::uint64_t>();
  unpack_postsolves(in, postsolves, run.task, model);
  for (; cuts > 0; --cuts) {
    Cut& cut = model.cuts.emplace_back();
    in.read(cut.index, cut.value, cut.limit);
  }
  check_saved_model(model);
  return record;
} catch (const Error& error) {
  throw Error(source + ": " + error.what());
}

// A search of nothing, whose checkpoint carries only a context.
struct NoTree {
  using Node = bool;
  using Solution = bool;
  Node root() const { return false; }
  void expand(Node, Expansion<NoTree>&) const {}
  void fingerprint(ByteWriter& out) const { out.write(model); }
  void save_node(Node, ByteWriter&) const {}
  Node load_node(ByteReader&) const { return false; }
  void save_solution(Solution, ByteWriter&) const {}
  Solution load_solution(ByteReader&) const { return false; }

  std::uint64_t model;
};

}  // namespace

MipOutcome Persistence::run(const Run& run) {
  if (run.callbacks.cluster == nullptr && run.options.checkpoint.empty() && run.options.resume.empty())
    return branch_and_cut(run);
  Persistence persistence(run);
  MipOutcome outcome = persistence.follows() ? persistence.follow() : persistence.lead();
  if (outcome.status == Status::interrupted) outcome.status = persistence.halt_.value_or(outcome.status);
  return outcome;
}

Persistence::Persistence(const Run& run)
    : run_(run),
      ranks_(run.callbacks.cluster ? &dynamic_cast<tree::Ranks&>(*run.callbacks.cluster) : nullptr),
      fingerprint_(run.task.source ? digest(*run.task.source) ^ run.task.formulation : 0) {
  run_.persistence = this;
}

bool Persistence::follows() const { return ranks_ != nullptr && ranks_->rank() > 0; }

MipOutcome Persistence::lead() {
  const std::string& path = run_.options.resume;
  if (path.empty()) return solve_from_root(std::nullopt);
  ByteWriter identity;
  identity.write(fingerprint_);
  RootRecord record = unpack(run_, read_checkpoint_context(path, identity.bytes()), path);
  if (record.model) return search_from(*record.model, std::move(record.outcome));
  run_.context.log.print(LogLevel::progress, "{} was written before the tree began, so the root starts anew",
                         path);
  return solve_from_root(record.outcome.solution);
}

MipOutcome Persistence::follow() {
  RootRecord record = unpack(run_, ranks_->await_hand_out(), "rank 0");
  return record.model ? search_from(*record.model, std::move(record.outcome)) : record.outcome;
}

MipOutcome Persistence::solve_from_root(const std::optional<std::vector<double>>& start) {
  Options options = run_.options;
  options.resume.clear();
  std::optional<MipTask> started;
  if (start) started.emplace(run_.task).start = *start;
  MipOutcome outcome = branch_and_cut({started ? *started : run_.task, options, run_.callbacks, run_.context,
                                       run_.threads, run_.nesting, this});
  if (entered_tree_) return outcome;
  if (ranks_ != nullptr) ranks_->hand_out(pack(run_, outcome, nullptr));
  if (!options.checkpoint.empty()) save_without_tree(outcome);
  return outcome;
}

MipOutcome Persistence::search_from(const TreeModel& model, MipOutcome so_far) {
  so_far.iterations = 0;  // The checkpoint, or rank 0, counts them.
  search_tree(run_, model, {}, 0, so_far);
  return so_far;
}

void Persistence::enter_tree(const TreeModel& model, const MipOutcome& so_far, SearchControls& controls) {
  entered_tree_ = true;
  controls.cluster = ranks_;
  controls.checkpoint_request = run_.callbacks.checkpoint_request;
  if (follows()) return;
  controls.context = pack(run_, so_far, &model);
  if (ranks_ == nullptr || ranks_->hand_out(controls.context)) return;
  // Rank 0 is alone. After a limit on any rank it enters the tree only to write its checkpoint.
  controls.cluster = nullptr;
  halt_ = run_.context.limits.reached();
  if (!halt_) return;
  std::stop_source at_once;
  at_once.request_stop();
  controls.stop = at_once.get_token();
}

void Persistence::save_without_tree(MipOutcome& outcome) const {
  SearchSetup<NoTree> setup;
  setup.context = pack(run_, outcome, nullptr);
  const std::string& path = run_.options.checkpoint;
  const std::string failure =
      search(NoTree{fingerprint_}, {.threads = 1, .checkpoint = path}, setup).checkpoint_failure;
  if (!failure.empty()) outcome.detail = failure;
  run_.context.log.print(LogLevel::progress, "Checkpoint {}",
                         failure.empty() ? "written to " + path : "failed: " + failure);
}

}  // namespace bw::mip
