#include "bb/mip/symmetry/automorphisms.hpp"

#ifdef BRANCHWORK_HAS_NAUTY

#include <algorithm>
#include <exception>
#include <mutex>
#include <numeric>

#define _Thread_local thread_local  // NOLINT: the header is C, and uses this keyword of C.
#include <nauty/nausparse.h>

namespace bw::mip {
namespace {

constexpr std::int64_t work_per_vertex_of_a_step = 10;

// nauty's callbacks carry no pointer of the caller's, and its request to stop is one for the whole process.
// So searches take turns, and this is the one that runs.
struct RunningSearch {
  const std::function<void(std::span<const int>)>& take;
  const std::function<bool(std::int64_t)>& goes_on;
  std::int64_t work_of_a_step;
  std::exception_ptr error = {};

  // No exception may pass through the C frames.
  void call(const auto& step) {
    try {
      if (!error && step()) return;
    } catch (...) {
      error = std::current_exception();
    }
    nauty_kill_request = 1;
  }
};
std::mutex turn;
RunningSearch* running = nullptr;

void on_generator(int /*count*/, int* images, int* /*orbits*/, int /*orbit_count*/, int /*fixed*/, int size) {
  running->call([&] {
    running->take({images, static_cast<std::size_t>(size)});
    return true;
  });
}

void on_step(graph* /*graph*/, int* /*labels*/, int* /*cells*/, int /*level*/, int /*cell_count*/,
             int /*target*/, int /*code*/, int /*words*/, int /*size*/) {
  running->call([] { return running->goes_on(running->work_of_a_step); });
}

}  // namespace

bool can_find_automorphisms() { return true; }

void find_automorphisms(const ColouredGraph& graph, const std::function<void(std::span<const int>)>& take,
                        const std::function<bool(std::int64_t)>& goes_on) {
  const std::size_t size = graph.colours.size();
  std::vector<int> degrees(size);
  for (const auto& [from, to] : graph.edges) {
    ++degrees[from];
    ++degrees[to];
  }
  std::vector<std::size_t> starts(size);
  std::exclusive_scan(degrees.begin(), degrees.end(), starts.begin(), std::size_t{0});
  std::vector<int> neighbours(2 * graph.edges.size());
  std::vector<std::size_t> next = starts;
  for (const auto& [from, to] : graph.edges) {
    neighbours[next[from]] = to;
    ++next[from];
    neighbours[next[to]] = from;
    ++next[to];
  }
  sparsegraph sparse{neighbours.size(),
                     starts.data(),
                     static_cast<int>(size),
                     degrees.data(),
                     neighbours.data(),
                     nullptr,
                     size,
                     size,
                     neighbours.size(),
                     0};

  // The vertices by colour, with a zero in `cells` at the last of each.
  std::vector<int> labels(size);
  std::iota(labels.begin(), labels.end(), 0);
  std::ranges::stable_sort(labels, {}, [&](int vertex) { return graph.colours[vertex]; });
  std::vector<int> cells(size);
  for (std::size_t k = 0; k + 1 < size; ++k)
    cells[k] = graph.colours[labels[k]] == graph.colours[labels[k + 1]] ? 1 : 0;
  std::vector<int> orbits(size);

  DEFAULTOPTIONS_SPARSEGRAPH(options);
  options.defaultptn = FALSE;
  options.tc_level = 0;  // To choose the best cell to split would cost a pass over the edges at each step.
  options.userautomproc = on_generator;
  options.usernodeproc = on_step;
  statsblk statistics;
  RunningSearch search{take, goes_on,
                       work_per_vertex_of_a_step * std::ssize(labels) + std::ssize(neighbours)};
  const std::lock_guard lock(turn);
  running = &search;
  sparsenauty(&sparse, labels.data(), cells.data(), orbits.data(), &options, &statistics, nullptr);
  running = nullptr;
  nauty_kill_request = 0;
  nauty_freedyn();
  nautil_freedyn();
  nausparse_freedyn();
  if (search.error) std::rethrow_exception(search.error);
}

}  // namespace bw::mip

#else

namespace bw::mip {

bool can_find_automorphisms() { return false; }

void find_automorphisms(const ColouredGraph& /*graph*/,
                        const std::function<void(std::span<const int>)>& /*take*/,
                        const std::function<bool(std::int64_t)>& /*goes_on*/) {}

}  // namespace bw::mip

#endif
