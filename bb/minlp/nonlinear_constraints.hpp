// A model's nonlinear part as the tree sees it. It judges points by the true functions, and solves the NLP
// that is left when the integers are fixed. With epigraphs it also gives cuts, which makes branch and cut the
// single-tree outer approximation of Quesada and Grossmann.
#pragma once

#include <unordered_set>

#include "bb/minlp/epigraphs.hpp"
#include "nlp/sqp/sqp.hpp"

namespace bw::minlp {

// The continuous relaxation, over the variables and rows that make_task gave. It never changes.
struct Relaxed {
  std::shared_ptr<const nlp::Layout> layout;
  nlp::Bounds exact;  // As the layout's, but an equality that defines the objective is still one.
  std::vector<mip::Switch> switches;

  nlp::Bounds bounds() const { return {layout->program.linear.lower, layout->program.linear.upper}; }
  nlp::Bounds bounds_with_integers_at(std::span<const double> x) const;
};

// For a solve inside the tree: no checks of derivatives or curvature, and no endless crawl.
Options node_options(Options options);

class NonlinearConstraints final : public mip::HiddenConstraints {
 public:
  NonlinearConstraints(std::shared_ptr<const Relaxed> relaxed, std::shared_ptr<const Epigraphs> epigraphs,
                       const Options& options, const Limits& limits);

  std::unique_ptr<HiddenConstraints> clone() const override;
  void mark_involved(std::span<std::uint8_t> involved) const override;
  void separate(std::span<const double> x, mip::HiddenFindings& findings) override;
  void enforce(std::span<const double> x, mip::HiddenFindings& findings) override;
  std::optional<double> judge(std::span<const double> x, double objective) override;

 private:
  bool is_new_assignment(std::span<const double> x);

  std::shared_ptr<const Relaxed> relaxed_;
  std::shared_ptr<const Epigraphs> epigraphs_;  // May be null.
  Context context_;
  double absolute_tolerance_;
  double relative_tolerance_;
  bool has_nonlinear_continuous_;
  nlp::Sqp sqp_;
  nlp::Evaluator evaluator_;
  nlp::Point point_;
  Epigraphs::Workspace work_;
  std::unordered_set<std::uint64_t> assignments_;
};

}  // namespace bw::minlp
