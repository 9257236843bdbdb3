// Constraints that the user's code returns. `kind` names them in an error, as "a lazy constraint".
#pragma once

#include <string_view>

#include "branchwork/model.hpp"
#include "core/relaxation.hpp"

namespace bw::mip {

// Throws Error unless the row is linear, unconditional, finite and on the first `variables` variables.
void check_user_row(const Constraint& row, int variables, std::string_view kind);
// Checks each, and adds up repeated terms.
void append_user_rows(std::span<const Constraint> rows, int variables, std::string_view kind,
                      RowBatch& batch);

}  // namespace bw::mip
