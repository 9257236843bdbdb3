#pragma once

#include "branchwork/ampl.hpp"

namespace bw::nlp {

bool looks_like_nl(std::string_view contents);

// read_nl, for a file whose bytes are at hand.
NlFile parse_nl(std::string_view contents, const std::string& path);

}  // namespace bw::nlp
