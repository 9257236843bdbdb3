#include "bb/search/cluster/ranks.hpp"

#include <utility>

#include "bb/search/cluster/post.hpp"

namespace bw::tree {
namespace {

constexpr double seconds_between_fetches = 1e-3;
// A waiting rank sleeps ever longer, so that it answers soon and yet leaves its core to others in a long
// wait.
constexpr std::chrono::microseconds shortest_pause(20);
constexpr std::chrono::microseconds longest_pause(2000);

// Unwinds a part that waits for a rank which has left.
struct Deserted {};

}  // namespace

Ranks::Ranks(Cluster& transport, std::uint64_t fingerprint, Limits own_limits)
    : transport_(transport), fingerprint_(fingerprint), own_limits_(std::move(own_limits)) {}

// The notice is the last byte, where it is cheap to add and to remove.
template <class... Values>
void Ranks::notify(int to, Notice notice, const Values&... values) {
  ByteWriter out;
  out.write(values..., notice);
  transport_.send(to, std::move(out).bytes());
}

void Ranks::send(int to, std::string bytes) {
  bytes.push_back(static_cast<char>(Notice::search));
  transport_.send(to, std::move(bytes));
  ++in_flight_;
}

std::optional<Cluster::Message> Ranks::receive() {
  raise_alarm_if_due();  // The search reports it too, but rank 0 would hear that only after its present node.
  while (search_mail_.empty() && read_one()) {
  }
  if (search_mail_.empty()) {
    if (closed_ || left_ > 0) throw Deserted();
    return std::nullopt;
  }
  Message message = std::move(search_mail_.front());
  search_mail_.pop_front();
  return message;
}

// Returns whether there was a message.
bool Ranks::read_one() {
  std::optional<Message> message = transport_.receive();
  if (!message) return false;
  if (message->bytes.empty()) throw Error("a message between ranks is empty");
  const auto notice = static_cast<Notice>(message->bytes.back());
  message->bytes.pop_back();
  if (notice == Notice::search) {
    --in_flight_;
    search_mail_.push_back(std::move(*message));
  } else {
    note(message->from, notice, message->bytes);
  }
  return true;
}

void Ranks::note(int from, Notice notice, std::string_view body) {
  ByteReader in(body);
  const auto stop_as = [&](Status status) {
    if (!stopped_elsewhere_.load()) stopped_elsewhere_ = status;
  };
  if ((notice == Notice::ready || notice == Notice::left) && in.take<std::uint64_t>() != fingerprint_)
    note_failure(
        fmt::format("the ranks were given different models: that of rank {} is not that of rank 0", from));
  switch (notice) {
    case Notice::ready:
      ++ready_;
      break;
    case Notice::alarm:
      stop_as(in.take<Status>());
      break;
    case Notice::left:
      ++left_;
      in_flight_ += in.take<std::int64_t>();
      note_failure(in.take<std::string>());
      break;
    case Notice::dropped:
      --in_flight_;
      break;
    case Notice::close:
      closed_ = true;
      break;
    case Notice::verdict:
      verdict_ = body;
      break;
    case Notice::search:
      break;
  }
  if (closed_ || !failure_.empty()) stop_as(Status::interrupted);
}

void Ranks::note_failure(std::string text) {
  if (failure_.empty()) failure_ = std::move(text);
}

void Ranks::wait_until(const std::function<bool()>& done) {
  for (std::chrono::microseconds pause = shortest_pause; !done();) {
    if (read_one()) continue;
    std::this_thread::sleep_for(pause);
    pause = std::min(2 * pause, longest_pause);
  }
}

Limits Ranks::limits() {
  return own_limits_.with([this] {
    if (std::this_thread::get_id() == caller_ && own_limits_.elapsed() >= next_look_) {
      next_look_ = own_limits_.elapsed() + seconds_between_fetches;
      while (read_one()) {
      }
    }
    return stopped_elsewhere_.load();
  });
}

void Ranks::raise_alarm(Status limit) {
  if (rank() == 0 || alarm_raised_) return;
  alarm_raised_ = true;
  notify(0, Notice::alarm, limit);
}

void Ranks::raise_alarm_if_due() {
  if (const std::optional<Status> reached = own_limits_.reached()) raise_alarm(*reached);
}

// A rank that has reached a limit may have formulated the model otherwise, so none of them may have.
bool Ranks::hand_out(std::string_view bytes) {
  const auto is_off = [&] {
    return alone_ || left_ > 0 || stopped_elsewhere_.load() || own_limits_.reached();
  };
  wait_until([&] { return ready_ == size() - 1 || is_off(); });
  alone_ = is_off();
  if (alone_) return false;
  ready_ = 0;
  for (const int child : children_of(*this)) send(child, std::string(bytes));
  flush();
  return true;
}

std::string Ranks::await_hand_out() {
  raise_alarm_if_due();
  notify(0, Notice::ready, fingerprint_);
  wait_until([&] {
    raise_alarm_if_due();
    return closed_ || !search_mail_.empty();
  });
  std::string bytes = receive().value().bytes;
  for (const int child : children_of(*this)) send(child, bytes);
  flush();
  return bytes;
}

std::string Ranks::agree(const std::function<std::string()>& part) {
  std::string result;
  std::exception_ptr error;
  try {
    result = part();
  } catch (const Deserted&) {
    if (rank() == 0) note_failure("a rank left in the middle of the search");
  } catch (const std::exception& thrown) {
    error = std::current_exception();
    note_failure(fmt::format("rank {}: {}", rank(), thrown.what()));
  } catch (...) {
    error = std::current_exception();
    note_failure(fmt::format("rank {}: an unknown exception", rank()));
  }
  if (rank() == 0) {
    close_and_judge(result);
  } else {
    leave_and_listen();
  }
  const std::string verdict = std::move(verdict_).value();
  for (const int child : children_of(*this))
    transport_.send(child, verdict + static_cast<char>(Notice::verdict));
  flush();

  if (error) std::rethrow_exception(error);
  ByteReader in(verdict);
  if (const auto failure = in.take<std::string>(); !failure.empty()) throw Error(failure);
  return in.take<std::string>();
}

void Ranks::close_and_judge(std::string_view result) {
  for (const int child : children_of(*this)) notify(child, Notice::close);
  wait_until([&] { return left_ == size() - 1 && in_flight_ == 0; });
  ByteWriter out;
  out.write(failure_, result);
  verdict_ = std::move(out).bytes();
}

// The close is passed on only now, so that it cannot overtake the last order of a search.
void Ranks::leave_and_listen() {
  raise_alarm_if_due();
  notify(0, Notice::left, fingerprint_, in_flight_, failure_);
  search_mail_.clear();
  const auto drop_search_mail = [&] {
    for (; !search_mail_.empty(); search_mail_.pop_front()) notify(0, Notice::dropped);
  };
  wait_until([&] {
    drop_search_mail();
    return closed_;
  });
  for (const int child : children_of(*this)) notify(child, Notice::close);
  wait_until([&] {
    drop_search_mail();
    return verdict_.has_value();
  });
}

}  // namespace bw::tree
