// A model's nonlinear part as the tree sees it. It judges points by the true functions, and solves the NLP
// that is left when the integers are fixed. With epigraphs it also gives cuts, which makes branch and cut the
// single-tree outer approximation of Quesada and Grossmann.
#pragma once

#include <unordered_set>

#include "bb/minlp/epigraphs.hpp"
#include "nlp/convex/prover.hpp"

namespace bw::minlp {

// The continuous relaxation, over the variables and rows that make_task gave. It never changes.
struct Relaxed {
  nlp::ConvexModel source;
  std::shared_ptr<const nlp::Layout> layout;
  nlp::Bounds exact;  // As the layout's, but an equality that defines the objective is still one.
  std::vector<mip::Switch> switches;
  std::vector<int> edge_variables;  // Those under roots and logarithms that can reach zero.
  nlp::RowPropagation rows;

  nlp::Bounds bounds() const;
  // An integer that is NaN stays free.
  nlp::Bounds bounds_with_integers_at(std::span<const double> x) const;
  // Fixes the edge variables that the rows force to their edge.
  void fix_edges(nlp::Bounds& bounds) const { rows.fix_forced(edge_variables, source.convexity.box, bounds); }
};

// For a solve inside the tree: no checks of derivatives or curvature, and no endless crawl.
Options node_options(const Relaxed& relaxed, Options options);

// Turns what SQP found at a node of a convex model into a verdict with a proof.
nlp::SqpSolution prove_node(nlp::Prover& prover, const nlp::Bounds& bounds, nlp::SqpSolution local,
                            const Context& context);

class NonlinearConstraints final : public mip::ConstraintHandler {
 public:
  NonlinearConstraints(std::shared_ptr<const Relaxed> relaxed, std::optional<Epigraphs> epigraphs,
                       std::vector<double> centre, const Options& options, const Limits& limits);

  std::unique_ptr<ConstraintHandler> clone() const override;
  void declare(mip::Declaration& declaration) const override;
  void separate(std::span<const double> x, const mip::NodeBounds& bounds, mip::Findings& findings) override;
  void enforce(std::span<const double> x, const mip::NodeBounds& bounds, mip::Findings& findings) override;
  double bound_with_integers_at(std::span<const double> integers, mip::Findings& findings) override;
  std::optional<double> check(std::span<const double> x, double objective) override;

 private:
  bool is_new_assignment(std::span<const double> x);
  nlp::SqpSolution solve_within(const nlp::Bounds& bounds, std::span<const double> start);
  void report(nlp::SqpSolution solution, mip::Findings& findings);
  bool keeps_to_edges(std::span<const double> x) const;
  double allowed_violation(int row, bool is_own) const;

  std::shared_ptr<const Relaxed> relaxed_;
  std::optional<Epigraphs> epigraphs_;
  std::vector<double> centre_;
  Options options_;
  Context context_;
  bool has_nonlinear_continuous_;
  nlp::Sqp sqp_;
  std::optional<nlp::Prover> prover_;  // Made when it is first needed.
  nlp::Evaluator evaluator_;
  nlp::Point point_;
  std::vector<double> own_point_;  // The last solution that was reported from here.
  std::unordered_set<std::uint64_t> assignments_;
};

}  // namespace bw::minlp
