// One worker's copies of all handlers, behind one face that speaks of the presolved problem.
#pragma once

#include "bb/mip/constraints/live_handlers.hpp"

namespace bw::mip {

// A cut for each finite side of row i.
std::vector<Cut> sides_as_cuts(const RowBatch& rows, int i, Scope scope);

class HandlerSet {
 public:
  // It attaches the handlers to the domain, which must not propagate once this is gone.
  HandlerSet(const MipTask& task, const TreeModel& model, const LiveHandlers& live, Domain& domain);
  HandlerSet(const HandlerSet&) = delete;
  HandlerSet& operator=(const HandlerSet&) = delete;

  bool empty() const { return active_.empty(); }

  // The objective of a point over the task's variables, if all of the task's constraints hold, live or not.
  std::optional<double> check(std::span<const double> point, double objective);

  struct Answers {
    std::vector<Cut> cuts;
    std::vector<Disjunction> disjunctions;
    std::vector<std::vector<double>> solutions;  // Over the task's variables.
    double bound = -infinity;
  };
  // As ConstraintHandler's. Of the disjunctions, only those of the first handler that has any come back.
  Answers separate(std::span<const double> x);
  Answers enforce(std::span<const double> x);
  std::vector<Disjunction> branch(std::span<const double> x);
  Answers bound_with_integers_fixed();

  // Rows over the task's variables as cuts on the presolved problem.
  std::vector<Cut> to_cuts(const RowBatch& rows) const;

  std::int64_t iterations() const { return iterations_; }
  std::int64_t work() const { return work_; }

 private:
  class Active final : public Propagator {
   public:
    Active(HandlerSet& set, ConstraintHandler& handler, bool branches)
        : handler(handler), branches(branches), set_(set) {}
    void propagate(std::span<const int> changed, Domain& domain) override;

    ConstraintHandler& handler;
    bool branches;

   private:
    HandlerSet& set_;
    std::vector<int> changed_;
  };

  void scatter(std::span<const double> x);
  Findings new_findings() const;
  Answers translate(Findings findings);
  Cut translate(Cut cut) const;

  const MipTask& task_;
  const TreeModel& model_;
  const LiveHandlers& live_;
  NodeBounds bounds_;
  // A copy of each of the task's handlers, and then of each that is only a part of one.
  std::vector<std::unique_ptr<ConstraintHandler>> copies_;
  std::vector<std::unique_ptr<Active>> active_;
  bool branches_ = false;
  std::vector<double> point_;  // Over the task's variables.
  std::int64_t iterations_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace bw::mip
