// A model of the campaign in two parts. The plain part has small whole numbers, so that a naive method
// solves it reliably. The disguise (scales, big-M rows, the sense) makes it hard and keeps its optimum.
#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "branchwork/model.hpp"
#include "branchwork/options.hpp"

namespace bw::stress {

using Vector = std::vector<double>;

// minimise offset + cᵀx + ½ xᵀHx, with H positive semidefinite.
struct Draft {
  struct Column {
    double lower = 0;
    double upper = infinity;
    double cost = 0;
    VariableType type = VariableType::continuous;
    double planted = 0;  // A point that is often feasible.

    double unit = 1;       // The solver sees x / unit.
    double concavity = 0;  // For a binary: the solver also sees concavity · (x − x²), which is zero.
    std::optional<double> start = {};

    bool is_whole() const { return type == VariableType::integer || type == VariableType::semi_integer; }
    bool is_semi() const { return type >= VariableType::semi_continuous; }
  };
  struct Row {
    Vector a;
    double lower = -infinity;
    double upper = infinity;
    int when = -1;  // If not negative, the row holds only where this binary is zero.

    double scale = 1;
    double big_m = 0;  // If positive, the condition is written with this coefficient.
  };
  struct Set {
    int order = 1;
    std::vector<int> members;
  };

  std::string family;
  std::vector<Column> columns;
  std::vector<Row> rows;
  std::vector<Vector> hessian;
  std::vector<Set> sets;
  double offset = 0;
  bool planted_is_optimal = false;  // For models that are too large for the reference.

  double weight = 1;  // Multiplies the objective; the model is maximised if it is negative.
  std::vector<std::pair<std::string, std::string>> settings;

  int size() const { return static_cast<int>(columns.size()); }
  int add(const Column& column);
  // Adds ½ (fᵀx)² to the objective.
  void add_square(const Vector& f);
  // Puts a value in the place of a variable that no condition or set names.
  void remove(int j, double value);

  double objective(std::span<const double> x) const;
  bool is_quadratic() const;
  bool has_disjunctions() const;

  Model model() const;
  Options options() const;
};

double dot(std::span<const double> a, std::span<const double> b);

// The model that belongs to a seed, with its disguise and its options.
Draft draw(std::uint64_t seed);

}  // namespace bw::stress
