// Each limit returns the best point so far and a valid bound.
#include <gmock/gmock.h>

#include "bb/mip/random_models.hpp"

namespace bw::testing {
namespace {

class Limit : public ::testing::Test {
 protected:
  // A maximisation that needs a tree.
  static Model model() { return random_model(Shape::knapsack, 3, 60); }
  static Options plain() {
    return {.threads = 1, .presolve = false, .branching = Branching::most_fractional, .cut_effort = 0};
  }

  Result expect_stop(const Options& options, Status status, const Callbacks& callbacks = {}) const {
    Result result = solve(model(), options, callbacks);
    EXPECT_EQ(to_string(result.status), to_string(status));
    EXPECT_GE(result.bound.value_or(infinity), optimum_);
    EXPECT_LE(result.objective.value_or(-infinity), optimum_);
    EXPECT_LE(result.objective ? check(model(), values_of(result)).violation : 0, 1e-9);
    return result;
  }

  double optimum_ = solve(model()).objective.value();
};

TEST_F(Limit, Nodes) {
  Options options = plain();
  for (const int limit : {0, 1, 5}) {
    options.node_limit = limit;
    const Result result = expect_stop(options, Status::node_limit);
    EXPECT_EQ(result.nodes, limit);
    EXPECT_EQ(result.bound.has_value(), limit > 0);
  }
}

TEST_F(Limit, Depth) {
  Options options = plain();
  options.depth_limit = 2;
  expect_stop(options, Status::depth_limit,
              {.on_node = [](const NodeReport& node) { EXPECT_LE(node.depth, 2); }});
}

TEST_F(Limit, IterationsAndWork) {
  Options options = plain();
  options.iteration_limit = 40;
  expect_stop(options, Status::iteration_limit);
  options = plain();
  options.node_iteration_limit = 1;
  expect_stop(options, Status::iteration_limit);
  options = plain();
  options.work_limit = 1000;
  expect_stop(options, Status::work_limit);
}

TEST_F(Limit, Time) {
  Options options = plain();
  options.time_limit = 0;
  expect_stop(options, Status::time_limit);
}

TEST_F(Limit, WithoutTimeTheRootIsSetUpOnlyForAStart) {
  Options options = plain();
  options.time_limit = 0;
  EXPECT_THAT(solve(model(), options).statistics, ::testing::IsEmpty());
  Model started = model();
  const std::vector<double> best = values_of(solve(started, plain()));
  for (int j = 0; j < std::ssize(best); ++j) started.set_start({j}, best[j]);
  EXPECT_EQ(solve(started, options).objective, optimum_);
}

TEST_F(Limit, Solutions) {
  for (const double effort : {0, 1}) {
    Options options = plain();
    options.heuristic_effort = effort;
    options.solution_limit = 1;
    int seen = 0;
    EXPECT_TRUE(
        expect_stop(options, Status::solution_limit, {.on_incumbent = [&](const PointView&) { ++seen; }})
            .objective);
    EXPECT_EQ(seen, 1);
  }
}

TEST_F(Limit, StopToken) {
  std::stop_source source;
  const Callbacks callbacks{.stop = source.get_token(),
                            .on_node = [&](const NodeReport&) { source.request_stop(); }};
  EXPECT_TRUE(expect_stop(plain(), Status::interrupted, callbacks).objective);
}

TEST_F(Limit, CutoffIsInTheModelsSense) {
  Options options = plain();
  options.cutoff = optimum_ + 0.5;
  EXPECT_FALSE(expect_stop(options, Status::cutoff).objective);
  options.cutoff = optimum_ - 0.5;
  EXPECT_EQ(expect_stop(options, Status::optimal).objective, optimum_);
}

TEST_F(Limit, GapShortensTheSearch) {
  Options options = plain();
  const std::int64_t all_nodes = solve(model(), options).nodes;
  options.gap = 0.05;
  const Result result = expect_stop(options, Status::optimal);
  EXPECT_LE(result.gap.value(), 0.05 + 1e-12);
  EXPECT_LT(result.nodes, all_nodes);
}

}  // namespace
}  // namespace bw::testing
