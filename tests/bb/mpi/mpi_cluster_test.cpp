// Runs on two ranks, at the lowest thread level.
#include <gtest/gtest.h>

#include <branchwork/mpi.hpp>
#include <branchwork/solve.hpp>
#include <future>

#include "market_split.hpp"

namespace bw::testing {
namespace {

bool is_single_threaded() {
  int level = 0;
  MPI_Query_thread(&level);
  return level == MPI_THREAD_SINGLE;
}

TEST(MpiCluster, LongMessagesArriveWholeAndInOrder) {
  MpiCluster cluster(MPI_COMM_WORLD);
  std::vector<std::string> messages;
  for (const std::size_t size : {(1 << 25) + 5, 0, 1 << 24, 3}) {
    std::string& bytes = messages.emplace_back(size, '\0');
    for (std::size_t k = 0; k < size; k += 4099) bytes[k] = static_cast<char>(k % 251);
  }
  for (const std::string& bytes : messages) cluster.send(1 - cluster.rank(), bytes);
  for (std::size_t next = 0; next < messages.size();) {
    const std::optional<Cluster::Message> message = cluster.receive();
    if (!message) continue;
    EXPECT_TRUE(message->bytes == messages[next]) << next;
    ++next;
  }
  cluster.flush();
}

TEST(MpiCluster, KeepsToTheThreadLevel) {
  if (!is_single_threaded()) GTEST_SKIP() << "this MPI gave a higher level than was asked for";
  MpiCluster cluster(MPI_COMM_WORLD);
  EXPECT_EQ(solve(market_split(3), {.threads = 2}, {.cluster = &cluster}).threads, cluster.size());
  EXPECT_THROW(std::async(std::launch::async, [&] { cluster.receive(); }).get(), Error);
}

TEST(MpiCluster, ASendOutlivesTheClusterThatMadeIt) {
  const std::string bytes(1 << 22, 'x');
  std::optional<MpiCluster> cluster(MPI_COMM_WORLD);
  if (cluster->rank() == 0) {
    cluster->send(1, bytes);
    cluster.reset();
  }
  MPI_Barrier(MPI_COMM_WORLD);
  std::optional<Cluster::Message> message;
  while (cluster && !message) message = cluster->receive();
  EXPECT_TRUE(!message || message->bytes == bytes);
  cluster.reset();
  MPI_Barrier(MPI_COMM_WORLD);
}

}  // namespace
}  // namespace bw::testing

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SINGLE, &provided);
  testing::InitGoogleTest(&argc, argv);
  const int status = RUN_ALL_TESTS();
  MPI_Finalize();
  return status;
}
