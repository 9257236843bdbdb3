#pragma once

#include "qp/basics/factorization.hpp"

namespace bw::qp {

// Dense or sparse, as the settings say.
std::unique_ptr<Factorization> make_factorization(const ScaledProblem& problem, const Settings& settings);

}  // namespace bw::qp
