#include <algorithm>
#include <numeric>

#include "stress/linear/generators.hpp"

namespace bw::stress {

// Jobs go to machines or stay undone at a huge price, and so does overtime. Each machine's load may cost its
// square. The optimum comes from trying every assignment.
Planted draw_penalties(Dice& dice) {
  const int jobs = dice.between(3, 6);
  const int machines = dice.between(2, 3);
  const double undone_price = power_of_ten(dice, 8, 16);
  const double overtime_price = undone_price / dice.pick({1, 100, 10000});
  const double curvature = dice.chance(0.25) ? 1e-4 * dice.between(1, 9) : 0;
  std::vector<int> length(jobs);
  for (int& tenths : length) tenths = dice.between(10, 99);
  // A load may equal it, though as doubles its parts need not add up to it.
  const int capacity =
      dice.chance(0.3) ? length[0] + length[1] + length[2]
                       : std::reduce(length.begin(), length.end()) * dice.between(95, 150) / (100 * machines);

  Planted planted{.options = draw_proof_options(dice), .optimum = infinity};
  Model& model = planted.model;
  Expression objective;
  std::vector<Expression> loads(machines);
  std::vector<Vector> prices(jobs);
  for (int job = 0; job < jobs; ++job) {
    Expression done = model.add_continuous("");
    objective += undone_price * done;
    for (int machine = 0; machine < machines; ++machine) {
      const Variable x = model.add_binary("");
      prices[job].push_back(dice.between(1, 2000) / 1000.0);
      objective += prices[job].back() * x;
      done += x;
      loads[machine] += length[job] / 10.0 * x;
    }
    model.add_constraint(done == 1);
  }
  for (const Expression& load : loads) {
    const Variable overtime = model.add_continuous("");
    model.add_constraint(load - overtime <= capacity / 10.0);
    objective += overtime_price * overtime;
    if (curvature > 0) objective += curvature * load * load;
  }
  model.minimize(objective);

  // A digit for each job: its machine, or `machines` if it stays undone.
  const int choices = machines + 1;
  for (int code = 0; code < std::pow(choices, jobs); ++code) {
    std::vector<int> load(machines);
    double value = 0;
    for (int job = 0, rest = code; job < jobs; ++job, rest /= choices) {
      const int machine = rest % choices;
      value += machine == machines ? undone_price : prices[job][machine];
      if (machine < machines) load[machine] += length[job];
    }
    for (const int tenths : load)
      value += overtime_price * std::max(0, tenths - capacity) / 10 + curvature * tenths * tenths / 100;
    planted.optimum = std::min(planted.optimum, value);
  }
  return planted;
}

// An assignment problem in which a huge cost stands for "forbidden". Its relaxation has whole vertices, so
// the variables may as well be continuous. The optimum comes from trying every permutation.
Planted draw_forbidden_pairs(Dice& dice) {
  const int size = dice.between(3, 7);
  const double forbidden = power_of_ten(dice, 9, 16);
  const double share = dice.pick({0.1, 0.3, 0.6});
  const VariableType type = dice.chance(0.6) ? VariableType::integer : VariableType::continuous;
  const double upper = dice.pick({1.0, infinity});
  Planted planted{.options = draw_proof_options(dice), .optimum = infinity};
  Model& model = planted.model;
  Expression objective;
  std::vector<Expression> lines(2 * static_cast<std::size_t>(size));
  Vector cost;
  for (int k = 0; k < size * size; ++k) {
    const Variable x = model.add_variable({"", 0, upper, type});
    cost.push_back(dice.chance(share) ? forbidden : dice.between(1, 9999) / 100.0);
    objective += cost.back() * x;
    lines[k / size] += x;
    lines[size + k % size] += x;
  }
  for (const Expression& line : lines) model.add_constraint(line == 1);
  model.minimize(objective);

  std::vector<int> column(size);
  std::iota(column.begin(), column.end(), 0);
  do {
    double value = 0;
    for (int row = 0; row < size; ++row) value += cost[row * size + column[row]];
    planted.optimum = std::min(planted.optimum, value);
  } while (std::ranges::next_permutation(column).found);
  return planted;
}

}  // namespace bw::stress
