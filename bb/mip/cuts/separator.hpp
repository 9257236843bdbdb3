#pragma once

#include <memory>
#include <string_view>

#include "bb/mip/basics/cut.hpp"
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"
#include "bb/mip/domain/implications.hpp"
#include "branchwork/options.hpp"
#include "core/relaxation.hpp"

namespace bw::mip {

// What terms leave behind when they cancel, as a share of their magnitudes. A cut's limit must allow for it,
// since a small remainder may be scaled up.
inline constexpr double cancellation_margin = 1e-14;

// What a combination of rows leaves of a zero coefficient, as a share of its largest.
inline constexpr double coefficient_noise = 1e-13;
// Up to this value of a variable, such noise stays far below proof_margin.
inline constexpr double largest_ordinary_value = 1e5;

// A cover must exceed its capacity by this much, relatively: well beyond the margin that the capacity is
// given.
inline constexpr double least_cover_excess = 10 * proof_margin;

// A relaxed point and all that separators may know about it. Index n + i is the slack of row i, so that
// every row is an equation a_iᵀx − s_i = 0. Bounds are global, and so the cuts hold everywhere.
struct SeparationInput {
  // `cuts` are the relaxation's rows after the problem's own, and `point` has a value for every index.
  SeparationInput(const Domain& domain, const Implications& implications, std::span<const CutPointer> cuts,
                  std::span<const double> point);

  int rows() const { return model_rows + static_cast<int>(cuts.size()); }
  std::span<const int> row_indices(int i) const {
    return i < model_rows ? structure.by_row.indices(i) : cuts[i - model_rows]->index;
  }
  std::span<const double> row_values(int i) const {
    return i < model_rows ? structure.by_row.values(i) : cuts[i - model_rows]->value;
  }
  bool is_binary(int j) const { return integer[j] && lower[j] == 0 && upper[j] == 1; }
  // Null if the simple bound is nearer to x than any variable bound.
  const VariableBound* nearest_bound(Side side) const { return nearest_bounds[side.index()]; }
  double slack(int k) const { return std::max(0.0, std::min(x[k] - lower[k], upper[k] - x[k])); }

  const Structure& structure;
  const Implications& implications;
  std::span<const CutPointer> cuts;
  int n;
  int model_rows;
  std::vector<double> x;
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<std::uint8_t> integer;
  std::vector<const VariableBound*> nearest_bounds;  // By side.
  std::vector<double> row_multipliers;               // Of the model's rows, or empty.
  // Lets one separator read the basis; may be null.
  Relaxation* relaxation = nullptr;
};

struct SeparationOutput {
  std::vector<Cut> cuts;
  std::int64_t work = 0;
  std::int64_t work_limit = unlimited;

  bool is_spent() const { return work > work_limit; }
  // Makes the cut safe for floating point, and keeps it if it is then violated and sparse enough.
  bool offer(Cut cut, const SeparationInput& input);
};

// Separators of one round run at once on the same input.
class Separator {
 public:
  virtual ~Separator() = default;
  virtual void separate(const SeparationInput& input, SeparationOutput& output) = 0;
};

struct SeparatorKind {
  std::string_view name;  // In the statistics.
  bool Options::*flag;    // Null if it has no option.
  std::unique_ptr<Separator> (*make)();
  bool reads_basis = false;  // Only one may, and only that of a linear relaxation.
};

template <class Kind>
std::unique_ptr<Separator> make_separator() {
  return std::make_unique<Kind>();
}

#define BW_SEPARATOR(kind) extern const SeparatorKind kind;
#include "bb/mip/cuts/separators.def"
#undef BW_SEPARATOR

}  // namespace bw::mip
