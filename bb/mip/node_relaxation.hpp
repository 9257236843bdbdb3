// A worker's relaxation: kept in step with its domain, and with cuts that come and go.
#pragma once

#include "bb/mip/cuts/cut.hpp"
#include "bb/mip/domain/domain.hpp"
#include "bb/mip/sparse_sum.hpp"
#include "bb/mip/tree/shared_block.hpp"
#include "core/relaxation.hpp"

namespace bw::mip {

// A working set in words: two bits for each variable and row, and then the address of each binding cut.
struct WorkingSetHeader {
  State between_bounds;  // What the solver calls a variable that is neither free nor at a bound.
};
using WorkingSet = SharedBlock<WorkingSetHeader, std::uintptr_t>;

RowBatch to_rows(std::span<const Cut* const> cuts, int variables);

class NodeRelaxation {
 public:
  // `solver` has the problem's bounds, and `cuts` as its last rows.
  NodeRelaxation(std::unique_ptr<Relaxation> solver, std::span<const Cut* const> cuts, Domain& domain);

  Relaxation& solver() { return *solver_; }
  const Relaxation& solver() const { return *solver_; }
  double objective() const { return solver_->objective(); }
  std::span<const double> x() const { return solver_->values(); }

  // Passes on the domain's bounds on integers, and on continuous variables that it has fixed: other
  // implied bounds would only make the relaxation degenerate.
  void synchronise();
  Status solve(const RelaxationLimits& limits);

  // As Relaxation's. Each restore may be followed by more trials, until the snapshot is released.
  void save();
  void restore();
  bool has_left_snapshot() const { return has_moved_; }
  void release() { is_saved_ = false; }

  std::span<const Cut* const> cuts() const { return cuts_; }
  void add_cuts(std::span<const Cut* const> cuts);
  // After an optimal solve: slack cuts grow older.
  void age_cuts();
  // Removes the cuts that have been slack for over `age` solves, if there are at least `fewest`.
  void remove_cuts(int age, int fewest = 1);
  void keep_only_hidden_rows();

  WorkingSet working_set() const;
  // Also brings in the cuts that bind there, and sheds those that have been slack for over `age` solves.
  void load(const WorkingSet& set, int age);

  // After infeasible or, with a linear objective, cutoff: the row that shows it, valid wherever the
  // objective is below `cutoff`.
  bool build_proof(Status status, double cutoff, Cut& proof);

 private:
  struct Bounds {
    int variable;
    double lower;
    double upper;
  };

  void remove_cuts_where(const auto& is_unwanted);
  int base_size() const { return problem_.variables() + base_rows_; }

  std::unique_ptr<Relaxation> solver_;
  Domain& domain_;
  const Problem& problem_;
  int base_rows_;
  std::vector<double> lower_;  // As the solver has them.
  std::vector<double> upper_;
  std::vector<Bounds> undo_;  // Changes since save().
  bool is_saved_ = false;
  bool has_moved_ = false;
  std::vector<const Cut*> cuts_;
  std::vector<int> ages_;
  std::vector<State> states_;
  std::vector<std::pair<const Cut*, int>> positions_;
  SparseSum sum_;
};

}  // namespace bw::mip
