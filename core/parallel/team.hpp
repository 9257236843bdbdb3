// Parallel loops and forks for the numerical layers.
#pragma once

#include <functional>
#include <memory>

namespace bw {

// The threads at the disposal of one computation. A thread that waits for the team's tasks helps with any
// of them, however they nest, and with no others. So hold no lock while waiting.
class Team {
 public:
  Team() = default;  // The calling thread alone. It never touches TBB.

  int size() const { return size_; }
  // Runs task(0), ..., task(count − 1), starting them in that order, and passes on an exception.
  void for_each(int count, const std::function<void(int)>& task) const;

 private:
  friend void with_team(int threads, const std::function<void(const Team&)>& body);
  explicit Team(int size) : size_(size) {}

  int size_ = 1;
};

// Calls `body` on this thread with the team that the option `threads` asks for; see with_threads.
void with_team(int threads, const std::function<void(const Team&)>& body);

// Tasks that run beside the thread that forks them. It needs a team of several.
class Forks {
 public:
  explicit Forks(const Team& team);
  Forks(const Forks&) = delete;
  Forks& operator=(const Forks&) = delete;
  ~Forks();  // Waits, and drops any exception.

  void fork(std::function<void()> task);
  // Waits for all, runs those that no thread has taken up, and passes on the first exception.
  void join();

 private:
  struct Group;
  std::unique_ptr<Group> group_;
};

}  // namespace bw
