#pragma once

#include "branchwork/ampl.hpp"

namespace bw::nlp {

bool looks_like_nl(std::string_view contents);
bool is_binary_nl(std::string_view contents);

// read_nl, for a file whose bytes are at hand, and decoded if they are text.
NlFile parse_nl(std::string_view contents, const std::string& path, std::optional<int> objective_number = {});

}  // namespace bw::nlp
