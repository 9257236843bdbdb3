#include "nlp/functions/colouring.hpp"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/sequential_vertex_coloring.hpp>
#include <numeric>

namespace bw::nlp {
namespace {

// A graph with more edges than this is nearly complete, so colouring it would gain little.
constexpr std::size_t most_edges = 20'000'000;

std::vector<std::size_t> colour_columns(std::span<const MatrixEntry> pattern,
                                        std::span<const std::uint8_t> wanted) {
  int rows = 0;
  int columns = 0;
  for (const auto& [row, column] : pattern) {
    rows = std::max(rows, row + 1);
    columns = std::max(columns, column + 1);
  }
  std::vector<std::uint8_t> moves(columns);
  for (std::size_t k = 0; k < pattern.size(); ++k) moves[pattern[k].column] |= wanted[k];
  std::vector<std::vector<int>> moving_in_row(rows);
  for (const auto& [row, column] : pattern) {
    if (moves[column] != 0) moving_in_row[row].push_back(column);
  }

  std::vector<std::size_t> colours(columns);
  std::vector<std::pair<int, int>> edges;
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    if (wanted[k] == 0) continue;
    for (const int other : moving_in_row[pattern[k].row]) {
      if (other == pattern[k].column) continue;
      edges.emplace_back(pattern[k].column, other);
      edges.emplace_back(other, pattern[k].column);
    }
    if (edges.size() > most_edges) {
      std::iota(colours.begin(), colours.end(), 0);
      return colours;
    }
  }
  const boost::compressed_sparse_row_graph<> graph(boost::edges_are_unsorted_multi_pass, edges.begin(),
                                                   edges.end(), columns);
  boost::sequential_vertex_coloring(
      graph, boost::make_iterator_property_map(colours.begin(), get(boost::vertex_index, graph)));
  return colours;
}

}  // namespace

std::vector<std::vector<int>> group_entries(std::span<const MatrixEntry> pattern,
                                            std::span<const std::uint8_t> wanted) {
  if (std::ranges::count(wanted, 1) == 0) return {};
  const std::vector<std::size_t> colours = colour_columns(pattern, wanted);
  std::vector<std::vector<int>> groups(colours.size());
  for (int k = 0; k < std::ssize(pattern); ++k) {
    if (wanted[k] != 0) groups[colours[pattern[k].column]].push_back(k);
  }
  std::erase_if(groups, [](const std::vector<int>& group) { return group.empty(); });
  return groups;
}

}  // namespace bw::nlp
