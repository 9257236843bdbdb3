// One call of solve or search as all ranks make it together, from before its first check to its result.
//
// However a rank leaves its part, by a result, a limit or an exception, it tells rank 0 and stays to listen.
// Rank 0 closes the call when its own part ends. Once all have left, and every message has arrived, it sends
// the verdict: its own result, or the first failure. So all ranks end alike, and no mail is left for the next
// call.
//
// As a Cluster it carries the messages of the searches within that call. Only the calling thread may use it.
#pragma once

#include <atomic>
#include <deque>
#include <thread>

#include "branchwork/cluster.hpp"
#include "core/context.hpp"

namespace bw::tree {

class Ranks final : public Cluster {
 public:
  // Ranks whose fingerprints differ fail. `own_limits` are those that this rank was given.
  Ranks(Cluster& transport, std::uint64_t fingerprint, Limits own_limits);

  // Runs this rank's part, and returns what that of rank 0 returned. If any part throws, all ranks throw:
  // that rank its own exception, and the others Error. A part may be unwound once it has become pointless.
  std::string agree(const std::function<std::string()>& part);

  // This rank's limits, which are also reached once another rank has stopped or failed. Any thread may ask
  // them while this object lives, and the calling thread then also fetches the mail.
  Limits limits();

  // Reports a limit that this rank's own limits do not show, such as a stop from a nonlinear function.
  void raise_alarm(Status limit);

  // Before each search, rank 0 hands the others what it starts from. If one of them cannot come, or a limit
  // has been reached, it returns false, and rank 0 goes on alone.
  bool hand_out(std::string_view bytes);
  std::string await_hand_out();

  int rank() const override { return transport_.rank(); }
  int size() const override { return transport_.size(); }
  void send(int to, std::string bytes) override;
  std::optional<Message> receive() override;
  void flush() override { transport_.flush(); }
  bool allows_threads() const override { return transport_.allows_threads(); }

 private:
  enum class Notice : char {
    search,   // Any message of a search.
    ready,    // To rank 0: the sender awaits a hand-out.
    alarm,    // To rank 0: it has reached a limit.
    left,     // To rank 0: its part has ended.
    dropped,  // To rank 0: since then it has had one more message of a search.
    close,    // Down the tree: the part of rank 0 has ended.
    verdict,  // Down the tree: the last message.
  };

  template <class... Values>
  void notify(int to, Notice notice, const Values&... values);
  bool read_one();
  void note(int from, Notice notice, std::string_view body);
  void note_failure(std::string text);
  void wait_until(const std::function<bool()>& done);
  void raise_alarm_if_due();
  void close_and_judge(std::string_view result);
  void leave_and_listen();

  Cluster& transport_;
  const std::uint64_t fingerprint_;
  const Limits own_limits_;
  const std::thread::id caller_ = std::this_thread::get_id();

  std::deque<Message> search_mail_;
  std::int64_t in_flight_ = 0;  // Of searches: sent less received, here and on the ranks that have told us.
  std::atomic<std::optional<Status>> stopped_elsewhere_ = {};
  double next_look_ = 0;
  std::string failure_;
  std::optional<std::string> verdict_;
  bool alarm_raised_ = false;
  bool closed_ = false;

  // Rank 0 only.
  int ready_ = 0;
  int left_ = 0;
  bool alone_ = false;
};

}  // namespace bw::tree
