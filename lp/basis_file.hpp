#pragma once

#include "branchwork/lp.hpp"
#include "core/io/text.hpp"

namespace bw::lp {

void require_fit(const Model& model, const Basis& basis);  // Throws Error if the sizes differ.
std::string format_basis(const Model& model, const Basis& basis);
Basis parse_basis(const Model& model, io::Source source);

}  // namespace bw::lp
