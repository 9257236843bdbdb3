#include "bb/mip/persistence.hpp"

#include <utility>

#include "bb/mip/branch_and_cut.hpp"
#include "bb/mip/root_record.hpp"
#include "bb/mip/tree/tree.hpp"
#include "bb/search/cluster/ranks.hpp"
#include "branchwork/search.hpp"
#include "core/model_digest.hpp"

namespace bw::mip {
namespace {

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

std::string saved_context(const std::string& path, std::uint64_t fingerprint) {
  ByteWriter identity;
  identity.write(fingerprint);
  return read_checkpoint_context(path, identity.bytes());
}

class PersistentRun final : Persistence {
 public:
  explicit PersistentRun(const Run& run)
      : run_(run),
        ranks_(run.callbacks.cluster ? &dynamic_cast<tree::Ranks&>(*run.callbacks.cluster) : nullptr),
        fingerprint_(run.task.source ? digest(*run.task.source) ^ run.task.formulation : 0) {
    run_.persistence = this;
  }

  MipOutcome solve() {
    MipOutcome outcome = follows() ? follow() : lead();
    if (outcome.status == Status::interrupted) outcome.status = halt_.value_or(outcome.status);
    return outcome;
  }

 private:
  void enter_tree(const TreeModel& model, const Facts& facts, const MipOutcome& so_far,
                  SearchControls& controls) override;
  std::uint64_t fingerprint() const override { return fingerprint_; }

  bool follows() const { return ranks_ != nullptr && ranks_->rank() > 0; }
  MipOutcome lead();
  MipOutcome follow();
  MipOutcome solve_from_root(const std::optional<std::vector<double>>& start);
  MipOutcome search_from(RootRecord record);
  void save_without_tree(MipOutcome& outcome) const;

  Run run_;
  tree::Ranks* ranks_;
  std::uint64_t fingerprint_;
  std::optional<Status> halt_;  // The limit for which the tree was stopped at once.
  bool entered_tree_ = false;
};

MipOutcome PersistentRun::lead() {
  const std::string& path = run_.options.resume;
  if (path.empty()) return solve_from_root(std::nullopt);
  RootRecord record = unpack_root(run_, saved_context(path, fingerprint_), path);
  if (record.model) return search_from(std::move(record));
  run_.context.log.print(LogLevel::progress, "{} was written before the tree began, so the root starts anew",
                         path);
  return solve_from_root(record.outcome.solution);
}

MipOutcome PersistentRun::follow() {
  RootRecord record = unpack_root(run_, ranks_->await_hand_out(), "rank 0");
  return record.model ? search_from(std::move(record)) : std::move(record.outcome);
}

MipOutcome PersistentRun::solve_from_root(const std::optional<std::vector<double>>& start) {
  Options options = run_.options;
  options.resume.clear();
  std::optional<MipTask> started;
  if (start) started.emplace(run_.task).start = *start;
  MipOutcome outcome = branch_and_cut({started ? *started : run_.task, options, run_.callbacks, run_.context,
                                       run_.solve, run_.threads, run_.nesting, this});
  if (entered_tree_) return outcome;
  if (ranks_ != nullptr) ranks_->hand_out(pack_root(run_, outcome, nullptr, {}));
  if (!options.checkpoint.empty()) save_without_tree(outcome);
  return outcome;
}

MipOutcome PersistentRun::search_from(RootRecord record) {
  record.outcome.nodes = record.outcome.iterations = 0;  // The checkpoint, or rank 0, counts them.
  search_tree(run_, *record.model, {.facts = std::move(record.facts)}, 0, record.outcome);
  return std::move(record.outcome);
}

void PersistentRun::enter_tree(const TreeModel& model, const Facts& facts, const MipOutcome& so_far,
                               SearchControls& controls) {
  entered_tree_ = true;
  controls.cluster = ranks_;
  controls.checkpoint_request = run_.callbacks.checkpoint_request;
  if (follows()) return;
  controls.context = pack_root(run_, so_far, &model, facts);
  if (ranks_ == nullptr || ranks_->hand_out(controls.context)) return;
  // Rank 0 is alone. After a limit on any rank it enters the tree only to write its checkpoint.
  controls.cluster = nullptr;
  halt_ = run_.context.limits.reached();
  if (!halt_) return;
  std::stop_source at_once;
  at_once.request_stop();
  controls.stop = at_once.get_token();
}

void PersistentRun::save_without_tree(MipOutcome& outcome) const {
  SearchSetup<NoTree> setup;
  setup.context = pack_root(run_, outcome, nullptr, {});
  const std::string& path = run_.options.checkpoint;
  const std::string failure =
      search(NoTree{fingerprint_}, {.threads = 1, .checkpoint = path}, setup).checkpoint_failure;
  if (!failure.empty()) outcome.detail = failure;
  run_.context.log.print(LogLevel::progress, "Checkpoint {}",
                         failure.empty() ? "written to " + path : "failed: " + failure);
}

}  // namespace

MipOutcome run_persistently(const Run& run) {
  const bool persists =
      run.callbacks.cluster != nullptr || !run.options.checkpoint.empty() || !run.options.resume.empty();
  return persists ? PersistentRun(run).solve() : branch_and_cut(run);
}

SetForm set_form_for(const Model& model, const Options& options) {
  if (options.resume.empty() || model.special_ordered_sets().empty()) return SetForm::native;
  const auto is_native = [&] {
    try {
      return has_native_sets(saved_context(options.resume, digest(model)));
    } catch (const Error&) {
      return true;  // If the file is at fault, the search says so.
    }
  };
  return is_native() ? SetForm::native : SetForm::binaries;
}

}  // namespace bw::mip
