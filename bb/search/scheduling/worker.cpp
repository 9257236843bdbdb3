#include "bb/search/scheduling/worker.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bw::tree {
namespace {

constexpr int longest_stride = 64;
constexpr double seconds_between_looks = 40e-6;

[[noreturn]] void refuse_nan(const char* what) {
  throw Error(fmt::format("the search problem gave NaN as {}", what));
}

}  // namespace

Worker::Worker(int index, NodeArena& arena, Ledger& ledger)
    : tree_(arena.tree()),
      ledger_(ledger),
      deterministic_(ledger.options().deterministic),
      lists_nodes_(ledger.lists_nodes()),
      depth_limit_(ledger.options().depth_limit),
      store_(arena),
      pool_(store_, ledger.options().node_selection) {
  worker = index;
  cutoff = deterministic_ ? &own_cutoff_ : &ledger.cutoff();
}

void Worker::prepare() {
  if (!prepared_) workspace_ = tree_.make_workspace(worker);
  prepared_ = true;
}

void Worker::publish() {
  if (prepared_) tree_.publish(workspace_.get());
}

void Worker::collect() {
  if (prepared_) tree_.collect(workspace_.get());
}

void Worker::take_snapshot() {
  own_cutoff_ = ledger_.cutoff().load();
  own_threshold_ = ledger_.threshold();
  own_best_ = ledger_.best();
}

void Worker::hand_in_solutions() {
  for (const AnySolution& solution : std::exchange(found_, {})) ledger_.offer(solution);
}

void Worker::run(const Budget& budget) {
  pool_.set_conditions(incumbent_value() < infinity, ledger_.short_of_memory());
  last_look_ = ledger_.seconds();
  const double deadline = last_look_ + budget.seconds;
  slice_over_ = false;
  while (OpenNode* node = pool_.next(cutoff->load(std::memory_order_relaxed))) {
    expand(node);
    if (slice_over_ || counts.work >= budget.counts.work || counts.nodes >= budget.counts.nodes ||
        counts.iterations >= budget.counts.iterations) {
      return;
    }
    if (--countdown_ == 0 && look_around(deadline)) return;
  }
}

// Returns whether the slice is over.
bool Worker::look_around(double deadline) {
  const double now = ledger_.seconds();
  const double taken = now - std::exchange(last_look_, now);
  if (taken < seconds_between_looks) {
    stride_ = std::min(2 * stride_, longest_stride);
  } else if (taken > 2 * seconds_between_looks) {
    stride_ = std::max(1, static_cast<int>(stride_ * seconds_between_looks / taken));
  }
  countdown_ = stride_;
  stopped_ = ledger_.outside_limit(now);
  return stopped_ || now >= deadline;
}

inline void Worker::expand(OpenNode* node) {
  std::vector<OpenNode*>& stack = pool_.stack();
  first_child_ = stack.size();
  bound = node->bound;
  depth = node->depth;
  unusual_ = lists_nodes_ || depth >= depth_limit_;
  if (depth > depth_limit_) return give_up(node, {bound, Status::depth_limit});

  counts.nodes += !node->visited;
  ++counts.work;
  tree_.expand(store_.payload(node), *this, workspace_.get());

  std::reverse(stack.begin() + first_child_, stack.end());
  unusual_ ? settle_unusual(node) : store_.release(node);
}

void Worker::settle_unusual(OpenNode* node) {
  std::vector<OpenNode*>& stack = pool_.stack();
  const std::optional<double> revisit_bound = std::exchange(revisit_bound_, {});
  const std::optional<Unresolved> failure = std::exchange(failure_, {});
  if (stopped_) {
    for (; stack.size() > first_child_; stack.pop_back()) store_.release(stack.back());
    counts.nodes -= !node->visited;
    stack.push_back(node);
    return;
  }
  if (lists_nodes_ && !node->visited) {
    const int children = static_cast<int>(stack.size() - first_child_);
    ledger_.list_node(store_.payload(node),
                      {.depth = depth, .bound = bound, .children = children, .worker = worker});
  }
  if (depth >= depth_limit_) {
    for (; stack.size() > first_child_; stack.pop_back())
      give_up(stack.back(), {stack.back()->bound, Status::depth_limit});
  }
  if (failure) return give_up(node, *failure);
  if (!revisit_bound) return store_.release(node);
  node->bound = *revisit_bound;
  node->estimate = std::max(node->estimate, node->bound);
  node->visited = true;
  stack.insert(stack.begin() + first_child_, node);
}

void Worker::give_up(OpenNode* node, Unresolved reason) {
  unresolved_.merge(reason);
  node->bound = reason.bound;
  ledger_.options().checkpoint.empty() ? store_.release(node) : set_aside_.push_back(node);
}

Census Worker::census() const {
  return {counts, static_cast<std::int64_t>(pool_.size()), std::min(pool_.lowest_bound(), unresolved_.bound)};
}

Census Worker::hand_in_counts() {
  if (stopped_) ledger_.halt(*std::exchange(stopped_, {}));
  const Census done = census();
  counts = {};
  reported_open_ = done.open;
  return done;
}

void* Worker::add_child(double child_bound, double estimate) {
  if (std::isunordered(child_bound, estimate)) refuse_nan("a child's bound or estimate");
  OpenNode* node = store_.allocate(std::max(child_bound, bound), estimate, depth + 1);
  pool_.stack().push_back(node);
  node->alive = true;
  return store_.payload(node);
}

void Worker::retract_child() {
  OpenNode* node = pool_.stack().back();
  pool_.stack().pop_back();
  node->alive = false;
  store_.release(node);
}

void Worker::revisit(double remaining_bound) {
  if (std::isnan(remaining_bound)) refuse_nan("the bound of a node to revisit");
  revisit_bound_ = std::max(remaining_bound, bound);
  unusual_ = true;
}

bool Worker::wants(double value) const {
  if (std::isnan(value)) refuse_nan("a solution's value");
  if (value == -infinity)
    throw Error("the search problem gave an infinite value; use stop(Status::unbounded)");
  return value < (deterministic_ ? own_threshold_ : ledger_.threshold());
}

void Worker::add_solution(AnySolution solution) {
  if (!deterministic_) {
    const Census now = census();
    ledger_.offer(solution, {now.counts, now.open - reported_open_, std::min(now.bound, bound)});
  } else {
    if (solution.value < own_best_.value) own_best_ = solution;
    if (ledger_.rule().keep == 1) {
      own_threshold_ = solution.value;
      own_cutoff_ = std::min(own_cutoff_.load(), ledger_.rule().cutoff_after(solution.value));
    }
    found_.push_back(std::move(solution));
  }
  pool_.set_conditions(true, ledger_.short_of_memory());
  if (ledger_.options().solution_limit != unlimited) slice_over_ = true;
}

void Worker::leave_unresolved(Status status, double node_bound) {
  if (is_outside_limit(status)) return stop(status);
  failure_ = {std::max(bound, node_bound), status};  // In this order, a NaN gives the node's own bound.
  unusual_ = true;
}

void Worker::stop(Status status) {
  stopped_ = status;
  unusual_ = slice_over_ = true;
}

AnySolution Worker::incumbent() const { return deterministic_ ? own_best_ : ledger_.best(); }

double Worker::incumbent_value() const { return deterministic_ ? own_best_.value : ledger_.best_value(); }

double Worker::global_bound() const { return std::min({bound, pool_.global_bound(), unresolved_.bound}); }

}  // namespace bw::tree
