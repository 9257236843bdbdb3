#pragma once

#include <memory>

#include "lp/presolve/workspace.hpp"

namespace bw::presolving {

class Reduction {
 public:
  virtual ~Reduction() = default;
  virtual void apply(Workspace& w) = 0;
};

// Looks at each row that has changed since it last ran.
class RowReduction : public Reduction {
 public:
  void apply(Workspace& w) final {
    w.changed_rows.read(cursor_, rows_);
    for (const int i : rows_) {
      if (w.spend(1 + std::ssize(w.row(i)))) return;
      if (w.has_row(i)) visit(w, i);
    }
  }

 private:
  virtual void visit(Workspace& w, int i) = 0;

  std::int64_t cursor_ = 0;
  std::vector<int> rows_;
};

// Looks at each column that has changed since it last ran.
class ColumnReduction : public Reduction {
 public:
  void apply(Workspace& w) final {
    w.changed_columns.read(cursor_, columns_);
    for (const int j : columns_) {
      if (w.spend(1 + std::ssize(w.column(j)))) return;
      if (w.has_column(j)) visit(w, j);
    }
  }

 private:
  virtual void visit(Workspace& w, int j) = 0;

  std::int64_t cursor_ = 0;
  std::vector<int> columns_;
};

// Each is described in its file under reductions/.
std::unique_ptr<Reduction> fixed_columns();
std::unique_ptr<Reduction> singleton_rows();
std::unique_ptr<Reduction> redundant_rows();
std::unique_ptr<Reduction> forcing_rows();
std::unique_ptr<Reduction> dual_fixing();
std::unique_ptr<Reduction> dual_bounds();
std::unique_ptr<Reduction> doubleton_equations();
std::unique_ptr<Reduction> integer_bounds();
std::unique_ptr<Reduction> continuous_bounds();
std::unique_ptr<Reduction> integer_rows();
std::unique_ptr<Reduction> coefficient_tightening();
std::unique_ptr<Reduction> aggregation();
std::unique_ptr<Reduction> slack_columns();
std::unique_ptr<Reduction> multiplier_bounds();
std::unique_ptr<Reduction> parallel_rows();
std::unique_ptr<Reduction> parallel_columns();
std::unique_ptr<Reduction> implied_integers();
std::unique_ptr<Reduction> dominated_columns();
std::unique_ptr<Reduction> clique_merging();
std::unique_ptr<Reduction> probing();
std::unique_ptr<Reduction> dual_substitution();
std::unique_ptr<Reduction> singleton_stuffing();
std::unique_ptr<Reduction> two_row_bounds();
std::unique_ptr<Reduction> sparsify();

}  // namespace bw::presolving
