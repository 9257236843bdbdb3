#include "nlp/convex/term_functions.hpp"

#include <algorithm>
#include <cmath>

#include "nlp/expressions/tape.hpp"

namespace bw::nlp {
namespace {

class TapedTerms final : public TermFunctions {
 public:
  TapedTerms(int variables, std::span<const Expression> terms)
      : tape_(std::make_shared<const Tape>(variables, terms, false)) {}

  std::unique_ptr<TermFunctions> clone() const override { return std::make_unique<TapedTerms>(*this); }
  std::span<const int> support(int term) const override { return tape_->support(term); }
  void move_to(std::span<const double> y, bool with_gradients, const Limits& /*limits*/) override {
    tape_->evaluate(y, work_);
    if (with_gradients) tape_->differentiate(work_);
  }
  double value(int term) const override { return tape_->value(term, work_); }
  std::span<const double> gradient(int term) const override { return tape_->gradient(term, work_); }

 private:
  std::shared_ptr<const Tape> tape_;
  Tape::Workspace work_;
};

class WholeTerms final : public TermFunctions {
 public:
  WholeTerms(const Program& program, std::span<const WholeFunction> terms)
      : functions_(program.functions->clone()),
        values_{0, std::vector<double>(program.rows()), std::vector<double>(program.variables()),
                std::vector<double>(program.jacobian_pattern.size())} {
    std::vector<std::vector<std::pair<int, int>>> by_row(program.rows() + 1);  // Variables and places.
    for (const int j : program.objective_variables) by_row[0].emplace_back(j, j);
    for (int k = 0; k < std::ssize(program.jacobian_pattern); ++k)
      by_row[program.jacobian_pattern[k].row + 1].emplace_back(program.jacobian_pattern[k].column, k);
    for (const WholeFunction& function : terms) {
      Term& term = terms_.emplace_back(Term{function});
      std::ranges::sort(by_row[function.row + 1]);
      for (const auto& [j, place] : by_row[function.row + 1]) {
        term.support.push_back(j);
        term.places.push_back(place);
      }
      term.gradient.resize(term.support.size());
    }
  }
  WholeTerms(const WholeTerms& other)
      : functions_(other.functions_->clone()), values_(other.values_), terms_(other.terms_) {}

  std::unique_ptr<TermFunctions> clone() const override { return std::make_unique<WholeTerms>(*this); }
  std::span<const int> support(int term) const override { return terms_[term].support; }
  void move_to(std::span<const double> y, bool with_gradients, const Limits& limits) override {
    functions_->evaluate(y.first(values_.gradient.size()),
                         with_gradients ? Derivatives::central : Derivatives::none, limits, values_);
    // Callbacks report through the objective that anything is undefined.
    const bool defined = std::isfinite(values_.objective);
    for (Term& term : terms_) {
      const auto [row, sign] = term.function;
      const bool is_objective = row == WholeFunction::objective;
      term.value = defined ? sign * (is_objective ? values_.objective : values_.rows[row]) : std::nan("");
      const std::vector<double>& entries = is_objective ? values_.gradient : values_.jacobian;
      for (std::size_t k = 0; k < term.places.size(); ++k) term.gradient[k] = sign * entries[term.places[k]];
    }
  }
  double value(int term) const override { return terms_[term].value; }
  std::span<const double> gradient(int term) const override { return terms_[term].gradient; }

 private:
  struct Term {
    WholeFunction function;
    std::vector<int> support = {};
    std::vector<int> places = {};  // In the gradient or the Jacobian.
    double value = 0;
    std::vector<double> gradient = {};
  };

  std::unique_ptr<Functions> functions_;
  FunctionValues values_;
  std::vector<Term> terms_;
};

}  // namespace

std::unique_ptr<TermFunctions> make_term_functions(int variables, std::span<const Expression> terms) {
  return std::make_unique<TapedTerms>(variables, terms);
}

std::unique_ptr<TermFunctions> make_term_functions(const Program& program,
                                                   std::span<const WholeFunction> terms) {
  return std::make_unique<WholeTerms>(program, terms);
}

}  // namespace bw::nlp
