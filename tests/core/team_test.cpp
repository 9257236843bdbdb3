#include "core/parallel/team.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <thread>

#include "core/watch.hpp"
#include "many_threads.hpp"

namespace bw {
namespace {

TEST(Team, RunsNestedLoopsOnceEach) {
  const ManyThreads permit;
  for (const int threads : {1, 4}) {
    std::vector<std::atomic<int>> calls(400);
    with_team(threads, [&](const Team& team) {
      team.for_each(20, [&](int i) { team.for_each(20, [&](int j) { ++calls[20 * i + j]; }); });
    });
    for (const std::atomic<int>& count : calls) ASSERT_EQ(count, 1);
  }
}

TEST(Team, OfOneStaysOnItsThread) {
  const std::thread::id caller = std::this_thread::get_id();
  with_team(1, [&](const Team& team) {
    team.for_each(50, [&](int) { EXPECT_EQ(std::this_thread::get_id(), caller); });
  });
}

TEST(Team, PassesOnAnExceptionAndGoesOn) {
  const ManyThreads permit;
  with_team(3, [](const Team& team) {
    Forks forks(team);
    forks.fork([] { throw Error("lost"); });
    EXPECT_THROW(forks.join(), Error);
    bool ran = false;
    forks.fork([&] { ran = true; });
    forks.join();
    EXPECT_TRUE(ran);
  });
}

TEST(Watch, NamesItsPhaseOnlyAfterASilence) {
  std::vector<std::string> lines;
  const Context context{{}, {[&](std::string_view line) { lines.emplace_back(line); }, 1}};
  Watch patient(context);
  EXPECT_FALSE(patient.reached());
  EXPECT_TRUE(lines.empty());
  Watch eager(context, 0);
  eager.enter("ordering");
  EXPECT_FALSE(eager.reached());
  EXPECT_EQ(lines, std::vector<std::string>{"Still ordering"});
}

}  // namespace
}  // namespace bw
