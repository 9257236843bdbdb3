// Tells the user what happens in a search: log lines, incumbents and the bound.
//
// News arises under the scheduler's or the ledger's lock, where the user's code must not run: it may be slow,
// wait for TBB tasks or for a lock of its own. So news is only noted there, and announced once those locks
// are released. Every method is thread-safe.
#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <variant>

#include "branchwork/search_engine.hpp"

namespace bw::tree {

class Herald {
 public:
  Herald(detail::Tree& tree, const SearchControls& controls, int threads)
      : tree_(tree), controls_(controls), threads_(threads) {}

  // These call nothing of the user's.
  void note_line(std::string_view line);
  void note_incumbent(const detail::AnySolution& solution);
  void note_bound(double bound);  // It replaces one that has not been announced.
  bool has_news() const { return has_news_.load(std::memory_order_relaxed); }

  // For the rest, the caller may hold no lock of the search's. They run the user's code on one thread at a
  // time.

  void announce();
  void announce_unless_busy();  // If another thread is in the user's code, the news waits for the next call.
  void exclusively(const std::function<void()>& action);  // After the news.

 private:
  using Item = std::variant<std::string, detail::AnySolution>;

  void note(Item item);
  void tell_news();

  detail::Tree& tree_;
  const SearchControls& controls_;
  const int threads_;

  std::mutex speaking_;
  std::mutex news_mutex_;
  std::vector<Item> items_;
  std::optional<double> bound_;
  std::atomic<bool> has_news_ = false;
};

}  // namespace bw::tree
