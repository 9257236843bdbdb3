// Schedules a job shop with a constraint handler for each machine: example_job_shop [--option=value ...]
// Prints: optimal 109,
//
// The model holds only the order within each job. That a machine does one task at a time is left to a
// handler, so there is no binary and no big-M.
#include <algorithm>
#include <branchwork/solve.hpp>
#include <random>

#include "command_line.hpp"

namespace {

struct Task {
  bw::Variable start;
  double length;
};

// The tasks of one machine may not overlap.
class NoOverlap {
 public:
  explicit NoOverlap(std::vector<Task> tasks) : tasks_(std::move(tasks)) {}

  bw::Handler handler() const {
    bw::Handler handler{
        .check = [*this](std::span<const double> x) { return !worst_pair(x); },
        .propagate = [*this](bw::Domains& domains) { propagate(domains); },
        .branch = [*this](std::span<const double> x, const bw::Domains&) { return branch(x); },
    };
    for (const Task& task : tasks_) handler.variables.push_back(task.start);
    return handler;
  }

 private:
  // The two tasks that overlap most, the earlier one first.
  std::optional<std::pair<Task, Task>> worst_pair(std::span<const double> x) const {
    std::optional<std::pair<Task, Task>> worst;
    double largest = 0;
    for (const Task& a : tasks_) {
      for (const Task& b : tasks_) {
        const double delay_of_b = x[a.start.index] + a.length - x[b.start.index];
        const double delay_of_a = x[b.start.index] + b.length - x[a.start.index];
        if (&a == &b || delay_of_b > delay_of_a || delay_of_b <= largest) continue;
        largest = delay_of_b;
        worst = {a, b};
      }
    }
    return worst;
  }

  // If b cannot end before a must start, then a comes first.
  void propagate(bw::Domains& domains) const {
    for (const Task& a : tasks_) {
      for (const Task& b : tasks_) {
        if (&a == &b || domains.lower(b.start) + b.length <= domains.upper(a.start)) continue;
        const std::array because = {a.start, b.start};
        if (!domains.tighten(b.start, domains.lower(a.start) + a.length, bw::infinity, because) ||
            !domains.tighten(a.start, -bw::infinity, domains.upper(b.start) - a.length, because))
          return;
      }
    }
  }

  std::vector<bw::Branch> branch(std::span<const double> x) const {
    const auto pair = worst_pair(x);
    if (!pair) return {};
    const auto& [a, b] = *pair;
    return {{a.start + a.length <= b.start}, {b.start + b.length <= a.start}};
  }

  std::vector<Task> tasks_;
};

}  // namespace

int main(int argc, char** argv) {
  return examples::run(argc, argv, [](const examples::CommandLine& line) {
    constexpr int jobs = 7;
    constexpr int machines = 6;
    constexpr int longest_task = 20;
    std::minstd_rand random(1);  // NOLINT(cert-msc51-cpp): the same shop on every run.

    bw::Model model;
    const bw::Variable end = model.add_integer("end", 0, jobs * machines * longest_task);
    std::vector<std::vector<Task>> on_machine(machines);
    for (int job = 0; job < jobs; ++job) {
      std::vector<int> route;
      for (int machine = 0; machine < machines; ++machine)
        route.insert(route.begin() + static_cast<int>(random() % (machine + 1)), machine);
      bw::Expression ready = 0;
      for (const int machine : route) {
        const Task task{model.add_integer("", 0, bw::infinity),
                        static_cast<double>(1 + random() % longest_task)};
        model.add_constraint(ready <= task.start);
        ready = task.start + task.length;
        on_machine[machine].push_back(task);
      }
      model.add_constraint(ready <= end);
    }
    model.minimize(end);

    bw::Callbacks callbacks{.log = examples::print_line, .concurrent = true};  // The handlers change nothing.
    for (const std::vector<Task>& tasks : on_machine)
      callbacks.handlers.push_back(NoOverlap(tasks).handler());
    const bw::Result result = bw::solve(model, line.options, callbacks);
    std::printf("%s %g, %lld nodes\n", bw::to_string(result.status).data(),
                result.objective.value_or(bw::infinity), static_cast<long long>(result.nodes));
  });
}
