// Packs a knapsack: example_knapsack [--option=value ...]
// Prints: optimal 21629,
#include "knapsack.hpp"

#include "command_line.hpp"

int main(int argc, char** argv) {
  return examples::run(argc, argv, [](const examples::CommandLine& line) {
    const examples::Knapsack knapsack = examples::correlated_knapsack(70);
    bw::SearchSetup<examples::Knapsack> setup;
    setup.log = examples::print_line;
    setup.step = 1;
    const auto result = bw::search(knapsack, line.options, setup);
    examples::print_result(result);
    if (!result.solution) return;
    for (std::size_t k = 0; k < knapsack.items.size(); ++k)
      std::putchar(result.solution->test(k) ? '1' : '0');
    std::putchar('\n');
  });
}
