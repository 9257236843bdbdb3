#include "core/linalg/factors.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/kernels/blocks.hpp"
#include "core/kernels/kernels.hpp"
#include "core/linalg/panel.hpp"
#include "core/parallel/pool.hpp"

namespace bw::linalg {
namespace {

// Below so many multiplications, a plain loop is done before the kernels have packed their operands.
constexpr int smallest_product = 160;
// In units of work. A task must outweigh the few microseconds that it takes to hand it over.
constexpr double smallest_task = 1e5;
constexpr double work_between_looks = 1e6;

// The start of a share of the rows below a panel's square.
int share_start(const Panel& panel, int share, int shares) {
  const std::int64_t granules = (panel.height - panel.width) / kernels::row_granule + 1;
  const auto start = static_cast<int>(granules * share / shares) * kernels::row_granule;
  return std::min(panel.height, panel.width + start);
}

}  // namespace

struct PanelWorkspace {
  std::vector<int> place;      // Of each row of the matrix in the panel at hand.
  std::vector<int> row_place;  // The same, for the rows of one update,
  std::array<int, kernels::widest_block> column_place;
  kernels::Vector scratch;
  double work_since_look = 0;

  double* product_scratch() {
    scratch.resize(kernels::product_scratch);
    return scratch.data();
  }
};

// One panel while it is computed.
struct TargetPanel {
  TargetPanel(const Panel& panel, std::span<const int> rows, double* block)
      : panel(panel), rows(rows), block(block) {}

  const Panel& panel;
  std::span<const int> rows;
  double* block;
  std::array<double, kernels::widest_block> diagonal;  // See PivotChecks.
  std::array<double, kernels::widest_block> magnitudes;
};

// Whole subtrees with consecutive panels.
struct Forest {
  int begin;
  int end;
  double work;
};

struct Factors::Workspaces : Pool<PanelWorkspace> {};

// One factorisation.
class Factors::Run {
 public:
  Run(Factors& factors, const Assembler& assemble, bool mend, const Team& team, const Watch& watch)
      : f_(factors), s_(factors.structure_), assemble_(assemble), mend_(mend), team_(team), watch_(watch) {}

  std::optional<int> factorize() {
    double total = 0;
    if (team_.size() > 1) {
      for (const float work : s_.work) total += work;
    }
    if (total < 4 * smallest_task) {
      compute_alone(0, static_cast<int>(s_.panels.size()));
    } else {
      // Many more subtrees than threads even out the load.
      compute_together(std::max(smallest_task, total / (16 * team_.size())));
    }
    if (stopped_) return std::nullopt;
    return replaced_.load();
  }

 private:
  Pool<PanelWorkspace>::Lease workspace() {
    auto lease = f_.workspaces_->borrow();
    lease->place.resize(f_.pivots_.size());
    lease->row_place.resize(s_.tallest);
    return lease;
  }
  TargetPanel target(int p) const { return {s_.panels[p], s_.rows_of(s_.panels[p]), block(s_.panels[p])}; }
  double* block(const Panel& panel) const { return f_.blocks_.get() + panel.block; }
  DensePanel dense(const TargetPanel& t, double* scratch) const {
    const int first = t.panel.first;
    return {t.block, t.panel.height, t.panel.width, &f_.pivots_[first], &f_.inverse_pivots_[first], scratch};
  }
  PivotChecks checks(TargetPanel& t) const {
    return {mend_ ? t.diagonal.data() : nullptr, t.magnitudes.data()};
  }

  bool goes_on(PanelWorkspace& w, double work) {
    w.work_since_look += work;
    if (w.work_since_look < work_between_looks) return true;
    w.work_since_look = 0;
    if (watch_.reached()) stopped_ = true;
    return !stopped_;
  }

  // Each thread computes light subtrees alone. Whoever finishes a panel's last child goes on with it.
  void compute_together(double light) {
    const int count = static_cast<int>(s_.panels.size());
    std::vector<double> subtree_work(s_.work.begin(), s_.work.end());
    std::vector<int> first_descendant(count, count);
    std::vector<std::atomic<int>> unfinished(count);
    for (int p = 0; p < count; ++p) {
      first_descendant[p] = std::min(first_descendant[p], p);
      const int parent = s_.panels[p].parent;
      if (parent < 0) continue;
      subtree_work[parent] += subtree_work[p];
      first_descendant[parent] = std::min(first_descendant[parent], first_descendant[p]);
    }
    const auto is_light = [&](int p) {
      return p >= 0 && (subtree_work[p] <= light || first_descendant[p] == p);
    };
    std::vector<Forest> forests;
    for (int p = 0; p < count; ++p) {
      const int parent = s_.panels[p].parent;
      if (is_light(parent)) continue;
      const bool extends = is_light(p) && !forests.empty() && forests.back().end == first_descendant[p] &&
                           s_.panels[forests.back().end - 1].parent == parent &&
                           forests.back().work + subtree_work[p] <= light;
      if (extends) {
        forests.back().end = p + 1;
        forests.back().work += subtree_work[p];
        continue;
      }
      if (is_light(p)) forests.push_back({first_descendant[p], p + 1, subtree_work[p]});
      if (parent >= 0) ++unfinished[parent];
    }
    team_.for_each(static_cast<int>(forests.size()), [&](int k) {
      const Forest& forest = forests[k];
      if (forest.end == forest.begin + 1) {
        compute_shared(forest.begin);
      } else {
        compute_alone(forest.begin, forest.end);
      }
      for (int p = s_.panels[forest.end - 1].parent; p >= 0; p = s_.panels[p].parent) {
        const int others = unfinished[p].fetch_sub(1) - 1;
        if (others > 0) break;
        compute_shared(p);
      }
    });
  }

  void compute_alone(int begin, int end) {
    const auto w = workspace();
    int replaced = 0;
    for (int p = begin; p < end && !stopped_.load(std::memory_order_relaxed); ++p) {
      TargetPanel t = target(p);
      const Panel& panel = t.panel;
      place_rows(t, 0, panel.height, *w);
      assemble(t, 0, panel.width, *w);
      if (!gather_updates(p, t, 0, panel.height, *w) || !goes_on(*w, panel.height * panel.width)) return;
      if (is_small(panel)) {
        replaced += factorize_small(dense(t, nullptr), panel.height, checks(t));
      } else {
        replaced += factorize_top(dense(t, w->product_scratch()), checks(t));
        substitute_rows(dense(t, w->product_scratch()), panel.width, panel.height);
      }
    }
    replaced_ += replaced;
  }

  void compute_shared(int p) {
    if (stopped_) return;
    TargetPanel t = target(p);
    const Panel& panel = t.panel;
    // Each share packs the right factors of all updates again, so it needs many rows.
    constexpr int fewest_rows = 4 * kernels::row_granule;
    const int shares = static_cast<int>(
        std::min<double>({s_.work[p] / smallest_task, 1.0 * panel.height / fewest_rows, 2.0 * team_.size()}));
    if (shares < 2 || is_small(panel)) return compute_alone(p, p + 1);

    team_.for_each(shares, [&](int share) {
      const auto w = workspace();
      place_rows(t, 0, panel.height, *w);
      assemble(t, panel.width * share / shares, panel.width * (share + 1) / shares, *w);
    });
    team_.for_each(shares, [&](int share) {
      const auto w = workspace();
      const int begin = share == 0 ? 0 : share_start(panel, share, shares);
      const int end = share_start(panel, share + 1, shares);
      place_rows(t, begin, end, *w);
      if (gather_updates(p, t, begin, end, *w) && share == 0)
        replaced_ += factorize_top(dense(t, w->product_scratch()), checks(t));
    });
    if (stopped_) return;
    team_.for_each(2 * shares, [&](int share) {
      const auto w = workspace();
      substitute_rows(dense(t, w->product_scratch()), share_start(panel, share, 2 * shares),
                      share_start(panel, share + 1, 2 * shares));
    });
  }

  static bool is_small(const Panel& panel) {
    return panel.width == 1 || std::int64_t{panel.height} * panel.width * panel.width < 2 * smallest_product;
  }

  static void place_rows(const TargetPanel& t, int begin, int end, PanelWorkspace& w) {
    for (int r = begin; r < end; ++r) w.place[t.rows[r]] = r;
  }

  // The panel's columns [begin, end).
  void assemble(TargetPanel& t, int begin, int end, const PanelWorkspace& w) const {
    const std::ptrdiff_t height = t.panel.height;
    std::fill(t.block + begin * height, t.block + end * height, 0.0);
    assemble_({t.panel.first + begin, t.panel.first + end, w.place.data(), t.block + begin * height, height});
    for (int c = begin; c < end; ++c) {
      t.diagonal[c] = t.block[c * height + c];
      t.magnitudes[c] = std::abs(t.diagonal[c]);
    }
  }

  // For the panel's rows [begin, end), of which either all or none are in its square. False at a limit.
  bool gather_updates(int p, TargetPanel& t, int begin, int end, PanelWorkspace& w) {
    if (begin == end) return true;
    for (const PanelUpdate& update : s_.updates_of(p)) {
      const Panel& source = s_.panels[update.source];
      const int* const rows = s_.rows.data() + source.rows;
      const auto first_from = [&](int row) {
        return static_cast<int>(std::lower_bound(rows + update.to, rows + source.height, t.rows[row]) - rows);
      };
      const int top = begin == 0 ? update.from : first_from(begin);
      const int bottom = end == t.panel.height ? source.height : first_from(end);
      if (top == bottom) continue;
      const int columns = update.to - update.from;
      const std::int64_t size = std::int64_t{source.height - update.from} * columns * source.width;
      if (source.width == 1 && columns < 4) {
        subtract_column(t, source, update, top, bottom, w);
      } else if (size < smallest_product) {
        subtract_small(t, source, update, top, bottom, w);
      } else {
        subtract_blocked(t, source, update, top, bottom, w);
        if (!goes_on(w, static_cast<double>(size) / 8)) return false;
      }
    }
    return true;
  }

  // These three subtract L·D·Lᵀ of the source's rows [top, bottom) and the update's columns.
  void subtract_column(TargetPanel& t, const Panel& source, const PanelUpdate& update, int top, int bottom,
                       const PanelWorkspace& w) const {
    const int* const rows = s_.rows.data() + source.rows;
    const int* const place = w.place.data();
    const double* const entries = block(source);
    for (int c = update.from; c < update.to; ++c) {
      const std::ptrdiff_t j = rows[c] - t.panel.first;
      double* const column = t.block + j * t.panel.height;
      const double weight = entries[c] * f_.pivots_[source.first];
      if (top == update.from) t.magnitudes[j] += std::abs(weight * entries[c]);
      for (int r = std::max(top, c); r < bottom; ++r) column[place[rows[r]]] -= weight * entries[r];
    }
  }

  void subtract_small(TargetPanel& t, const Panel& source, const PanelUpdate& update, int top, int bottom,
                      const PanelWorkspace& w) const {
    const int* const rows = s_.rows.data() + source.rows;
    const int* const place = w.place.data();
    const double* const entries = block(source);
    const int stride = source.height;
    double weights[smallest_product];
    for (int c = update.from; c < update.to; ++c) {
      const std::ptrdiff_t j = rows[c] - t.panel.first;
      double* const column = t.block + j * t.panel.height;
      double magnitude = 0;
      for (int k = 0; k < source.width; ++k) {
        weights[k] = entries[k * stride + c] * f_.pivots_[source.first + k];
        magnitude += std::abs(weights[k] * entries[k * stride + c]);
      }
      if (top == update.from) t.magnitudes[j] += magnitude;
      for (int r = std::max(top, c); r < bottom; ++r) {
        double sum = 0;
        for (int k = 0; k < source.width; ++k) sum += weights[k] * entries[k * stride + r];
        column[place[rows[r]]] -= sum;
      }
    }
  }

  void subtract_blocked(TargetPanel& t, const Panel& source, const PanelUpdate& update, int top, int bottom,
                        PanelWorkspace& w) const {
    const int* const rows = s_.rows.data() + source.rows;
    for (int r = top; r < bottom; ++r) w.row_place[r - top] = w.place[rows[r]];
    for (int c = update.from; c < update.to; ++c) w.column_place[c - update.from] = rows[c] - t.panel.first;
    simd_.subtract_product({.rows = bottom - top,
                            .columns = update.to - update.from,
                            .depth = source.width,
                            .a = block(source) + top,
                            .a_stride = source.height,
                            .b = block(source) + update.from,
                            .b_stride = source.height,
                            .scale = &f_.pivots_[source.first],
                            .c = t.block,
                            .c_stride = t.panel.height,
                            .row_place = w.row_place.data(),
                            .column_place = w.column_place.data(),
                            .band = top - update.from,
                            .magnitudes = top == update.from ? t.magnitudes.data() : nullptr},
                           w.product_scratch());
  }

  const kernels::BlockTable& simd_ = kernels::block_table();
  Factors& f_;
  const Supernodes& s_;
  const Assembler& assemble_;
  bool mend_;
  const Team& team_;
  const Watch& watch_;
  std::atomic<bool> stopped_ = false;
  std::atomic<int> replaced_ = 0;
};

Factors::Factors(Supernodes structure)
    : structure_(std::move(structure)),
      blocks_(std::make_unique_for_overwrite<double[]>(structure_.stored)),
      pivots_(structure_.panels.empty() ? 0
                                        : structure_.panels.back().first + structure_.panels.back().width),
      inverse_pivots_(pivots_.size()),
      gathered_(structure_.tallest),
      workspaces_(std::make_unique<Workspaces>()) {}

Factors::Factors(Factors&& other) noexcept = default;
Factors::~Factors() = default;

std::optional<int> Factors::factorize(const Assembler& assemble, bool mend, const Team& team,
                                      const Watch& watch) {
  return Run(*this, assemble, mend, team, watch).factorize();
}

}  // namespace bw::linalg
