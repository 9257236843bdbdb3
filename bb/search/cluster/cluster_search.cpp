#include "bb/search/cluster/cluster_search.hpp"

#include <thread>
#include <utility>

#include "bb/search/cluster/stealing.hpp"
#include "bb/search/saving/packing.hpp"
#include "bb/search/scheduling/conclusion.hpp"

namespace bw::tree {
namespace {

constexpr double seconds_between_waves = 2e-3;
constexpr std::chrono::microseconds idle_pause(50);

enum class Order : std::uint8_t { hold, run, gather, finish };

// What a subtree of ranks tells its parent.
struct Report {
  Census census = {};
  Unresolved unresolved = {};
  std::int64_t sent = 0;
  std::int64_t received = 0;
  std::int64_t batches = 0;
  int threads = 0;
  bool busy = false;
  bool wants_checkpoint = false;
  std::optional<Status> halted = {};

  void merge(const Report& other) {
    census += other.census;
    unresolved.merge(other.unresolved);
    sent += other.sent;
    received += other.received;
    batches += other.batches;
    threads += other.threads;
    busy = busy || other.busy;
    wants_checkpoint = wants_checkpoint || other.wants_checkpoint;
    if (!halted || other.halted == Status::unbounded) halted = other.halted;
  }
};

class Rank {
 public:
  Rank(Cluster& cluster, Team& team, Ledger& ledger, Checkpoints& checkpoints, int threads)
      : team_(team),
        tree_(team.store().tree()),
        ledger_(ledger),
        checkpoints_(checkpoints),
        threads_(threads),
        leads_(cluster.rank() == 0),
        children_(children_of(cluster)),
        post_(cluster, fingerprint_of(tree_)),
        scheduler_(team, ledger, threads, cluster.size()),
        stealing_(post_, scheduler_, team, ledger) {}

  SearchSummary run(const std::function<void()>& plant, std::vector<AnySolution>& solutions) {
    if (leads_) attempt(plant);
    if (leads_) obey(Order::hold, {});
    while (order_ != Order::finish) {
      busy_ = false;
      if (order_ == Order::run && !error_) attempt([&] { work(); });
      const bool had_mail = read_mail();
      if (order_ != Order::finish) advance_wave();
      if (!busy_ && !had_mail) std::this_thread::sleep_for(idle_pause);
    }
    post_.cluster().flush();
    if (error_) std::rethrow_exception(error_);
    return unpack_verdict(solutions);
  }

 private:
  // After an exception a rank does no more work, but keeps the waves going so that all can end.
  void attempt(const std::function<void()>& action) {
    try {
      action();
    } catch (const std::exception& error) {
      note_failure(error.what());
    } catch (...) {
      note_failure("an unknown exception");
    }
  }

  void note_failure(std::string_view what) {
    if (error_) return;
    error_ = std::current_exception();
    failure_ = fmt::format("rank {}: {}", post_.cluster().rank(), what);
  }

  void work() {
    busy_ = scheduler_.turn();
    spread_own_solutions();
    if (!ledger_.halted()) stealing_.ask_if_due(!busy_);
  }

  void spread_own_solutions() {
    const std::vector<AnySolution> found = ledger_.take_unsent();
    if (!found.empty()) pass_on_solutions(post_.cluster().rank(), pack_solutions(tree_, found));
  }

  void pass_on_solutions(int finder, std::string_view bytes) {
    for (const int child : children_of(post_.cluster(), finder))
      post_.send(child, Tag::solutions, finder, bytes);
  }

  // Nothing is read after the last order: it would belong to the next search.
  bool read_mail() {
    bool any = false;
    while (order_ != Order::finish) {
      const std::optional<Post::Letter> letter = post_.receive();
      if (!letter) break;
      any = true;
      if (!letter->same_problem) attempt([] { throw Error("the ranks were given different problems"); });
      ByteReader in(letter->body);
      if (letter->tag == Tag::order) {
        const auto order = in.take<Order>();
        const auto total = in.take<Census>();
        in.read(verdict_);
        obey(order, total);
      } else if (letter->tag == Tag::report) {
        wave_.merge(in.take<Report>());
        if (failure_.empty()) in.read(failure_);
        --reports_due_;
      } else if (letter->tag == Tag::batch) {
        batches_.push_back(in.take<std::string>());
      } else if (!error_) {
        attempt([&] { read_search_mail(*letter, in); });
      }
    }
    return any;
  }

  void read_search_mail(const Post::Letter& letter, ByteReader& in) {
    if (letter.tag == Tag::request) return stealing_.answer(letter.from, in);
    if (letter.tag == Tag::reply) return stealing_.accept(letter.from, in);
    const auto finder = in.take<int>();
    const auto bytes = in.take<std::string_view>();
    pass_on_solutions(finder, bytes);
    // What comes before the first run was known before the search.
    for (const AnySolution& solution : unpack_solutions(tree_, bytes))
      ledger_.offer_from_elsewhere(solution, has_run_);
  }

  // `total` is the last wave's census of all ranks.
  void obey(Order order, const Census& total) {
    for (const int child : children_) post_.send(child, Tag::order, order, total, verdict_);
    order_ = order;
    has_run_ = has_run_ || order == Order::run;
    wave_ = {};
    reports_due_ = static_cast<int>(children_.size());
    reported_ = false;
    note_total(total);
    if (order == Order::hold) attempt([&] { scheduler_.rest(); });
    if (order == Order::gather) wants_checkpoint_ = false;
    if (order == Order::gather && !leads_) attempt([&] { send_nodes_to_save(); });
  }

  void note_total(const Census& total) {
    const SearchCounts& own = last_census_.counts;
    ledger_.set_elsewhere({{total.counts.nodes - own.nodes, total.counts.iterations - own.iterations,
                            total.counts.work - own.work},
                           total.open - last_census_.open,
                           total.bound});
  }

  void send_nodes_to_save() {
    pack_in_batches(team_.store(), team_.nodes_to_save(), [&](const std::string& batch) {
      post_.send(0, Tag::batch, batch);
      ++wave_.batches;
    });
  }

  Report own_report() {
    Report report{.threads = threads_};
    report.census.bound = stealing_.take_bound_in_flight();
    if (order_ != Order::run) {
      report.census.bound = infinity;
      attempt([&] {
        spread_own_solutions();
        team_.take_stock();
      });
      report.unresolved = team_.unresolved();
    }
    report.census += last_census_ = ledger_.here();
    report.sent = post_.sent();
    report.received = post_.received();
    report.busy = last_census_.open > 0;
    report.wants_checkpoint = wants_checkpoint_ =
        wants_checkpoint_ || (order_ == Order::run && checkpoints_.due());
    report.halted = ledger_.halted();
    return report;
  }

  void advance_wave() {
    if (reports_due_ > 0) return;
    if (!std::exchange(reported_, true)) {
      wave_.merge(own_report());
      if (!leads_) post_.send(parent_of(post_.cluster()), Tag::report, wave_, failure_);
      next_wave_ = ledger_.seconds() + seconds_between_waves;
    }
    if (!leads_) return;
    if (const std::optional<Order> order = decide()) obey(*order, Census(wave_.census));
  }

  // Rank 0's next order, once it is time for one.
  std::optional<Order> decide() {
    if (order_ == Order::run) {
      last_count_.reset();
      if (!wave_.busy || wave_.halted || wave_.wants_checkpoint || !failure_.empty()) return Order::hold;
      return ledger_.seconds() >= next_wave_ ? std::optional(Order::run) : std::nullopt;
    }
    if (order_ == Order::hold) {
      const bool quiet = wave_.sent == wave_.received && last_count_ == wave_.sent;
      last_count_ = wave_.sent == wave_.received ? std::optional(wave_.sent) : std::nullopt;
      if (!quiet) return Order::hold;
      if (failure_.empty() && checkpoints_.enabled() && (is_over() || wave_.wants_checkpoint))
        return Order::gather;
    } else {
      if (std::ssize(batches_) < wave_.batches) return std::nullopt;
      note_total(wave_.census);
      if (failure_.empty()) attempt([&] { checkpoints_.save(std::exchange(batches_, {})); });
    }
    if (!is_over()) return Order::run;
    if (failure_.empty()) attempt([&] { pack_verdict(); });
    if (!failure_.empty()) pack_failure();
    return Order::finish;
  }

  bool is_over() const { return !failure_.empty() || wave_.halted || wave_.census.open == 0; }

  void pack_verdict() {
    if (wave_.halted) ledger_.halt(*wave_.halted);
    note_total(wave_.census);
    const SearchSummary summary = conclude(ledger_, wave_.census, wave_.unresolved);
    ByteWriter out;
    out.write(std::string(), static_cast<const SearchCounts&>(summary), summary.status, summary.objective,
              summary.bound, summary.open, wave_.threads, pack_solutions(tree_, ledger_.solutions()));
    verdict_ = std::move(out).bytes();
  }

  void pack_failure() {
    ByteWriter out;
    out.write(failure_);
    verdict_ = std::move(out).bytes();
  }

  SearchSummary unpack_verdict(std::vector<AnySolution>& solutions) {
    ByteReader in(verdict_);
    if (const auto failure = in.take<std::string>(); !failure.empty()) throw Error(failure);
    SearchSummary summary;
    in.read(static_cast<SearchCounts&>(summary), summary.status, summary.objective, summary.bound,
            summary.open, summary.threads);
    solutions = unpack_solutions(tree_, in.take<std::string_view>());
    return summary;
  }

  Team& team_;
  detail::Tree& tree_;
  Ledger& ledger_;
  Checkpoints& checkpoints_;
  const int threads_;
  const bool leads_;
  const std::vector<int> children_;
  Post post_;
  SharingScheduler scheduler_;
  Stealing stealing_;

  Order order_ = Order::hold;
  bool has_run_ = false;
  bool busy_ = false;
  bool wants_checkpoint_ = false;
  std::exception_ptr error_;
  std::string failure_;  // Of this rank or one below it.
  std::string verdict_;

  Report wave_;
  int reports_due_ = 0;
  bool reported_ = true;
  Census last_census_;

  // Rank 0 only.
  double next_wave_ = 0;
  std::optional<std::int64_t> last_count_;
  std::vector<std::string> batches_;
};

}  // namespace

SearchSummary search_on_cluster(Cluster& cluster, Team& team, Ledger& ledger, Checkpoints& checkpoints,
                                int threads, const std::function<void()>& plant,
                                std::vector<AnySolution>& solutions) {
  return Rank(cluster, team, ledger, checkpoints, threads).run(plant, solutions);
}

}  // namespace bw::tree
