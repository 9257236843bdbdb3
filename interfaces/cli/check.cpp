#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "branchwork/io.hpp"
#include "branchwork/read_model.hpp"
#include "commands.hpp"
#include "outputs.hpp"
#include "process.hpp"

namespace bw::cli {

int check_command(Words words) {
  std::string model_path;
  std::string solution_path;
  double tolerance = 1e-6;
  bool relax = false;
  Arguments arguments("check", "Check a solution against a model. Variables that it leaves out are zero.");
  arguments.add("MODEL", model_path, "The model's file.");
  arguments.add("SOLUTION", solution_path, "The solution's file.");
  arguments.add("--tolerance", tolerance, "The largest violation that passes; 1e-6 by default.");
  arguments.add("--relax", relax, "Ignore integrality.");
  if (!arguments.parse(words)) return 0;
  if (!(tolerance >= 0)) throw Error("--tolerance must be 0 or more");
  check_inputs({model_path, solution_path});

  const Model model = read_model(model_path, print_warning);
  const SolutionFile solution = read_solution(model, solution_path);
  std::vector<double> point(solution.values.size());
  std::ranges::transform(solution.values, point.begin(), [](auto value) { return value.value_or(0); });
  const PointCheck found = check(model, point, relax);

  fmt::print("objective {:.12g}\nviolation {:.3g}{}\n", found.objective, found.violation,
             found.worst.empty() ? "" : ", in " + found.worst);
  const double claimed = solution.objective.value_or(found.objective);
  const bool agrees =
      std::abs(claimed - found.objective) <= tolerance * std::max(1.0, std::abs(found.objective));
  if (!agrees) fmt::print("the file claims the objective {:.12g}\n", claimed);
  const bool holds = agrees && found.violation <= tolerance;
  fmt::print("the solution {}\n", holds ? "holds" : "does not hold");
  return holds ? 0 : 1;
}

}  // namespace bw::cli
