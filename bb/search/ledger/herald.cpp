#include "bb/search/ledger/herald.hpp"

#include <utility>

#include "core/parallel/threads.hpp"

namespace bw::tree {

void Herald::note_line(std::string_view line) { note(std::string(line)); }

void Herald::note_incumbent(const detail::AnySolution& solution) { note(solution); }

void Herald::note(Item item) {
  const std::scoped_lock lock(news_mutex_);
  items_.push_back(std::move(item));
  has_news_ = true;
}

void Herald::note_bound(double bound) {
  const std::scoped_lock lock(news_mutex_);
  bound_ = bound;
  has_news_ = true;
}

void Herald::announce() {
  if (has_news()) exclusively([] {});
}

void Herald::announce_unless_busy() {
  if (!has_news()) return;
  const std::unique_lock lock(speaking_, std::try_to_lock);
  if (lock) run_isolated(threads_, [&] { tell_news(); });
}

void Herald::exclusively(const std::function<void()>& action) {
  const std::scoped_lock lock(speaking_);
  run_isolated(threads_, [&] {
    tell_news();
    action();
  });
}

void Herald::tell_news() {
  if (!has_news()) return;
  std::unique_lock lock(news_mutex_);
  const std::vector<Item> items = std::exchange(items_, {});
  const std::optional<double> bound = std::exchange(bound_, std::nullopt);
  has_news_ = false;
  lock.unlock();
  for (const Item& item : items) {
    if (const auto* line = std::get_if<std::string>(&item)) {
      controls_.log(*line);
    } else {
      tree_.on_incumbent(std::get<detail::AnySolution>(item));
    }
  }
  if (bound) controls_.on_bound(*bound);
}

}  // namespace bw::tree
