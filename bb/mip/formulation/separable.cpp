// A term is t ≥ h (x − centre)²/(2z), with z = 1 if it has no binary. Its tangent where
// (x − centre)/z = p is   h p (x − centre) − h p² z/2 − t ≤ 0.
#include <array>
#include <unordered_set>

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"
#include "bb/mip/constraints/handler.hpp"
#include "bb/mip/formulation/fixed_problem.hpp"
#include "bb/mip/formulation/quadratic.hpp"
#include "core/numerics.hpp"
#include "qp/solve_qp.hpp"

namespace bw::mip {
namespace {

// Below this size a dense QP's nodes are faster than rounds of tangents.
constexpr int smallest_worthwhile = 250;

// A binary below this has switched its term off.
constexpr double least_on = 1e-4;
// From this many violated tangents on, a QP that prices them all is cheaper than the rounds that it saves.
constexpr int fewest_to_price = 50;
// At a fractional point, a tangent is worth its row only if it is violated by this share of the average term.
constexpr double least_violation_share = 1e-4;
// Under a big-M row the ratio is M, and a tangent there would have the entry M². So it is at most this times
// x.
constexpr double most_magnification = 100;
// A QP solve, whose set-up costs as much as the fixed part in iterations, by the size of the problem.
constexpr Work work_of_a_solve_per_entry{500, 5};
constexpr Work work_of_terms{0, 20};

struct Square {
  int variable;
  double curvature;
  double centre = 0;
  int binary = -1;
  int epigraph = -1;
  int on_off_row = -1;

  double value(std::span<const double> x) const {
    return curvature * (x[variable] - centre) * (x[variable] - centre) / 2;
  }

  double violation(double p, std::span<const double> x) const {
    const double z = binary < 0 ? 1 : x[binary];
    return curvature * p * (x[variable] - centre - p * z / 2) - x[epigraph];
  }

  void add_tangent(double p, RowBatch& cuts) const {
    const double slope = curvature * p;
    if (std::abs(slope) < least_rate) return;
    const std::size_t size = binary >= 0 ? 3 : 2;
    const std::array indices = {variable, epigraph, binary};
    const std::array values = {slope, -1.0, -slope * p / 2};
    cuts.coefficients.append_column(std::span(indices).first(size), std::span(values).first(size));
    cuts.lower.push_back(-infinity);
    cuts.upper.push_back(binary >= 0 ? 0 : slope * (centre + p / 2));
  }
};

struct Separable {
  Problem quadratic;
  std::vector<Switch> switches;
  std::vector<Square> squares;
  Options options;
  Limits limits;

  double ratio(const Square& square, std::span<const double> x) const {
    const int j = square.variable;
    if (square.binary < 0) return x[j] - square.centre;
    const double steepest = std::min(quadratic.upper[j], most_magnification * std::max(1.0, x[j]));
    return std::clamp(x[j] / std::max(x[square.binary], value_noise), quadratic.lower[j], steepest);
  }

  // Where a term is switched off, the ratio at which it would run at the other rows' prices.
  double priced_ratio(const Square& square, const Solution& solution) const {
    if (square.binary < 0 || solution.values[square.binary] > least_on) return ratio(square, solution.values);
    const int j = square.variable;
    const std::span<const double> prices = std::span(solution.multipliers).subspan(quadratic.variables());
    double income = -quadratic.cost[j];
    for (int k = quadratic.a.start[j]; k < quadratic.a.start[j + 1]; ++k) {
      if (quadratic.a.index[k] != square.on_off_row)
        income += quadratic.a.value[k] * prices[quadratic.a.index[k]];
    }
    return std::clamp(income / square.curvature, quadratic.lower[j], quadratic.upper[j]);
  }

  void append_epigraph_values(std::vector<double>& x) const {
    x.resize(quadratic.variables());
    for (const Square& square : squares) x.push_back(square.value(x));
  }
};

class Tangents final : public ConstraintHandler {
 public:
  explicit Tangents(std::shared_ptr<const Separable> data) : data_(std::move(data)) {}

  std::unique_ptr<ConstraintHandler> clone() const override { return std::make_unique<Tangents>(data_); }

  void declare(Declaration& declaration) const override {
    for (const Square& square : data_->squares) {
      declaration.involve(square.variable);
      declaration.involve(square.epigraph);
      if (square.binary >= 0) declaration.involve(square.binary);
    }
  }

  void separate(std::span<const double> x, const NodeBounds& /*bounds*/, Findings& findings) override {
    const std::vector<const Square*> violated = find_violated(x, least_violation_share, findings);
    const auto has_binary = [](const Square* square) { return square->binary >= 0; };
    if (std::ranges::count_if(violated, has_binary) < fewest_to_price || !add_priced(x, findings))
      add_tangents_at(x, violated, findings);
  }

  // Tangents at the optimum for these integers make the relaxation exact for them at one stroke.
  void enforce(std::span<const double> x, const NodeBounds& /*bounds*/, Findings& findings) override {
    add_tangents_at(x, find_violated(x, 0, findings), findings);
    const Problem& quadratic = data_->quadratic;
    std::uint64_t hash = 0;
    for (int j = 0; j < quadratic.variables(); ++j) {
      if (quadratic.integer[j]) hash = Random(hash + static_cast<std::uint64_t>(std::llround(x[j]))).bits();
    }
    if (tried_.contains(hash)) return;
    tried_.insert(hash);
    Solution fixed = solve_near(with_integers_fixed(quadratic, data_->switches, x), x, findings);
    if (fixed.status != Status::optimal) return;
    for (const Square& square : data_->squares)
      square.add_tangent(data_->priced_ratio(square, fixed), findings.cuts);
    data_->append_epigraph_values(fixed.values);
    findings.solutions.push_back(std::move(fixed.values));
  }

  std::optional<double> check(std::span<const double> x, double /*objective*/) override {
    return data_->quadratic.objective(x);
  }

 private:
  Solution solve_near(const Problem& problem, std::span<const double> x, Findings& findings) const {
    Solution solution =
        solve_continuous(problem, data_->options, {data_->limits}, x.first(problem.variables()));
    findings.iterations += solution.iterations;
    findings.work +=
        work_of_a_solve_per_entry.of(solution.iterations) * (problem.a.nonzeros() + problem.variables());
    return solution;
  }

  // A relaxed point is a vertex of its tangents, and says little about where the terms should be. So this
  // takes the tangents at the best point for the same binaries, as Benders' method would. False unless
  // they cut off x.
  bool add_priced(std::span<const double> x, Findings& findings) const {
    Problem problem = data_->quadratic;
    for (const Square& square : data_->squares) {
      if (square.binary < 0) continue;
      const double z = x[square.binary] > least_on ? x[square.binary] : 0;
      problem.lower[square.binary] = problem.upper[square.binary] = z;
      if (z > 0) problem.hessian.value[problem.hessian.start[square.variable]] /= z;
    }
    const Solution best = solve_near(problem, x, findings);
    if (best.status != Status::optimal) return false;
    bool cuts_off = false;
    for (const Square& square : data_->squares) {
      const double p = data_->priced_ratio(square, best);
      square.add_tangent(p, findings.cuts);
      cuts_off |= square.violation(p, x) > least_violation;
    }
    return cuts_off;
  }

  void add_tangents_at(std::span<const double> x, std::span<const Square* const> squares,
                       Findings& findings) const {
    for (const Square* square : squares) square->add_tangent(data_->ratio(*square, x), findings.cuts);
  }

  // Leaves out violations below `share` of the average term.
  std::vector<const Square*> find_violated(std::span<const double> x, double share,
                                           Findings& findings) const {
    double total = 0;
    for (const Square& square : data_->squares) total += x[square.epigraph];
    const double threshold = negligible + share * total / static_cast<double>(data_->squares.size());
    std::vector<const Square*> violated;
    for (const Square& square : data_->squares) {
      if (square.violation(data_->ratio(square, x), x) > threshold) violated.push_back(&square);
    }
    findings.work += work_of_terms.of(std::ssize(data_->squares));
    return violated;
  }

  std::shared_ptr<const Separable> data_;
  std::unordered_set<std::uint64_t> tried_;
};

struct OnOff {
  int binary = -1;
  int row = -1;
};

// By variable: a binary whose zero forces it to zero through a row x ≤ u z, if there is one.
std::vector<OnOff> find_on_off_binaries(const Problem& problem) {
  const int n = problem.variables();
  const SparseMatrix by_row = problem.a.transposed();
  std::vector<OnOff> binary_of(n);
  for (int i = 0; i < problem.rows(); ++i) {
    if (by_row.length(i) != 2) continue;
    for (const int k : {0, 1}) {
      const int x = by_row.indices(i)[k];
      const int z = by_row.indices(i)[1 - k];
      const double side = by_row.values(i)[k] > 0 ? problem.upper[n + i] : problem.lower[n + i];
      const bool is_binary = problem.integer[z] && problem.lower[z] == 0 && problem.upper[z] == 1;
      if (is_binary && side == 0 && problem.lower[x] == 0 && !problem.integer[x]) binary_of[x] = {z, i};
    }
  }
  return binary_of;
}

std::vector<Square> find_squares(const Problem& problem, bool perspective) {
  std::vector<Square> squares;
  const std::vector<OnOff> binary_of = find_on_off_binaries(problem);
  for (int j = 0; j < problem.variables(); ++j) {
    if (problem.hessian.length(j) == 0) continue;
    if (problem.hessian.length(j) > 1 || problem.hessian.indices(j)[0] != j) return {};
    Square& square = squares.emplace_back(Square{j, problem.hessian.values(j)[0]});
    if (square.curvature < 0 || problem.lower[j] > problem.upper[j]) return {};
    square.binary = perspective ? binary_of[j].binary : -1;
    square.on_off_row = binary_of[j].row;
    square.epigraph = problem.variables() + static_cast<int>(squares.size()) - 1;
    // Completing the square keeps t small, unless the centre lies far outside the bounds.
    if (square.binary < 0)
      square.centre = std::clamp(-problem.cost[j] / square.curvature, problem.lower[j], problem.upper[j]);
  }
  return squares;
}

}  // namespace

bool linearise_separable_objective(MipTask& task, const Options& options, const Context& context) {
  Problem& problem = task.problem;
  const int n = problem.variables();
  if (options.relaxation != RelaxationKind::automatic) return false;
  std::vector<Square> squares = find_squares(problem, options.perspective);
  const bool has_perspective =
      std::ranges::any_of(squares, [](const Square& square) { return square.binary >= 0; });
  if (squares.empty() || (!has_perspective && n + problem.rows() < smallest_worthwhile)) return false;

  // Tangents at the continuous optimum give the linear problem the same bound.
  const Solution relaxed = solve_continuous(problem, options, context.silent());
  if (relaxed.status != Status::optimal) return false;
  const auto data = std::make_shared<const Separable>(
      Separable{problem, task.switches, std::move(squares), options, context.limits});

  problem.hessian = {};
  problem.lower.insert(problem.lower.begin() + n, data->squares.size(), 0);
  problem.upper.insert(problem.upper.begin() + n, data->squares.size(), infinity);
  task.first_cuts.coefficients.rows = n + static_cast<int>(data->squares.size());
  for (const Square& square : data->squares) {
    problem.cost[square.variable] += square.curvature * square.centre;
    problem.offset -= square.curvature * square.centre * square.centre / 2;
    problem.cost.push_back(1);
    problem.integer.push_back(0);
    problem.a.append_column({}, {});
    square.add_tangent(data->ratio(square, relaxed.values), task.first_cuts);
  }
  if (!task.debug_point.empty()) data->append_epigraph_values(task.debug_point);
  task.handlers.push_back(std::make_shared<Tangents>(data));
  return true;
}

}  // namespace bw::mip
