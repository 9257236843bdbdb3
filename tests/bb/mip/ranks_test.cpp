// Whatever happens to one rank, in whatever phase of a solve, all ranks end alike.
#include "bb/search/cluster/ranks.hpp"

#include "branchwork/branchwork.hpp"
#include "market_split.hpp"
#include "scratch_folder.hpp"
#include "thread_ranks.hpp"

namespace bw::testing {
namespace {

struct Part {
  Model model;
  Options options = {.threads = 1};
  Callbacks callbacks = {};
};

constexpr int rank_count = 5;

// Each rank's status, or its error. Then all solve another model, which any stale mail would spoil.
std::vector<std::string> endings(const Model& model, const std::function<void(int rank, Part&)>& prepare) {
  const Model next = market_split(2);
  const double next_optimum = solve(next, {.threads = 1}).objective.value_or(NAN);
  return on_thread_ranks(rank_count, [&](Cluster& cluster) {
    Part part{model};
    part.callbacks.cluster = &cluster;
    prepare(cluster.rank(), part);
    std::string ending;
    try {
      ending = to_string(solve(part.model, part.options, part.callbacks).status);
    } catch (const std::exception& error) {
      ending = error.what();
    }
    EXPECT_NEAR(solve(next, {.threads = 1}, {.cluster = &cluster}).objective.value_or(NAN), next_optimum,
                1e-6);
    return ending;
  });
}

void expect_all(const std::string& ending, const Model& model, const std::function<void(Part&)>& trouble) {
  for (const int culprit : {0, 1, rank_count - 1}) {
    const auto prepare = [&](int rank, Part& part) {
      if (rank == culprit) trouble(part);
    };
    EXPECT_THAT(endings(model, prepare), ::testing::Each(::testing::HasSubstr(ending))) << "rank " << culprit;
  }
}

Model endless_minlp() {
  Model model = market_split(6);
  model.minimize(model.objective() + exp(Variable{0}));
  return model;
}

TEST(Ranks, ABadOptionOrAnotherModelEndsAll) {
  for (const Model& model : {market_split(6), endless_minlp()}) {
    expect_all("option gap", model, [](Part& part) { part.options.gap = -1; });
    expect_all("different models", model, [](Part& part) { part.model.set_bounds({0}, 0, 0); });
  }
}

TEST(Ranks, AFailureBetweenTheRootAndTheTreeEndsAll) {
  expect_all("other options", market_split(6), [](Part& part) { part.options.pool_size = 2; });
}

TEST(Ranks, AStopOrALimitBeforeTheTreeEndsAll) {
  std::stop_source stop;
  stop.request_stop();
  for (const Model& model : {market_split(6), endless_minlp()}) {
    expect_all("interrupted", model, [&](Part& part) { part.callbacks.stop = stop.get_token(); });
    expect_all("time_limit", model, [](Part& part) { part.options.time_limit = 0; });
    expect_all("memory_limit", model, [](Part& part) { part.options.memory_limit = 1; });
  }
}

TEST(Ranks, AnExceptionInTheTreeEndsAll) {
  expect_all("no more", market_split(6), [](Part& part) {
    part.callbacks.on_node = [](const NodeReport&) { throw std::runtime_error("no more"); };
  });
}

TEST(Ranks, AStopOnAnotherRankReachesRankZeroInAnEndlessRoot) {
  std::stop_source stop;
  const auto verdicts = on_thread_ranks(rank_count, [&](Cluster& cluster) {
    tree::Ranks ranks(cluster, 0, {infinity, cluster.rank() == 3 ? stop.get_token() : std::stop_token()});
    return ranks.agree([&] {
      if (ranks.rank() > 0) return ranks.await_hand_out();
      const Limits limits = ranks.limits();
      stop.request_stop();
      while (!limits.reached()) std::this_thread::yield();
      EXPECT_FALSE(ranks.hand_out("a tree"));
      return std::string(to_string(limits.reached().value_or(Status::optimal)));
    });
  });
  EXPECT_THAT(verdicts, ::testing::Each("interrupted"));
}

TEST(Ranks, AllGetTheResultOfRankZeroThoughOneStopsInARelaxationThatIsInfeasible) {
  Model model;
  const Variable x = model.add_integer("x", -9, 9);
  const Variable y = model.add_continuous("y", -9, 9);
  model.add_constraint(exp(x) + exp(y) <= 2);
  model.add_constraint(x + y >= 1);
  const std::vector<std::string> all = endings(model, [](int rank, Part& part) {
    if (rank == 2) part.options.time_limit = 0;
  });
  EXPECT_THAT(all, ::testing::Each(all[0]));
  EXPECT_THAT(all[0], ::testing::AnyOf("infeasible", "time_limit"));
}

TEST(Ranks, ALimitBeforeAResumedTreeKeepsItsCheckpoint) {
  const ScratchFolder folder;
  const std::string file = folder / "checkpoint";
  const Model model = market_split(3);
  const Result first = solve(model, {.threads = 1, .node_limit = 200, .checkpoint = file});
  const auto prepare = [&](int rank, Part& part) {
    part.options.checkpoint = part.options.resume = file;
    if (rank == 1) part.options.time_limit = 0;
  };
  EXPECT_THAT(endings(model, prepare), ::testing::Each("time_limit"));
  EXPECT_GE(solve(model, {.threads = 1, .node_limit = 0, .resume = file}).nodes, first.nodes);
}

}  // namespace
}  // namespace bw::testing
