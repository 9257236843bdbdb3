// The symbolic factorisation. Neighbouring columns of L with nearly the same pattern form a supernode,
// which is stored dense. A wide supernode is cut into panels of a size that suits the kernels.
#pragma once

#include "core/linalg/ordering.hpp"

namespace bw::linalg {

// Rows and columns are numbered by the order of the pivots.
struct Panel {
  int first = 0;  // Column.
  int width = 0;
  int height = 0;
  int parent = -1;        // The panel that holds its first row below its own columns.
  std::size_t rows = 0;   // Where its rows start in Supernodes::rows. Its own columns come first.
  std::size_t block = 0;  // Where its height × width entries start, by columns.
};

// The rows [from, to) of panel `source` are columns of the panel that it updates.
struct PanelUpdate {
  int source;
  int from;
  int to;
};

struct Supernodes {
  // Nothing at a limit.
  static std::optional<Supernodes> of(const SparseMatrix& pattern, const Ordering& ordering,
                                      const Watch& watch);

  std::span<const int> rows_of(const Panel& panel) const {
    return {rows.data() + panel.rows, static_cast<std::size_t>(panel.height)};
  }
  std::span<const PanelUpdate> updates_of(int panel) const {
    return {updates.data() + update_start[panel], updates.data() + update_start[panel + 1]};
  }

  std::vector<Panel> panels;  // In a postorder of their tree.
  std::vector<int> rows;
  std::vector<PanelUpdate> updates;  // By target, and then by source.
  std::vector<std::size_t> update_start;
  std::vector<float> work;  // Of computing each panel, roughly.
  std::size_t stored = 0;   // Entries of all the blocks.
  int tallest = 0;
};

}  // namespace bw::linalg
