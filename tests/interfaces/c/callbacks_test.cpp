#include <functional>
#include <thread>

#include "handle.hpp"

using testing::HasSubstr;

namespace {

using Listener = std::function<void(const bw_event&)>;

void listen(const Handle& s, bw_event_kind kind, Listener& listener) {
  const auto call = [](bw_solver* /*solver*/, const bw_event* event, void* data) {
    (*static_cast<Listener*>(data))(*event);
  };
  s.ok(bw_set_callback(s, kind, call, &listener));
}

Handle small_tree(int base = 0) {
  Handle s = two_variables(BW_INTEGER, base);
  for (const char* name : {"presolve", "propagation", "cut_effort"}) s.ok(bw_set_numeric_option(s, name, 0));
  return s;
}

TEST(CCallbacks, EventsDescribeTheSearch) {
  const Handle s = small_tree(1);
  Integers counts(BW_EVENT_BRANCHING + 1);
  std::string log;
  double best = 0;
  Listener watch = [&](const bw_event& event) {
    ++counts[event.kind];
    if (event.kind == BW_EVENT_LOG) log += event.text;
    if (event.kind == BW_EVENT_INCUMBENT) best = 3 * event.values[0] + 4 * event.values[1];
    if (event.kind == BW_EVENT_BRANCHING) s.ok(bw_branch_on(s, event.fractional[event.fractional_count - 1]));
    if (event.kind == BW_EVENT_HEURISTIC) s.ok(bw_propose(s, 2, Reals{1, 1}.data()));
    if (event.kind == BW_EVENT_NODE) {
      EXPECT_EQ(event.variable == 1 || event.variable == 2, event.depth > 0);
    }
  };
  for (int kind = 0; kind <= BW_EVENT_BRANCHING; ++kind) listen(s, kind, watch);
  EXPECT_EQ(s.optimum(), 14);
  EXPECT_EQ(best, 14);
  EXPECT_THAT(log, HasSubstr("Status     optimal"));
  for (int kind = 0; kind <= BW_EVENT_BRANCHING; ++kind)
    EXPECT_TRUE(counts[kind] > 0 || kind == BW_EVENT_BOUND) << kind;
}

TEST(CCallbacks, ALazyRowAlsoRejectsTheLastSolution) {
  const Handle s = two_variables(BW_INTEGER);
  EXPECT_EQ(s.optimum(), 14);
  Listener lazy = [&](const bw_event& event) {
    if (event.values[1] > 1.5) s.ok(bw_add_cut(s, -1e20, 1, 1, Integers{1}.data(), Reals{1}.data()));
  };
  listen(s, BW_EVENT_CANDIDATE, lazy);
  EXPECT_EQ(s.optimum(), 13);
  s.ok(bw_set_callback(s, BW_EVENT_CANDIDATE, nullptr, nullptr));
  EXPECT_EQ(s.optimum(), 14);
}

TEST(CCallbacks, ABadAnswerOrAnExceptionEndsTheSolve) {
  const Handle s = small_tree();
  Listener listener;
  listen(s, BW_EVENT_CANDIDATE, listener);
  listener = [&](const bw_event& /*event*/) { bw_add_cut(s, 0, 1, 1, Integers{7}.data(), Reals{1}.data()); };
  s.fails(bw_solve(s, nullptr), "entry 0 of indices is 7");
  listener = [&](const bw_event& /*event*/) { bw_branch_on(s, 0); };
  s.fails(bw_solve(s, nullptr), "only at a branching event", BW_ERROR_SEQUENCE);
  listener = [](const bw_event& /*event*/) { throw std::bad_alloc(); };
  s.fails(bw_solve(s, nullptr), "out of memory", BW_ERROR_MEMORY);
  listener = [&](const bw_event& /*event*/) {
    s.fails(bw_set_sense(s, BW_MINIMIZE), "busy", BW_ERROR_SEQUENCE);
    s.fails(bw_solve(s, nullptr), "busy", BW_ERROR_SEQUENCE);
  };
  EXPECT_EQ(s.optimum(), 14);
  s.fails(bw_propose(s, 2, Reals{1, 1}.data()), "only at a heuristic event", BW_ERROR_SEQUENCE);
}

TEST(CCallbacks, AnotherThreadStopsOneSolveOnly) {
  const Handle s = small_tree();
  Listener stop = [&](const bw_event& /*event*/) { std::thread(bw_stop, static_cast<bw_solver*>(s)).join(); };
  listen(s, BW_EVENT_LOG, stop);
  EXPECT_EQ(s.solve().status, BW_INTERRUPTED);
  s.ok(bw_set_callback(s, BW_EVENT_LOG, nullptr, nullptr));
  bw_stop(s);
  EXPECT_EQ(s.optimum(), 14);
}

TEST(CCallbacks, SolversOnSeveralThreadsShareNothing) {
  std::vector<std::jthread> threads(4);
  for (int k = 0; k < 4; ++k) {
    threads[k] = std::jthread([k] {
      const Handle s = small_tree(k % 2);
      for (int round = 0; round < 50; ++round) {
        s.ok(bw_set_constant(s, 100 * k + round));
        EXPECT_EQ(s.optimum(), 14 + 100 * k + round);
      }
    });
  }
}

// The squared distance from (3, 3), with the gradient scaled by *data, within a disc.
Handle nearest_in_disc(double* gradient_scale) {
  Handle s;
  s.ok(bw_add_variables(s, 2, nullptr, nullptr, Reals{9, 9}.data(), nullptr));
  s.ok(bw_add_constraints(s, 1, nullptr, Reals{2}.data(), nullptr, nullptr, nullptr));
  const auto distance = [](int n, const double* x, double* value, double* gradient, void* data) -> int {
    *value = std::pow(x[0] - 3, 2) + std::pow(x[1] - 3, 2);
    for (int j = 0; gradient && j < n; ++j) gradient[j] = *static_cast<double*>(data) * 2 * (x[j] - 3);
    return BW_EVALUATION_DONE;
  };
  const auto disc = [](int /*n*/, const double* x, int /*m*/, double* values, int /*count*/,
                       double* /*jacobian*/, void* /*data*/) -> int {
    values[0] = x[0] * x[0] + x[1] * x[1];
    return BW_EVALUATION_DONE;
  };
  s.ok(bw_set_objective_function(s, 0, nullptr, distance, gradient_scale));
  s.ok(bw_set_constraint_function(s, 2, Integers{0, 0}.data(), Integers{0, 1}.data(), disc, nullptr));
  return s;
}

TEST(CFunctions, AnNlpIsSolvedWarmAndThenWithIntegers) {
  double scale = 1;
  const Handle s = nearest_in_disc(&scale);
  const bw_result cold = s.solve();
  EXPECT_EQ(cold.status, BW_LOCALLY_OPTIMAL);
  EXPECT_NEAR(cold.objective, 8, 1e-6);
  const bw_result& warm = s.solve();
  EXPECT_NEAR(warm.constraint_multipliers[0], -2, 1e-5);
  EXPECT_LT(warm.iterations, cold.iterations);

  s.ok(bw_set_constraint_bounds(s, 1, nullptr, nullptr, Reals{6}.data()));
  s.ok(bw_set_types(s, 2, nullptr, Integers{BW_INTEGER, BW_INTEGER}.data()));
  EXPECT_NEAR(s.optimum(BW_LOCALLY_OPTIMAL), 5, 1e-6);
  s.ok(bw_set_option(s, "convex", "true"));
  EXPECT_NEAR(s.optimum(), 5, 1e-6);
}

TEST(CFunctions, MistakesAreNamed) {
  double scale = 2;
  const Handle s = nearest_in_disc(&scale);
  const bw_result& result = s.solve();
  EXPECT_EQ(result.status, BW_DERIVATIVE_ERROR);
  EXPECT_THAT(result.detail, HasSubstr("with respect to x"));
  s.fails(bw_remove_constraints(s, 1, nullptr), "constraint function", BW_ERROR_SEQUENCE);
  s.fails(bw_write_model(s, "unwritten.lp"), "cannot be written");
  const auto seven = [](int /*n*/, const double* /*x*/, double* /*value*/, double* /*gradient*/,
                        void* /*data*/) { return 7; };
  s.ok(bw_set_objective_function(s, 0, nullptr, seven, nullptr));
  s.fails(bw_solve(s, nullptr), "returned is 7");
}

}  // namespace
