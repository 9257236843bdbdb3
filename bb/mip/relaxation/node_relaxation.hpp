// A worker's relaxation: kept in step with its domain, and with cuts that come and go.
#pragma once

#include <algorithm>

#include "bb/mip/basics/cut.hpp"
#include "bb/mip/domain/domain.hpp"
#include "bb/mip/relaxation/multiplier_proof.hpp"
#include "bb/mip/relaxation/working_set.hpp"
#include "core/relaxation.hpp"
#include "lp/refinement/refined_simplex.hpp"

namespace bw::mip {

RowBatch to_rows(std::span<const CutPointer> cuts, int variables);

struct RelaxationRole {
  // The solver solves something else than the problem, and proves its own bounds.
  bool is_opaque = false;
  double feasibility_tolerance = 0;
  // By variable, or empty: whether a handler may tighten or branch on it, though it is continuous.
  std::span<const std::uint8_t> follows_domain = {};
};

class NodeRelaxation {
 public:
  // `solver` has the problem's bounds, and `cuts` as its last rows.
  NodeRelaxation(std::unique_ptr<Relaxation> solver, std::span<const CutPointer> cuts, Domain& domain,
                 const RelaxationRole& role);
  std::unique_ptr<Relaxation> take_solver() && { return std::move(solver_); }

  Relaxation& solver() { return *solver_; }
  const Relaxation& solver() const { return *solver_; }
  double objective() const { return answer_.refined ? answer_.refined->objective : solver_->objective(); }
  std::span<const double> x() const {
    return answer_.refined ? answer_.refined->solution.values : solver_->values();
  }

  // It takes the domain's bounds on integers, and on continuous variables that are fixed or that handlers
  // work on. Other bounds follow from the rows, and would only make the relaxation degenerate.
  bool follows_domain(int j) const {
    return problem_.integer[j] || domain_.is_fixed(j) ||
           (!role_.follows_domain.empty() && role_.follows_domain[j]);
  }
  void synchronise();
  // The solver's own word, which is good enough for a heuristic.
  Status solve(const RelaxationLimits& limits);
  // After optimal, cutoff or infeasible: recomputes the bound from the multipliers.
  void prove(Status status);
  // Solves again with iterative refinement, from the basis of a solve that ended as `doubtful`. Its verdict
  // and its bound are proved. If it fails, the earlier answer stays.
  Status refine(Status doubtful, const Limits& limits, std::int64_t work_limit);
  bool can_refine() const { return !role_.is_opaque; }
  bool is_refined() const { return answer_.refined != nullptr; }

  // No point of the node is below this. Before a proof, it is just the objective.
  double bound() const { return answer_.bound.value_or(objective()); }
  // Right after an optimal solve or its proof: the bound rises by at least rate · (x_j − origin).
  struct Slope {
    double origin;
    double rate;
  };
  Slope slope(int j) const;
  // The problem with the present bounds and cuts.
  Problem current_problem() const;
  std::int64_t iterations() const { return solver_->iterations() + refinement_iterations_; }
  std::int64_t work() const { return solver_->work() + refinement_work_; }
  std::int64_t refinement_work() const { return refinement_work_; }

  // As Relaxation's. Each restore may be followed by more trials, until the snapshot is released.
  void save();
  void restore();
  bool has_left_snapshot() const { return has_moved_; }
  void release() { is_saved_ = false; }

  std::span<const CutPointer> cuts() const { return cuts_; }
  void add_cuts(std::span<const CutPointer> cuts);
  // The rows that hold only at this node, from the root down. They stay until the next call, however slack.
  std::span<const CutPointer> local_rows() const { return local_rows_; }
  void set_local_rows(std::span<const CutPointer> rows);
  void add_local_rows(std::span<const CutPointer> rows);
  // After an optimal solve: slack cuts grow older.
  void age_cuts();
  // Removes the cuts that have been slack for over `age` solves, if there are at least `fewest`.
  void remove_cuts(int age, int fewest = 1);
  // Keeps only the cuts of handlers.
  void remove_strengthening_cuts();
  bool has_constraint_cuts() const {
    return std::ranges::any_of(cuts_, [](const CutPointer& cut) { return cut->scope == Scope::always; });
  }

  WorkingSet working_set(CutArchive& archive);
  // Also brings in the cuts that bind there, and sheds those that have been slack for over `age` solves.
  void load(const WorkingSet& set, int age);

  // Whether a pruning of this kind can be put as a row: after infeasible or, with a linear objective, cutoff.
  bool can_explain(Status status) const {
    return status == Status::infeasible ? !role_.is_opaque : is_linear();
  }
  // That row, for the points with an objective below `cutoff`.
  bool build_proof(Status status, double cutoff, Cut& proof);

 private:
  struct Bounds {
    int variable;
    double lower;
    double upper;
  };

  struct Answer {
    std::optional<double> bound;
    std::shared_ptr<const lp::RefinedSolution> refined;  // It takes the place of the solver's.
  };

  struct CutRecord {
    int age = 0;
    CutArchive::Id id = CutArchive::no_id;
  };

  bool is_linear() const { return domain_.structure().linear_objective; }
  void remove_cuts_where(const auto& is_unwanted);
  int base_size() const { return problem_.variables() + base_rows_; }

  std::unique_ptr<Relaxation> solver_;
  Domain& domain_;
  const Problem& problem_;
  RelaxationRole role_;
  int base_rows_;
  std::vector<double> lower_;  // As the solver has them.
  std::vector<double> upper_;
  std::vector<Bounds> undo_;  // Changes since save().
  bool is_saved_ = false;
  bool has_moved_ = false;
  std::vector<CutPointer> cuts_;
  std::vector<CutRecord> records_;  // By cut.
  std::vector<CutPointer> local_rows_;

  // Room for loading and packing working sets.
  std::vector<State> states_;
  std::vector<std::pair<const Cut*, int>> positions_;
  std::vector<CutPointer> binding_;
  std::vector<CutArchive::Id> ids_;

  Answer answer_;
  Answer saved_answer_;
  MultiplierProof proof_;
  bool is_proof_current_ = false;
  std::int64_t refinement_iterations_ = 0;
  std::int64_t refinement_work_ = 0;
};

}  // namespace bw::mip
