#include "lp/simplex_allowance.hpp"

namespace bw::lp {

void SimplexAllowance::observe(const Tableau& tableau) {
  constexpr double growth_between_samples = 1.05;
  const auto work = static_cast<double>(tableau.work);
  if (samples_.empty() || work > growth_between_samples * samples_.back().work)
    samples_.push_back({work, static_cast<double>(tableau.violated_bounds())});
}

bool SimplexAllowance::is_spent(double interior_work) const {
  constexpr double sure_share = 0.12;
  constexpr double quickening = 2;  // Violations fall faster near the end than a straight line says.
  const Sample& now = samples_.back();
  if (now.work < sure_share * interior_work) return false;
  if (now.work > interior_work) return true;
  const Sample& halfway = *std::ranges::lower_bound(samples_, now.work / 2, {}, &Sample::work);
  if (halfway.violations <= now.violations) return true;
  const double remaining = now.violations * (now.work - halfway.work) / (halfway.violations - now.violations);
  return remaining > quickening * interior_work;
}

}  // namespace bw::lp
