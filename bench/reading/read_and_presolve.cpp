// read_and_presolve SHAPE NONZEROS FILE   writes a model of that shape as MPS or LP
// read_and_presolve FILE lp|mip           reads and presolves it, and prints the CPU seconds and the peak
// memory
#include <fmt/core.h>
#include <sys/resource.h>

#include <cmath>
#include <cstdio>
#include <ctime>

#include "branchwork/io.hpp"
#include "branchwork/options.hpp"
#include "core/io/formats.hpp"
#include "core/numerics.hpp"
#include "lp/presolve/presolve.hpp"

namespace bw {
namespace {

Model with_variables(int count, double upper, Random& random) {
  Model model;
  Expression cost;
  for (int j = 0; j < count; ++j)
    cost.linear.push_back({model.add_integer("", 0, upper).index, 1.0 + random.below(999)});
  model.minimize(std::move(cost));
  return model;
}

// Set covering with 20 entries in a row, anywhere: nothing is near anything in memory.
Model scattered(int nonzeros, Random& random) {
  const int n = nonzeros / 10;
  Model model = with_variables(n, 1, random);
  for (int i = 0; i < nonzeros / 20; ++i) {
    Constraint row{.lower = 1};
    for (int k = 0; k < 20; ++k) row.body.linear.push_back({random.below(n), 1});
    model.add_constraint(std::move(row));
  }
  return model;
}

// A staircase of periods, each of 100 rows that use its own variables and the next period's.
Model staircase(int nonzeros, Random& random) {
  const int m = nonzeros / 10;
  Model model = with_variables(m + 200, 50, random);
  for (int i = 0; i < m; ++i) {
    Constraint row{.lower = 1.0 + random.below(300)};
    for (int k = 0; k < 10; ++k)
      row.body.linear.push_back({i / 100 * 100 + random.below(200), 1 + random.below(800) / 8.0});
    model.add_constraint(std::move(row));
  }
  return model;
}

// Transportation: two entries in a column, and rows that grow with the model.
Model transport(int nonzeros, Random& random) {
  const int side = static_cast<int>(std::sqrt(nonzeros / 2));
  Model model = with_variables(side * side, infinity, random);
  for (int i = 0; i < side; ++i) {
    Constraint supply{.upper = 100.0 + random.below(100)};
    Constraint demand{.lower = 1.0 + random.below(100)};
    for (int k = 0; k < side; ++k) {
      supply.body.linear.push_back({i * side + k, 1});
      demand.body.linear.push_back({k * side + i, 1});
    }
    model.add_constraint(std::move(supply));
    model.add_constraint(std::move(demand));
  }
  return model;
}

// Fifty dense knapsack rows.
Model knapsacks(int nonzeros, Random& random) {
  const int n = nonzeros / 50;
  Model model = with_variables(n, 1, random);
  for (int i = 0; i < 50; ++i) {
    Constraint row{.lower = 100.0 * n};
    for (int j = 0; j < n; ++j) row.body.linear.push_back({j, 1.0 + random.below(999)});
    model.add_constraint(std::move(row));
  }
  return model;
}

// A chain of equations that presolve removes, each link with a row of its own.
Model chain(int nonzeros, Random& random) {
  const int links = nonzeros / 6;
  Model model = with_variables(2 * links + 2, 1000, random);
  for (int k = 0; k < links; ++k) {
    const auto x = [&](int offset) { return Variable{2 * k + offset}; };
    model.add_constraint(x(0) - x(1) == random.below(3));
    model.add_constraint(2 * x(0) + 3 * x(1) + x(2) + 7 * x(3) >= 20 + random.below(500));
  }
  return model;
}

Model generate(std::string_view shape, int nonzeros) {
  Random random(1);
  if (shape == "scattered") return scattered(nonzeros, random);
  if (shape == "staircase") return staircase(nonzeros, random);
  if (shape == "transport") return transport(nonzeros, random);
  if (shape == "knapsacks") return knapsacks(nonzeros, random);
  if (shape == "chain") return chain(nonzeros, random);
  throw Error(fmt::format("there is no shape {}", shape));
}

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

void measure(const std::string& path, bool integers) {
  const Model model = io::read_mps_or_lp(path);
  const double reading = cpu_seconds();
  const Presolved presolved = presolve(to_problem(model), {}, {.integers = integers}, {});
  const double both = cpu_seconds();
  rusage usage = {};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print("{} {} {}\n", reading, both - reading, usage.ru_maxrss / 1024);
  for (const TechniqueStatistics& step : presolved.statistics)
    fmt::print(stderr, "{:24}{:6} calls {:9} changes {:7.3f} s\n", step.name, step.calls, step.effect,
               step.seconds);
}

}  // namespace
}  // namespace bw

int main(int argc, char** argv) try {
  if (argc == 4) {
    bw::write_model(bw::generate(argv[1], std::stoi(argv[2])), argv[3]);
  } else if (argc == 3) {
    bw::measure(argv[1], std::string_view(argv[2]) == "mip");
  } else {
    throw bw::Error("usage: read_and_presolve SHAPE NONZEROS FILE, or read_and_presolve FILE lp|mip");
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
