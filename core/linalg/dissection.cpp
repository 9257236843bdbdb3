#include "core/linalg/dissection.hpp"

#include <metis.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <mutex>

#include "core/linalg/minimum_degree.hpp"

namespace bw::linalg {
namespace {

// Minimum degree, which sees the separators around a part, orders small parts as well as dissection does.
constexpr int most_levels = 8;
constexpr std::size_t smallest_part = 200;

std::int64_t separator_work(std::int64_t vertices, std::int64_t edges) { return 400 * vertices + 40 * edges; }

// METIS seeds and draws from the C library's generator. It gets a state of its own, for one caller at a
// time, so that orders repeat and the program's own sequence goes on undisturbed.
class PrivateGenerator {
 public:
  PrivateGenerator() : lock_(mutex()), programs_(initstate(1, state_.data(), state_.size())) {}
  PrivateGenerator(const PrivateGenerator&) = delete;
  PrivateGenerator& operator=(const PrivateGenerator&) = delete;
  ~PrivateGenerator() { setstate(programs_); }

 private:
  static std::mutex& mutex() {
    static std::mutex one;
    return one;
  }

  std::lock_guard<std::mutex> lock_;
  alignas(std::int64_t) std::array<char, 128> state_ = {};
  char* programs_;
};

struct Subgraph {
  std::vector<idx_t> start = {0};
  std::vector<idx_t> neighbours;
};

// `local` is −1 everywhere, before and after.
Subgraph induced_subgraph(const SparseMatrix& pattern, std::span<const int> vertices,
                          std::vector<int>& local) {
  for (int k = 0; k < std::ssize(vertices); ++k) local[vertices[k]] = k;
  Subgraph graph;
  for (const int j : vertices) {
    for (const int i : pattern.indices(j)) {
      if (i != j && local[i] >= 0) graph.neighbours.push_back(local[i]);
    }
    graph.start.push_back(static_cast<idx_t>(graph.neighbours.size()));
  }
  for (const int j : vertices) local[j] = -1;
  return graph;
}

// For each vertex, its half as 0 or 1, or 2 in the separator.
std::optional<std::vector<idx_t>> separate(Subgraph& graph) {
  // METIS aborts if memory runs out. Asking for as much first turns that into std::bad_alloc.
  ::operator delete(::operator new(sizeof(idx_t) * (10 * graph.neighbours.size() + 50 * graph.start.size())));

  std::array<idx_t, METIS_NOPTIONS> options = {};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;
  auto vertices = static_cast<idx_t>(graph.start.size() - 1);
  idx_t separator_size = 0;
  std::vector<idx_t> side(vertices);
  const PrivateGenerator generator;
  const int outcome = METIS_ComputeVertexSeparator(&vertices, graph.start.data(), graph.neighbours.data(),
                                                   nullptr, options.data(), &separator_size, side.data());
  if (outcome != METIS_OK) return std::nullopt;
  return side;
}

}  // namespace

std::int64_t dissection_work(const SparseMatrix& pattern) {
  // The separators take about a quarter of the edges out of the later levels.
  return most_levels * separator_work(pattern.columns(), pattern.nonzeros()) * 3 / 4;
}

std::optional<std::vector<int>> dissect(const SparseMatrix& pattern, const Watch& watch, std::int64_t& work) {
  const int n = pattern.columns();
  std::vector<int> stages(n);
  std::vector<int> local(n, -1);
  std::vector<std::vector<int>> parts(1);
  for (int j = 0; j < n; ++j) {
    if (pattern.length(j) < crowded_degree(n)) parts[0].push_back(j);
  }
  for (int stage = most_levels; stage > 0; --stage) {
    std::vector<std::vector<int>> halves;
    for (const std::vector<int>& part : parts) {
      if (part.size() < smallest_part) continue;
      if (watch.reached()) return std::nullopt;
      Subgraph graph = induced_subgraph(pattern, part, local);
      if (graph.neighbours.empty()) continue;
      work += separator_work(std::ssize(part), std::ssize(graph.neighbours));
      const std::optional<std::vector<idx_t>> side = separate(graph);
      if (!side) return std::nullopt;
      std::array<std::vector<int>, 3> sets;
      for (std::size_t k = 0; k < part.size(); ++k) sets[(*side)[k]].push_back(part[k]);
      if (sets[0].empty() || sets[1].empty()) continue;
      for (const int j : sets[2]) stages[j] = stage;
      halves.push_back(std::move(sets[0]));
      halves.push_back(std::move(sets[1]));
    }
    parts = std::move(halves);
  }
  return stages;
}

}  // namespace bw::linalg
