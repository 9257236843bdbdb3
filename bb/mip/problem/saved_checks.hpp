// A checksum finds damage, but a file can also be made by hand. These checks keep whatever is loaded from
// leading outside an array. Whether it describes the same problem as the model cannot be checked.
#pragma once

#include "bb/mip/basics/bound_change.hpp"
#include "bb/mip/problem/tree_model.hpp"

namespace bw::mip {

// Each throws Error, and names the part that is wrong.
void require_saved(bool holds, std::string_view part);
void check_saved_point(std::span<const double> point, const MipTask& task);
void check_saved_cut(const Cut& cut, int variables);
void check_saved_change(const BoundChange& change, int variables);
void check_saved_model(const TreeModel& model);

}  // namespace bw::mip
