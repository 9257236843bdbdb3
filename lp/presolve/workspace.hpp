// The problem while it is being reduced, under its original indices. Reductions read it freely and
// change it only through its members, which keep the rows' activity bounds and the change logs current.
#pragma once

#include <cmath>

#include "core/numerics.hpp"
#include "core/prefetch.hpp"
#include "core/row_value.hpp"
#include "lp/presolve/dynamic_matrix.hpp"
#include "lp/presolve/presolve.hpp"

namespace bw::presolving {

using Entry = DynamicMatrix::Entry;
using Term = Postsolve::Term;
using Tag = Postsolve::Tag;

// Differences below this are rounding errors, far inside any feasibility tolerance.
inline constexpr double epsilon = 1e-9;

// What a few roundings may change a number by, relatively.
inline constexpr double rounding = 2e-15;

// Whole numbers are divided exactly. A quotient of fractions must be whole up to its rounding, and small
// enough for that to mean something.
inline bool is_multiple(double value, double unit) {
  if (std::isinf(value)) return true;
  if (is_exact(value) && is_exact(unit)) return std::fmod(value, unit) == 0;
  const double quotient = value / unit;
  return std::abs(quotient) < 1e9 &&
         std::abs(quotient - std::round(quotient)) <= rounding * std::abs(quotient);
}
inline bool is_whole(double value) { return value == std::trunc(value) || is_multiple(value, 1); }

// first + second, and exactly zero if they cancel but for rounding.
inline double cancelling_sum(double first, double second) {
  const double sum = first + second;
  return std::abs(sum) <= rounding * std::abs(second) && !(is_exact(first) && is_exact(second)) ? 0 : sum;
}

struct Interval {
  double lower;
  double upper;

  double width() const { return upper - lower; }
  double end(double way) const { return way > 0 ? upper : lower; }
  Interval times(double factor) const {
    return factor > 0 ? Interval{lower * factor, upper * factor} : Interval{upper * factor, lower * factor};
  }
  Interval over(double divisor) const {
    return divisor > 0 ? Interval{lower / divisor, upper / divisor}
                       : Interval{upper / divisor, lower / divisor};
  }
};

// A sum of terms that come and go, some of them infinite and all those of one sign.
class ActivityBound {
 public:
  void add(double term, int times) {
    if (std::isinf(term)) {
      infinite_ += times;
    } else {
      finite_ += times * term;
    }
  }
  double without(double term, double if_infinite) const {
    if (infinite_ > static_cast<int>(std::isinf(term))) return if_infinite;
    CompensatedSum rest = finite_;
    if (!std::isinf(term)) rest -= term;
    return rest.value();
  }

 private:
  CompensatedSum finite_;
  int infinite_ = 0;
};

// The lines that have changed, for any number of readers that each keep a cursor.
class ChangeLog {
 public:
  explicit ChangeLog(int lines) : latest_(lines, -1) {
    log_.reserve(lines);
    for (int line = 0; line < lines; ++line) touch(line);
  }
  void touch(int line) {
    if (latest_[line] >= read_) return;
    latest_[line] = std::ssize(log_);
    log_.push_back(line);
  }
  // Each line changed since the cursor, once.
  void read(std::int64_t& cursor, std::vector<int>& lines) {
    lines.clear();
    for (read_ = std::ssize(log_); cursor < read_; ++cursor) {
      if (latest_[log_[cursor]] == cursor) lines.push_back(log_[cursor]);
    }
  }

 private:
  std::vector<int> log_;
  std::vector<std::int64_t> latest_;
  std::int64_t read_ = 0;
};

class Workspace {
 public:
  Workspace(const Problem& problem, const PresolveSettings& settings, double tolerance, const Limits& limits);

  int columns() const { return static_cast<int>(cost_.size()); }
  int rows() const { return static_cast<int>(rows_.size()); }
  std::int64_t nonzeros() const { return nonzeros_; }
  // What the searching reductions measure their effort by. A step costs more in a large problem, which misses
  // the cache, so there this grows with only the root of the nonzeros.
  std::int64_t search_size() const {
    constexpr double large = 200'000;
    return std::min(nonzeros_, static_cast<std::int64_t>(std::sqrt(large * static_cast<double>(nonzeros_))));
  }
  // Has the rows of column j fetched from memory, all at once.
  void prefetch_rows(int j) const {
    for (const Entry& entry : column(j)) prefetch_line(&rows_[entry.index]);
  }
  bool has_column(int j) const { return column_alive_[j]; }
  bool has_row(int i) const { return row_alive_[i]; }
  DynamicMatrix::Line row(int i) const { return matrix_.row(i); }
  DynamicMatrix::Line column(int j) const { return matrix_.column(j); }
  double at(int i, int j) const { return matrix_.at(i, j); }
  double cost(int j) const { return cost_[j]; }
  Interval bounds(int j) const { return bounds_[j]; }
  double widest() const { return widest_; }  // No column's bounds are further apart.
  Interval sides(int i) const { return rows_[i].sides; }
  bool is_equation(int i) const { return rows_[i].sides.lower == rows_[i].sides.upper; }
  bool is_integer(int j) const { return integer_[j] != 0; }
  bool is_binary(int j) const { return is_integer(j) && bounds_[j].lower == 0 && bounds_[j].upper == 1; }
  // The column is linear, and presolve sees all that it takes part in.
  bool may_eliminate(int j) const { return curvature_[j] == 0 && !is_kept(j); }
  // And an optimum may be moved along it.
  bool may_move(int j) const { return settings.dual_reductions && may_eliminate(j); }

  // The same for one way, down if negative, which a kept column may allow too.
  bool may_move(int j, double way) const {
    if (!is_kept(j) || settings.free_ways.empty()) return may_move(j);
    const FreeWays ways = settings.free_ways[j];
    return settings.dual_reductions && curvature_[j] == 0 && (way < 0 ? ways.down : ways.up);
  }

  // The least and the most of row i without one term, whose range that is.
  Interval rest_of(int i, Interval term) const {
    return {rows_[i].least.without(term.lower, -infinity), rows_[i].most.without(term.upper, infinity)};
  }
  Interval activity(int i) const { return rest_of(i, {0, 0}); }
  // What row i and the other columns' bounds leave for column j, whose entry there is `value`.
  Interval implied_by(int i, int j, double value) const;
  Interval implied_bounds(int j) const;  // By all its rows; whole numbers for an integer.
  // Whether the row makes column j whole where it is tight, the other columns being whole.
  bool makes_whole(int i, int j, double value) const;

  // How far row i's sides may lie from what was meant, through the rounding of data and of our own steps.
  double side_error(int i) const;
  // The same, with room for rounding in an activity that meets a side.
  double activity_error(int i) const;
  double largest_entry(int j) const;
  // Whether row i may give column j, whose entry there is `value`, bounds or a value. A small entry magnifies
  // the row's error, and the column's other rows would magnify it again.
  bool may_transfer(int i, int j, double value) const;
  // Whether that equation can eliminate column j without swamping the small costs, and without leaving an
  // entry that is mostly rounding error, as nearly parallel rows do.
  bool may_substitute(int j, std::span<const Term> terms);
  bool may_substitute(int j, int i) { return may_transfer(i, j, at(i, j)) && may_substitute(j, copy_row(i)); }
  bool swamps_costs(double cost) const { return std::abs(cost) > largest_moved_cost_; }
  void add_side_error(int i, double error) { side_errors_[i] += error; }

  // Bounds of an integer are rounded inward. Crossing ones prove infeasibility.
  void tighten(int j, Interval bounds);
  void set_bounds(int j, Interval bounds);
  void set_sides(int i, Interval sides);
  void set_entry(int i, int j, double value);
  void add_entry(int i, int j, double change);
  void divide_row(int i, double divisor);  // Of all its entries. The caller then makes its sides whole.
  void mark_implied_integer(int j);
  void remove_row(int i);
  void remove_column(int j);  // Without any effect on sides or the objective.
  void fix(int j, double value);
  // objective += factor · (terms − value)
  void add_to_objective(double factor, std::span<const Term> terms, double value);
  // Eliminates column j by the equation terms = value, which is row i or, if i < 0, is implied.
  // The column's bounds are forgotten.
  void substitute(int j, std::span<const Term> terms, double value, int i);
  void substitute(int j, int i);
  std::span<const Term> copy_row(int i);  // Valid until the next call.
  void declare_infeasible() { infeasible_ = true; }

  // Pushes a record, with the row's entries outside its column as the terms.
  void record_with_row(const Postsolve::Record& record);
  bool restores_duals() const { return !settings.integers; }

  bool is_infeasible() const { return infeasible_; }
  // Counts work, and tells whether to stop: for infeasibility or a limit.
  bool spend(std::int64_t operations);
  std::int64_t work() const { return work_; }
  std::int64_t changes() const { return changes_; }

  // The debug point, if there is one: dual reductions move it.
  bool has_point() const { return !point.empty(); }
  double point_activity(int i) const;
  std::string point_violation() const;  // Empty if it is still feasible and as good.

  void finish(Presolved& result);

  const PresolveSettings settings;
  const double tolerance;
  Postsolve postsolve;
  ChangeLog changed_rows;
  ChangeLog changed_columns;
  std::vector<double> point;

 private:
  // One cache line, since a column's rows may lie anywhere in memory.
  struct alignas(64) Row {
    Interval sides = {};
    ActivityBound least;
    ActivityBound most;

    void count(Interval term, int times) {
      least.add(term.lower, times);
      most.add(term.upper, times);
    }
  };

  bool is_kept(int j) const { return !settings.keep.empty() && settings.keep[j]; }
  void count_term(int i, int j, double value, int times);
  void change_entry(int i, int j, int place, double value);
  void shift_sides(int i, double entry, double value);
  void fix_curvature(int j, double value);
  double point_objective() const;

  const Problem& original_;
  const Limits& limits_;
  DynamicMatrix matrix_;
  std::vector<double> cost_;
  CompensatedSum offset_;
  std::vector<Interval> bounds_;
  std::vector<Row> rows_;
  std::vector<double> side_errors_;
  double largest_moved_cost_;
  std::vector<std::uint8_t> integer_;
  std::vector<int> curvature_;  // Hessian entries in the columns that are left.
  std::vector<std::uint8_t> column_alive_;
  std::vector<std::uint8_t> row_alive_;
  std::vector<Term> copied_row_;
  double widest_ = 0;
  double point_value_ = 0;
  std::int64_t nonzeros_ = 0;
  std::int64_t changes_ = 0;
  std::int64_t work_ = 0;
  std::int64_t next_look_ = 0;
  bool infeasible_ = false;
  bool out_of_time_ = false;
};

}  // namespace bw::presolving
