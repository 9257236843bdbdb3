#include "qp/active_set/make_factorization.hpp"

#include "qp/dense/conjugate_directions.hpp"
#include "qp/sparse/reduced_hessian.hpp"

namespace bw::qp {

std::unique_ptr<Factorization> make_factorization(const ScaledProblem& problem, const Settings& settings) {
  if (settings.dense) return std::make_unique<ConjugateDirections>(problem, settings);
  return std::make_unique<ReducedHessian>(problem, settings);
}

}  // namespace bw::qp
