#include "bb/search/scheduling/sharing_scheduler.hpp"

#include <algorithm>
#include <utility>

#include "core/parallel/threads.hpp"

namespace bw::tree {
namespace {

constexpr double slice_seconds = 300e-6;     // For up to 8 threads; more have longer slices.
constexpr double hurried_seconds = 50e-6;    // While a thread has no work.
constexpr double learning_seconds = 4e-3;    // Between a worker's exchanges of what it has learnt.
constexpr double seconds_per_worker = 5e-3;  // Slow nodes admit workers by time, not by count.
constexpr std::size_t largest_donation = 64;

SearchCounts less(const SearchCounts& all, const SearchCounts& part) {
  return {all.nodes - part.nodes, all.iterations - part.iterations, all.work - part.work};
}

}  // namespace

SharingScheduler::SharingScheduler(Team& team, Ledger& ledger, int threads, int ranks)
    : team_(team), ledger_(ledger), threads_(threads), ranks_(ranks), start_(ledger.seconds()), seats_(1) {}

SharingScheduler::~SharingScheduler() noexcept { wait_for_helpers(); }

bool SharingScheduler::turn() {
  Lock lock(mutex_);
  if (std::exchange(resting_, false)) {
    for (int index = 0; index < team_.size(); ++index) seats_[index].census = team_[index].census();
  }
  if (own_ == nobody) own_ = claim();
  if (own_ != nobody) {
    if (!run_slice(own_, lock)) vacate(std::exchange(own_, nobody));
  } else if (running_ > 0) {
    caller_waits_ = true;
    changed_.wait_for(lock, std::chrono::microseconds(ranks_ > 1 ? 200 : 20000));
    caller_waits_ = false;
  } else if (!error_) {
    report();
    announce(lock);
    return false;
  }
  if (error_) std::rethrow_exception(error_);
  return true;
}

void SharingScheduler::rest() {
  wait_for_helpers();
  if (error_) std::rethrow_exception(error_);
}

void SharingScheduler::wait_for_helpers() {
  Lock lock(mutex_);
  resting_ = true;
  if (own_ != nobody) vacate(std::exchange(own_, nobody));
  if (!tasks_) return;
  lock.unlock();
  tasks_->wait();
  // Each helper's last act is to unlock, so this shows ThreadSanitizer what the wait has ensured.
  lock.lock();
}

void SharingScheduler::help() {
  static_cast<void>(has_recruited_.load(std::memory_order_acquire));
  Lock lock(mutex_);
  --helpers_starting_;
  try {
    for (int index = claim(); index != nobody; index = claim()) {
      while (run_slice(index, lock)) {
      }
      vacate(index);
    }
  } catch (...) {
    if (!error_) error_ = std::current_exception();
    changed_.notify_one();
  }
  --helpers_;
}

// What is left before each limit and not promised to a running slice, unless one of them is used up.
std::optional<SearchCounts> SharingScheduler::ungranted() const {
  const SearchCounts left = less(ledger_.remaining(), granted_);
  return std::min({left.nodes, left.iterations, left.work}) > 0 ? std::optional(left) : std::nullopt;
}

// A worker that has nodes and no thread, or else any free one if the exchange has a node for it.
int SharingScheduler::claim() {
  if (!may_run() || !ungranted()) return nobody;
  auto seat = std::ranges::find_if(seats_, [](const Seat& s) { return !s.taken && s.census.open > 0; });
  if (seat == seats_.end()) {
    if (team_.exchange().empty()) return nobody;
    seat = std::ranges::find(seats_, false, &Seat::taken);
    if (seat == seats_.end()) {
      team_.hire();
      seat = seats_.emplace(seats_.end());
    }
    Worker& worker = team_[static_cast<int>(seat - seats_.begin())];
    trade(worker.pool());
    seat->census = worker.census();
  }
  seat->taken = true;
  ++running_;
  return static_cast<int>(seat - seats_.begin());
}

void SharingScheduler::vacate(int index) {
  seats_[index].taken = false;
  if (--running_ == 0) changed_.notify_one();
}

// Returns whether the worker should go on. It keeps an exception in error_.
bool SharingScheduler::run_slice(int index, Lock& lock) {
  const std::optional<SearchCounts> left = ungranted();
  if (!may_run() || !left) return false;
  const bool alone = threads_ == 1 && ranks_ == 1;
  const double seconds = running_ < threads_ ? hurried_seconds : slice_seconds;
  const Budget budget{share_of(*left, alone ? 1 : 2 * threads_ * ranks_),
                      seconds * std::max(1.0, running_ / 8.0)};
  granted_ += budget.counts;

  Worker& worker = team_[index];
  const double now = ledger_.seconds();
  const bool learns = allowed_ > 1 && now >= seats_[index].next_learning;
  if (learns) seats_[index].next_learning = now + learning_seconds * std::max(1.0, running_ / 8.0);
  try {
    double elsewhere = ledger_.bound_elsewhere();
    for (const OpenNode* node : team_.exchange()) elsewhere = std::min(elsewhere, node->bound);
    for (int other = 0; other < team_.size(); ++other) {
      if (other != index) elsewhere = std::min(elsewhere, seats_[other].census.bound);
    }
    worker.pool().set_bound_elsewhere(elsewhere);

    lock.unlock();
    work(worker, budget, learns);
    lock.lock();

    granted_ = less(granted_, budget.counts);
    nodes_ += worker.census().counts.nodes;
    allowed_ = workers_allowed();
    trade(worker.pool());
    seats_[index].census = worker.hand_in_counts();
    report(std::exchange(seats_[index].census.counts, {}));
    recruit();
    announce(lock);
  } catch (...) {
    if (!lock.owns_lock()) lock.lock();
    if (!error_) error_ = std::current_exception();
    return false;
  }
  return !worker.pool().empty();
}

void SharingScheduler::work(Worker& worker, const Budget& budget, bool learns) {
  const auto slice = [&] {
    worker.prepare();
    if (learns) {
      const std::scoped_lock lock(learning_);
      worker.publish();
      worker.collect();
    }
    worker.run(budget);
  };
  // If the problem waits for TBB tasks of its own, its thread must not take up a helper meanwhile.
  run_isolated(threads_, std::cref(slice));
}

int SharingScheduler::workers_allowed() const {
  const double seconds = ledger_.seconds() - start_;
  if (workers_for(nodes_) == 1 || seconds < seconds_alone) return 1;
  return static_cast<int>(
      std::min<double>(threads_, std::max<double>(workers_for(nodes_), seconds / seconds_per_worker)));
}

OpenNode* SharingScheduler::take_from_exchange(const NodeOrder& order, bool best) {
  std::vector<OpenNode*>& exchange = team_.exchange();
  const auto place =
      best ? std::ranges::min_element(exchange, order) : std::ranges::max_element(exchange, order);
  OpenNode* node = *place;
  exchange.erase(place);
  return node;
}

void SharingScheduler::trade(NodePool& pool) {
  std::vector<OpenNode*>& exchange = team_.exchange();
  by_bound_ = !by_bound_;  // Workers should be level both in the selection's own order and in the bound.
  const NodeOrder& order = pool.order(by_bound_);
  if (pool.empty()) {
    if (!exchange.empty()) pool.park(take_from_exchange(order, true));
    return;
  }
  const std::size_t reserve = allowed_ == 1 ? 0 : allowed_ - running_ + (allowed_ + 1) / 2;
  while (exchange.size() < reserve && pool.size() > 1) exchange.push_back(pool.give(by_bound_));
  if (exchange.empty() || !pool.ranks_nodes()) return;

  // The pool's two best go in, and the best and the worst come out. So its second best stays on offer
  // if it is good, and a pool with poor nodes gains the best on offer.
  const std::size_t offered = std::min<std::size_t>(pool.parked(), 2);
  for (std::size_t k = 0; k < offered; ++k) exchange.push_back(pool.give(by_bound_));
  if (offered > 0) pool.park(take_from_exchange(order, true));
  if (offered > 1) pool.park(take_from_exchange(order, false));
}

void SharingScheduler::report(const SearchCounts& done) {
  if (error_) return;  // A node may have been lost, and its bound with it.
  Census all{done, std::ssize(team_.exchange())};
  for (const OpenNode* node : team_.exchange()) all.bound = std::min(all.bound, node->bound);
  for (const Seat& seat : seats_) all += seat.census;
  ledger_.report(all);
}

// After an exception the lock is not held.
void SharingScheduler::announce(Lock& lock) {
  if (!ledger_.herald().has_news()) return;
  lock.unlock();
  ledger_.herald().announce_unless_busy();
  lock.lock();
}

void SharingScheduler::recruit() {
  if (running_ >= allowed_ || !may_run()) return;
  const auto stranded =
      std::ranges::count_if(seats_, [](const Seat& s) { return !s.taken && s.census.open > 0; });
  auto wanted = std::min<std::int64_t>(allowed_ - running_, std::ssize(team_.exchange()) + stranded) -
                helpers_starting_;
  if (wanted > 0 && own_ == nobody) {
    if (caller_waits_) changed_.notify_one();
    --wanted;
  }
  for (; wanted > 0 && helpers_ < threads_ - 1; --wanted) {
    // The tasks must outlive a cancellation of the caller's own, and have our floating-point settings.
    if (!tasks_) {
      context_.emplace(tbb::task_group_context::isolated, tbb::task_group_context::fp_settings);
      tasks_.emplace(*context_);
    }
    has_recruited_.store(true, std::memory_order_release);
    tasks_->run([this] { help(); });
    ++helpers_;
    ++helpers_starting_;
  }
}

// Between turns the calling thread's worker is at rest, like those that no thread has taken.
std::vector<OpenNode*> SharingScheduler::donate(bool idle, double its_bound) {
  const Lock lock(mutex_);
  std::vector<OpenNode*> nodes;
  if (!may_run() || workers_for(nodes_) == 1) return nodes;
  for (int index = 0; index < team_.size() && nodes.empty(); ++index) {
    if (seats_[index].taken && index != own_) continue;
    NodePool& pool = team_[index].pool();
    const std::size_t most = std::min(pool.parked() / 2, idle ? largest_donation : 4);
    // Every second one, so that both ranks have some of the best.
    std::vector<OpenNode*> kept;
    while (nodes.size() < most && (idle || pool[0]->bound < its_bound)) {
      (kept.size() > nodes.size() ? nodes : kept).push_back(pool.give(true));
    }
    for (OpenNode* node : kept) pool.park(node);
    if (idle && nodes.empty() && pool.size() > 1) nodes.push_back(pool.give(true));
    seats_[index].census = team_[index].census();
  }
  if (idle && nodes.empty() && running_ > 0 && !team_.exchange().empty()) {
    nodes.push_back(take_from_exchange({Ranking::bound, team_.store()}, true));
  }
  return nodes;
}

void SharingScheduler::receive(const std::vector<OpenNode*>& nodes) {
  const Lock lock(mutex_);
  const auto free = std::ranges::find(seats_, false, &Seat::taken);
  const int index = own_ != nobody ? own_ : static_cast<int>(free - seats_.begin());
  if (index == team_.size()) {
    team_.hire();
    seats_.emplace_back();
  }
  for (OpenNode* node : nodes) team_[index].pool().park(node);
  seats_[index].census = team_[index].census();
  report();
}

bool SharingScheduler::ranks_nodes() {
  const Lock lock(mutex_);
  return own_ != nobody && team_[own_].pool().ranks_nodes();
}

}  // namespace bw::tree
