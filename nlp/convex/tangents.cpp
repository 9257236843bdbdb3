#include "nlp/convex/tangents.hpp"

#include <cmath>

namespace bw::nlp {
namespace {

// Shares of the way to a reference. The first steps leave the edge of a domain, and the last ones, which
// halve what is left, come down from where a function overflows.
constexpr auto ladder = [] {
  std::array<double, 48> shares = {1e-24, 1e-18, 1e-14, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3, 0.03, 0.2};
  double left = 1;
  for (double& share : shares) {
    if (share > 0) continue;
    left /= 2;
    share = 1 - left;
  }
  shares.back() = 1;
  return shares;
}();

// A cut is loosened by this share of the terms of its side, which may be huge if y is far away.
constexpr double tangent_rounding = 4e-16;

}  // namespace

Tangents::Tangents(std::shared_ptr<const Lifting> lifting, std::vector<Interval> box, Limits limits)
    : resolutions(lifting->terms.size()),
      lifting_(std::move(lifting)),
      box_(std::move(box)),
      limits_(std::move(limits)),
      functions_(lifting_->functions->clone()),
      has_norms_(std::ranges::any_of(lifting_->terms, [](Lifting::Term term) { return term.norm >= 0; })),
      y_(box_.size()) {}

Tangents::Tangents(const Tangents& other)
    : resolutions(other.resolutions),
      references(other.references),
      lifting_(other.lifting_),
      box_(other.box_),
      limits_(other.limits_),
      functions_(other.functions_->clone()),
      has_norms_(other.has_norms_),
      y_(other.y_) {}

void Tangents::evaluate(bool with_gradients) {
  constexpr int work_per_variable = 50;
  functions_->move_to(y_, with_gradients, limits_);
  work_ += work_per_variable * std::ssize(y_);
}

void Tangents::complete(std::vector<double>& x) {
  x.resize(y_.size());
  for (std::size_t j = 0; j < y_.size(); ++j) y_[j] = std::clamp(x[j], box_[j].lower, box_[j].upper);
  // A term may hold the variables of other terms, but those hold only x.
  for (int level = 0; level < (lifting_->expressions.empty() ? 1 : 2); ++level) {
    evaluate(false);
    for (int term = 0; term < terms(); ++term) y_[epigraph(term)] = functions_->value(term);
  }
  for (int term = 0; term < terms(); ++term) {
    const int norm = lifting_->terms[term].norm;
    if (norm >= 0 && y_[epigraph(norm)] == 0) y_[epigraph(term)] = 0;
  }
  x = y_;
}

void Tangents::move_to(std::span<const double> x, std::span<const double> reference, double share) {
  for (std::size_t j = 0; j < y_.size(); ++j) {
    const bool moves = share > 0 && std::isfinite(reference[j]);
    const double value = !moves        ? x[j]
                         : share < 0.5 ? x[j] + share * (reference[j] - x[j])
                                       : reference[j] + (1 - share) * (x[j] - reference[j]);
    y_[j] = std::clamp(value, box_[j].lower, box_[j].upper);
  }
  // On the cone's surface, the pieces' tangents add up to the norm's and are never steep.
  if (has_norms_) {
    evaluate(false);
    for (const Lifting::Term& term : lifting_->terms) {
      if (term.norm >= 0) y_[epigraph(term.norm)] = functions_->value(term.norm);
    }
  }
  evaluate(true);
}

std::vector<double> Tangents::slopes_at(std::span<const double> y, std::span<const double> lengths) {
  move_to(y);
  std::vector<double> slopes(terms());
  for (int term = 0; term < terms(); ++term) {
    const std::span<const double> gradient = functions_->gradient(term);
    for (std::size_t k = 0; k < gradient.size(); ++k) {
      const int j = support(term)[k];
      const double slope = std::abs(gradient[k]) * (lengths.empty() ? 1 : lengths[j]);
      if (box_[j].lower < box_[j].upper && !(slope <= slopes[term]))
        slopes[term] = std::isnan(slope) ? infinity : slope;
    }
  }
  return slopes;
}

// ∇g(y)ᵀx − t ≤ ∇g(y)ᵀy − g(y). The slope along a fixed variable does not matter, and may be undefined.
std::optional<Tangents::Cut> Tangents::tangent(int term) const {
  const std::span<const int> variables = support(term);
  const std::span<const double> gradient = functions_->gradient(term);
  Cut cut{{}, {}, -functions_->value(term)};
  double size = std::abs(cut.upper);
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const int j = variables[k];
    if (box_[j].lower == box_[j].upper || gradient[k] == 0) continue;
    cut.upper += gradient[k] * y_[j];
    size += std::abs(gradient[k] * y_[j]);
    cut.slope = std::max(cut.slope, std::abs(gradient[k]));
    const double least = (gradient[k] * box_[j]).lower;
    if (std::abs(gradient[k]) < resolutions[term].negligible && std::isfinite(least)) {
      cut.upper -= least;
    } else {
      cut.variables.push_back(j);
      cut.coefficients.push_back(gradient[k]);
    }
  }
  if (!std::isfinite(cut.upper)) return std::nullopt;
  cut.upper += tangent_rounding * size;
  cut.variables.push_back(epigraph(term));
  cut.coefficients.push_back(-1);
  return cut;
}

double Tangents::Cut::excess(std::span<const double> x) const {
  double sum = -upper;
  for (std::size_t k = 0; k < variables.size(); ++k) sum += coefficients[k] * x[variables[k]];
  return sum;
}

void Tangents::append(const Cut& cut, RowBatch& cuts) {
  cuts.coefficients.rows = std::max(cuts.coefficients.rows, cut.variables.back() + 1);
  cuts.coefficients.append_column(cut.variables, cut.coefficients);
  cuts.lower.push_back(-infinity);
  cuts.upper.push_back(cut.upper);
}

double Tangents::separate(std::span<const double> x, Separation separation, RowBatch& cuts) {
  const auto allowed = [&](int term) {
    return std::max(
        separation.tolerance * (separation.rough ? resolutions[term].rough_unit : resolutions[term].unit),
        separation.share * std::abs(x[epigraph(term)]));
  };
  struct Sought {
    int term;
    std::optional<Cut> cut = {};  // The least steep so far that separates.
    bool settled = false;         // For this reference.
  };
  // A convex function's tangents separate less and less as y moves away along a line.
  const auto try_here = [&](Sought& sought) {
    std::optional<Cut> cut = tangent(sought.term);
    if (!cut) return;
    const bool separates = cut->excess(x) > allowed(sought.term);
    sought.settled = !separates || cut->slope <= resolutions[sought.term].steepest;
    if (separates && (!sought.cut || cut->slope < sought.cut->slope)) sought.cut = std::move(cut);
  };

  move_to(x);
  std::vector<Sought> violated;
  for (int term = 0; term < terms(); ++term) {
    const int whole = lifting_->terms[term].norm >= 0 ? lifting_->terms[term].norm : term;
    if (functions_->value(whole) <= x[epigraph(whole)] + allowed(whole)) continue;
    try_here(violated.emplace_back(Sought{term}));
  }
  const auto is_steep = [&](const Sought& sought) {
    return !sought.cut || sought.cut->slope > resolutions[sought.term].steepest;
  };
  std::vector<Sought*> open;
  for (Sought& sought : violated) {
    if (!sought.settled) open.push_back(&sought);
  }
  for (const std::vector<double>& reference : references) {
    for (Sought* sought : open) sought->settled = false;
    for (const double share : ladder) {
      if (std::ranges::all_of(open, &Sought::settled)) break;
      move_to(x, reference, share);
      for (Sought* sought : open) {
        if (!sought->settled) try_here(*sought);
      }
    }
    std::erase_if(open, [&](const Sought* sought) { return !is_steep(*sought); });
  }

  double worst = 0;
  for (const auto& [term, cut, settled] : violated) {
    if (!cut || cut->slope > separation.excess_slope * resolutions[term].steepest) continue;
    append(*cut, cuts);
    worst = std::max(worst, cut->excess(x) / resolutions[term].unit);
  }
  return worst;
}

void Tangents::linearise(std::span<const double> y, RowBatch& cuts, std::span<const std::uint8_t> only) {
  move_to(y);
  for (int term = 0; term < terms(); ++term) {
    if (!only.empty() && only[term] == 0) continue;
    const std::optional<Cut> cut = tangent(term);
    if (cut && cut->slope <= resolutions[term].steepest) append(*cut, cuts);
  }
}

}  // namespace bw::nlp
