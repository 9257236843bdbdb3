// Colour refinement comes first: it mostly tells all integers apart within a few passes, and otherwise leaves
// only the variables and rows that still look alike for the graph. There, the entries of a row that differ
// from its least one pass through a vertex for their value (Salvagnin).
#include "bb/mip/symmetry/detection.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "bb/mip/basics/work.hpp"
#include "bb/mip/symmetry/automorphisms.hpp"
#include "core/numerics.hpp"

namespace bw::mip {
namespace {

constexpr int most_refinements = 8;                   // The graph search finishes what is left.
constexpr Work budget_of_detection{30'000'000, 400};  // By the nonzeros: about that of presolve.
constexpr Work work_of_refining{0, 6};
constexpr Work work_of_sorting_colours{0, 60};
constexpr Work work_of_the_graph{0, 40};

using Colour = std::uint64_t;

Colour mix(Colour colour, std::uint64_t other) { return Random(colour * 3 + Random(other).bits()).bits(); }
Colour mix(Colour colour, double value) { return mix(colour, std::bit_cast<std::uint64_t>(value + 0.0)); }

// Variables and then rows are the items, as in a problem's bounds.
class Detector {
 public:
  Detector(const Structure& structure, const Limits& limits, std::int64_t& work)
      : structure_(structure),
        problem_(structure.problem),
        n_(problem_.variables()),
        limits_(limits),
        work_(work),
        last_work_(work + budget_of_detection.of(problem_.a.nonzeros())) {}

  std::vector<Permutation> run() {
    colour_by_data();
    if (!refine()) return {};
    image_.resize(colours_.size());
    std::iota(image_.begin(), image_.end(), 0);
    in_row_.resize(n_);
    is_checked_.resize(problem_.rows());
    find_automorphisms(
        make_graph(), [this](std::span<const int> images) { take(images); },
        [this](std::int64_t step) {
          work_ += step;
          return work_ < last_work_ && !limits_.reached();
        });
    return std::move(generators_);
  }

 private:
  // A row with only a lower side is read negated, so that both ways of writing it look alike.
  double sign(int item) const { return item >= n_ && problem_.upper[item] == infinity ? -1 : 1; }
  std::pair<double, double> range(int item) const {
    return sign(item) > 0 ? std::pair(problem_.lower[item], problem_.upper[item])
                          : std::pair(-problem_.upper[item], -problem_.lower[item]);
  }
  bool has_curvature(int j) const { return problem_.is_quadratic() && problem_.hessian.length(j) > 0; }

  void colour_by_data() {
    for (int item = 0; item < n_ + problem_.rows(); ++item) {
      Colour colour = mix(mix(Colour{0}, range(item).first), range(item).second);
      if (item < n_) colour = mix(mix(colour, problem_.cost[item]), Colour{problem_.integer[item]});
      if (item < n_ && has_curvature(item)) colour = mix(colour, static_cast<Colour>(item));
      colours_.push_back(colour);
    }
  }

  // Returns whether any integers are still alike.
  bool refine() {
    std::size_t classes = 0;
    for (int pass = 0; pass < most_refinements; ++pass) {
      for (int i = 0; i < problem_.rows(); ++i) {
        Colour sum = 0;
        for (int k = structure_.by_row.start[i]; k < structure_.by_row.start[i + 1]; ++k)
          sum += mix(colours_[structure_.by_row.index[k]], sign(n_ + i) * structure_.by_row.value[k]);
        colours_[n_ + i] = mix(colours_[n_ + i], sum);
      }
      for (int j = 0; j < n_; ++j) {
        Colour sum = 0;
        for (int k = problem_.a.start[j]; k < problem_.a.start[j + 1]; ++k) {
          const int row = n_ + problem_.a.index[k];
          sum += mix(colours_[row], sign(row) * problem_.a.value[k]);
        }
        colours_[j] = mix(colours_[j], sum);
      }
      work_ += 2 * work_of_refining.of(problem_.a.nonzeros());
      const std::size_t before = std::exchange(classes, find_alike());
      if (std::ranges::none_of(alike_, [this](int item) { return item < n_ && structure_.is_integer(item); }))
        return false;
      if (classes == before) break;
    }
    return true;
  }

  // Lists the items that share their colour, and returns the number of colours.
  std::size_t find_alike() {
    work_ += work_of_sorting_colours.of(std::ssize(colours_));
    std::vector<std::pair<Colour, int>> sorted;
    sorted.reserve(colours_.size());
    for (int item = 0; item < std::ssize(colours_); ++item) sorted.emplace_back(colours_[item], item);
    std::ranges::sort(sorted);
    alike_.clear();
    std::size_t classes = 0;
    for (std::size_t k = 0; k < sorted.size(); ++k) {
      const bool is_first = k == 0 || sorted[k - 1].first != sorted[k].first;
      const bool is_last = k + 1 == sorted.size() || sorted[k + 1].first != sorted[k].first;
      if (is_first) ++classes;
      if (!is_first || !is_last) alike_.push_back(sorted[k].second);
    }
    return classes;
  }

  // Its first vertices are the items of alike_. The colours already tell how they meet the others.
  ColouredGraph make_graph() {
    work_ += work_of_the_graph.of(problem_.a.nonzeros());
    ColouredGraph graph;
    std::vector<int> vertex_of(colours_.size(), -1);
    for (const int item : alike_) {
      vertex_of[item] = static_cast<int>(graph.colours.size());
      graph.colours.push_back(colours_[item]);
    }
    std::vector<std::pair<double, int>> entries;
    for (const int item : alike_) {
      if (item < n_) continue;
      entries.clear();
      for (int k = structure_.by_row.start[item - n_]; k < structure_.by_row.start[item - n_ + 1]; ++k) {
        if (const int vertex = vertex_of[structure_.by_row.index[k]]; vertex >= 0)
          entries.emplace_back(sign(item) * structure_.by_row.value[k], vertex);
      }
      std::ranges::sort(entries);
      int hub = vertex_of[item];
      for (std::size_t k = 0; k < entries.size(); ++k) {
        if (k > 0 && entries[k].first != entries[k - 1].first) {
          hub = static_cast<int>(graph.colours.size());
          graph.colours.push_back(mix(colours_[item], entries[k].first));
          graph.edges.emplace_back(vertex_of[item], hub);
        }
        graph.edges.emplace_back(hub, entries[k].second);
      }
    }
    return graph;
  }

  void take(std::span<const int> images) {
    std::vector<int> moved;
    for (std::size_t vertex = 0; vertex < alike_.size(); ++vertex) {
      if (static_cast<std::size_t>(images[vertex]) == vertex) continue;
      if (static_cast<std::size_t>(images[vertex]) >= alike_.size()) return undo(moved);
      moved.push_back(alike_[vertex]);
      image_[alike_[vertex]] = alike_[images[vertex]];
    }
    std::ranges::sort(moved);
    Permutation permutation;
    for (const int item : moved) {
      if (item < n_ && structure_.is_integer(item)) permutation.push_back({item, image_[item]});
    }
    if (!permutation.empty() && maps_problem_onto_itself(moved))
      generators_.push_back(std::move(permutation));
    undo(moved);
  }

  void undo(std::span<const int> moved) {
    for (const int item : moved) image_[item] = item;
  }

  // Colours are hashes, so nothing rests on them.
  bool maps_problem_onto_itself(std::span<const int> moved) {
    std::vector<int> rows;
    const auto add_row = [&](int i) {
      if (std::exchange(is_checked_[i], 1) == 0) rows.push_back(i);
    };
    bool holds = true;
    for (const int item : moved) {
      const int other = image_[item];
      holds = holds && (item < n_) == (other < n_) && range(item) == range(other);
      if (item >= n_) {
        add_row(item - n_);
        continue;
      }
      holds = holds && problem_.cost[item] == problem_.cost[other] &&
              problem_.integer[item] == problem_.integer[other] && !has_curvature(item);
      std::ranges::for_each(problem_.a.indices(item), add_row);
    }
    for (const int i : rows) is_checked_[i] = 0;
    return holds && std::ranges::all_of(rows, [this](int i) { return maps_row(i); });
  }

  bool maps_row(int i) {
    const SparseMatrix& rows = structure_.by_row;
    const int other = image_[n_ + i] - n_;
    work_ += work_of_refining.of(rows.length(i));
    rows.add_column_to(other, sign(n_ + other), in_row_);
    bool holds = rows.length(i) == rows.length(other);
    for (int k = rows.start[i]; k < rows.start[i + 1]; ++k)
      holds = holds && in_row_[image_[rows.index[k]]] == sign(n_ + i) * rows.value[k];
    for (const int j : rows.indices(other)) in_row_[j] = 0;
    return holds;
  }

  const Structure& structure_;
  const Problem& problem_;
  int n_;
  const Limits& limits_;
  std::int64_t& work_;
  std::int64_t last_work_;
  std::vector<Colour> colours_;
  std::vector<int> alike_;
  std::vector<int> image_;  // By item.
  std::vector<double> in_row_;
  std::vector<std::uint8_t> is_checked_;
  std::vector<Permutation> generators_;
};

}  // namespace

std::vector<Permutation> find_generators(const Structure& structure, const Limits& limits,
                                         std::int64_t& work) {
  return can_find_automorphisms() ? Detector(structure, limits, work).run() : std::vector<Permutation>{};
}

}  // namespace bw::mip
