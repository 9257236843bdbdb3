// The way back from a presolved problem: a stack of records, undone from the top. Each turns a point of
// the problem after its reduction into one of the problem before it, with the same objective; and an
// optimal basis with its multipliers into another such.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "core/problem.hpp"

namespace bw {

// Plain data. Any number of threads may use one at once.
class Postsolve {
 public:
  // The numbers are stored in files and never change. Indices are those of the original problem.
  enum class Tag : std::uint8_t {
    // numbers: value, cost. terms: the column; more terms: its Hessian column.
    fixed_column = 1,
    // numbers: pivot, right-hand side, cost. terms: the rest of the row; more terms: of the column.
    substituted_column = 2,
    // numbers: entry, cost, the column's bounds, the row's bounds. terms: the rest of the row.
    slack_column = 3,
    // The row, with the bounds of `other` if any, has tightened the column's bounds.
    // numbers: the column's entry, the other's entry, the column's old bounds.
    transferred_bounds = 4,
    // numbers: +1 if the row is forced to its lower bound, −1 if to its upper. terms: the row.
    forcing_row = 5,
    // Row `other` is a multiple of the row. numbers: the factor, whether it gave the lower bound, the upper.
    parallel_row = 6,
    // The column now stands for itself + factor · `other`. numbers: the factor, its bounds, the other's.
    merged_column = 7,
    // The column can move at no cost until the row holds.
    // numbers: entry, the row's bound, the way it moves, whether it is integer. terms: the rest of the row.
    pushed_column = 8,
  };
  struct Term {
    int index;
    double value;
  };
  struct Record {
    Tag tag = Tag::fixed_column;
    int column = -1;
    int row = -1;
    int other = -1;
    std::array<double, 6> numbers = {};
    int terms = 0;
    int more_terms = 0;
  };

  // Reduced x to original x, for any feasible x.
  std::vector<double> restore(std::span<const double> x) const;
  // Original x to reduced x. Dual reductions may have made the result infeasible.
  std::vector<double> reduce(std::span<const double> x) const;
  // Values, multipliers and states, from a presolve without `integers`. A ray is dropped.
  Solution restore(const Problem& original, const Solution& reduced) const;

  std::span<const int> original_variables() const { return variables_; }
  std::span<const int> original_rows() const { return rows_; }

  std::string serialize() const;
  static Postsolve deserialize(std::string_view bytes);  // Throws Error if they are damaged.

  // For presolve itself. Terms belong to the record that was pushed last.
  void push(const Record& record) { records_.push_back(record); }
  void push_term(int index, double value, bool more = false) {
    terms_.push_back({index, value});
    ++(more ? records_.back().more_terms : records_.back().terms);
  }
  void finish(int n, int m, std::vector<int> variables, std::vector<int> rows);

 private:
  class Undo;
  friend class Substitutions;
  bool is_consistent() const;

  int n_ = 0;  // Of the original problem.
  int m_ = 0;
  std::vector<int> variables_;
  std::vector<int> rows_;
  std::vector<Record> records_;
  std::vector<Term> terms_;
};

}  // namespace bw
