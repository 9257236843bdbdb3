// A Result on its way from rank 0 to the others. No file holds these bytes.
#pragma once

#include "branchwork/result.hpp"

namespace bw {

std::string pack_result(const Result& result);
Result unpack_result(std::string_view bytes);

}  // namespace bw
