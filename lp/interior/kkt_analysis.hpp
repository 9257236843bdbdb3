// Chooses how to factorise the systems of kkt_system.hpp.
//
// A variable that the Hessian couples to no other can be eliminated beforehand, which joins the rows of its
// column into a clique. Eliminating all gives the normal equations, and eliminating none the augmented
// system. Two choices between them are compared by their predicted work: all but the dense columns, which
// suits most problems; and only the shortest columns, which leaves the ordering free to take rows first,
// and suits tall problems.
#pragma once

#include "core/linalg/ordering.hpp"
#include "core/problem.hpp"

namespace bw::lp {

// Its unknowns are the kept variables, and then the rows.
struct ReducedSystem {
  std::vector<int> kept;
  SparseMatrix pattern;
  linalg::Ordering ordering;
  double assembly_work = 0;

  double factorization_work() const { return assembly_work + ordering.factorization_work(); }
};

// It goes in steps of known cost, so that a caller can weigh each against other uses of the effort.
class KktAnalysis {
 public:
  explicit KktAnalysis(const Problem& problem);

  bool is_finished() const { return next_ == Step::none; }
  double next_work() const;
  void advance(const Watch& watch);  // A limit finishes the analysis.

  // The best so far. Nothing if a limit came first, or if every factor would be too large.
  const std::optional<ReducedSystem>& best() const { return best_; }
  std::int64_t work() const { return work_; }

 private:
  enum class Step : std::uint8_t { first_choice, second_choice, dissection, none };
  struct Choice {
    int longest = 0;  // Of the columns to eliminate.
    int kept = 0;
    double assembly_work = 0;
    double ordering_work = 0;
  };

  bool is_eliminated(int j, int longest) const { return !coupled_[j] && problem_.a.length(j) <= longest; }
  Choice choice(int longest) const;
  bool may_repay(const Choice& choice) const;
  void try_choice(const Choice& choice, const Watch& watch);
  bool find_pattern(int longest, ReducedSystem& system, const Watch& watch) const;
  void try_dissection(const Watch& watch);

  const Problem& problem_;
  std::vector<std::uint8_t> coupled_;
  Choice first_;
  Choice second_;
  Step next_ = Step::first_choice;
  std::optional<ReducedSystem> best_;
  std::int64_t work_ = 0;
};

// For predictions: what the method takes on a large problem, give or take a factor of two.
inline constexpr int usual_interior_iterations = 35;

}  // namespace bw::lp
