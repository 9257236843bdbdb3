#pragma once

#include "branchwork/nlp.hpp"

namespace bw::nlp {

// Groups the columns that hold a wanted entry so that one difference serves a whole group (Curtis, Powell
// and Reid): no row with a wanted entry in one column has any entry in another column of its group.
// Each group lists its wanted entries by their positions in `pattern`.
std::vector<std::vector<int>> group_entries(std::span<const MatrixEntry> pattern,
                                            std::span<const std::uint8_t> wanted);

}  // namespace bw::nlp
