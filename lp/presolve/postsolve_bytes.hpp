#pragma once

#include <string_view>

namespace bw {

struct ProblemSize {
  int variables;
  int rows;
};

// Of the problem that a serialized Postsolve leads back to. Throws Error if the bytes are damaged.
ProblemSize original_size(std::string_view serialized_postsolve);

}  // namespace bw
