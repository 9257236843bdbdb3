// Finds a maximum clique of a DIMACS graph: example_clique [FILE] [--option=value ...]
// Prints: optimal 3,
#include "clique.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/property_map/shared_array_property_map.hpp>
// The next header needs the last one, and does not include it.
#include <boost/graph/smallest_last_ordering.hpp>
#include <branchwork/io.hpp>
#include <sstream>

#include "command_line.hpp"

namespace {

using Graph = boost::adjacency_list<boost::setS, boost::vecS, boost::undirectedS>;
constexpr int most_vertices = 4096;

Graph read_dimacs(const std::string& path) {
  std::istringstream text(bw::read_text(path));
  Graph graph;
  int number = 1;
  for (std::string line; std::getline(text, line); ++number) {
    std::istringstream words(line);
    std::string kind, format;
    std::size_t a = 0, b = 0;
    if (!(words >> kind) || kind[0] == 'c') continue;
    if (kind == "p" && words >> format >> a && a <= most_vertices) {
      graph = Graph(a);
    } else if (kind == "e" && words >> a >> b && std::max(a - 1, b - 1) < num_vertices(graph)) {
      if (a != b) add_edge(a - 1, b - 1, graph);
    } else {
      throw bw::Error(path + ":" + std::to_string(number) +
                      ": expected 'p edge N M' with N up to 4096, or 'e A B' within N");
    }
  }
  if (num_vertices(graph) == 0) throw bw::Error(path + ": the graph has no vertices");
  return graph;
}

template <int words>
void solve(const Graph& graph, const bw::Options& options) {
  // Colouring the dense core first gives few colours.
  const auto order = boost::smallest_last_vertex_ordering(graph);
  using Problem = examples::Clique<words>;
  Problem problem{std::vector<typename Problem::Set>(order.size())};
  for (std::size_t a = 0; a < order.size(); ++a) {
    for (std::size_t b = 0; b < order.size(); ++b) {
      if (edge(order[a], order[b], graph).second) Problem::flip(problem.neighbours[a], b);
    }
  }

  bw::SearchSetup<Problem> setup;
  setup.log = examples::print_line;
  setup.step = 1;
  const auto result = bw::search(problem, options, setup);
  examples::print_result(result);
  for (std::size_t a = 0; result.solution && a < order.size(); ++a) {
    if ((*result.solution)[a / 64] >> a % 64 & 1) std::printf("%zu ", order[a] + 1);
  }
  std::putchar('\n');
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run(argc, argv, [](const examples::CommandLine& line) {
    const Graph graph = read_dimacs(line.file.empty() ? "data/small.clq" : line.file);
    if (num_vertices(graph) <= 256) return solve<4>(graph, line.options);
    if (num_vertices(graph) <= 1024) return solve<16>(graph, line.options);
    solve<most_vertices / 64>(graph, line.options);
  });
}
