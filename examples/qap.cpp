// Solves a QAPLIB file: example_qap [FILE] [--option=value ...]
// Prints: optimal 903,
//
// Minimise Σᵢⱼ flow(i, j) · distance(p(i), p(j)) over the permutations p. The Gilmore–Lawler bound prices
// each free facility at each free place, pairing its largest flows with the shortest distances, and
// solves the linear assignment of these prices. Its reduced costs then bound the children.
#include <algorithm>
#include <array>
#include <branchwork/io.hpp>
#include <numeric>
#include <sstream>

#include "command_line.hpp"

namespace {

constexpr int largest = 32;
using Row = std::array<double, largest>;
using Matrix = std::array<Row, largest>;

// Shortest augmenting paths. Returns the optimum, and leaves the reduced costs in `cost`.
double linear_assignment(Matrix& cost, int size) {
  Row u{}, v{};
  std::array<int, largest + 1> row_of{}, previous{};  // Column `size` holds the row being added.
  row_of.fill(-1);
  for (int row = 0; row < size; ++row) {
    Row slack;
    slack.fill(bw::infinity);
    std::array<bool, largest + 1> reached{};
    int column = size;
    for (row_of[size] = row; row_of[column] >= 0;) {
      reached[column] = true;
      const int i = row_of[column];
      int nearest = -1;
      for (int k = 0; k < size; ++k) {
        if (reached[k]) continue;
        if (const double reduced = cost[i][k] - u[i] - v[k]; reduced < slack[k]) {
          slack[k] = reduced;
          previous[k] = column;
        }
        if (nearest < 0 || slack[k] < slack[nearest]) nearest = k;
      }
      const double rise = slack[nearest];
      u[row] += rise;
      for (int k = 0; k < size; ++k) {
        (reached[k] ? v[k] : slack[k]) -= rise;
        if (reached[k]) u[row_of[k]] += rise;
      }
      column = nearest;
    }
    for (; column != size; column = previous[column]) row_of[column] = row_of[previous[column]];
  }
  for (int i = 0; i < size; ++i) {
    for (int k = 0; k < size; ++k) cost[i][k] -= u[i] + v[k];
  }
  return std::accumulate(u.begin(), u.end(), 0.0) + std::accumulate(v.begin(), v.end(), 0.0);
}

struct Qap {
  using Solution = std::array<std::uint8_t, largest>;  // The place of each facility.

  // At depth d, the first d facilities stand at the first d places.
  struct Node {
    Solution facilities, places;
    double cost;
  };

  struct Workspace {
    Matrix price, flows, distances;
  };
  Workspace make_workspace(int /*worker*/) const { return {}; }

  Node root() const {
    Node node{};
    std::iota(node.facilities.begin(), node.facilities.end(), 0);
    node.places = node.facilities;
    return node;
  }

  void expand(const Node& node, bw::Expansion<Qap>& out, Workspace& work) const {
    const int fixed = out.depth();
    const int free = size - fixed;
    if (free == 0) {
      Solution place{};
      for (int k = 0; k < size; ++k) place[node.facilities[k]] = node.places[k];
      return out.solution(place, node.cost);
    }
    set_prices(node, fixed, work);
    const double bound = node.cost + linear_assignment(work.price, free);
    if (out.prunes(bound)) return;

    // Branch on the facility whose children's bounds rise most, and try its cheapest place first.
    const double room = out.cutoff() - bound;
    const Row& rise =
        *std::max_element(work.price.begin(), work.price.begin() + free, [&](const Row& a, const Row& b) {
          double lead = 0;
          for (int k = 0; k < free; ++k) lead += std::min(a[k], room) - std::min(b[k], room);
          return lead < 0;
        });
    Solution order = root().places;
    std::sort(order.begin(), order.begin() + free, [&](int a, int b) { return rise[a] < rise[b]; });
    for (int k = 0; k < free && rise[order[k]] < room; ++k) {
      Node child = node;
      std::swap(child.facilities[fixed], child.facilities[fixed + (&rise - work.price.data())]);
      std::swap(child.places[fixed], child.places[fixed + order[k]]);
      child.cost += cost_with_fixed(node, fixed, child.facilities[fixed], child.places[fixed]);
      out.child(child, bound + rise[order[k]]);
    }
  }

  double cost_with_fixed(const Node& node, int fixed, int facility, int place) const {
    double cost = flow[facility][facility] * distance[place][place];
    for (int k = 0; k < fixed; ++k) {
      cost += flow[facility][node.facilities[k]] * distance[place][node.places[k]] +
              flow[node.facilities[k]][facility] * distance[node.places[k]][place];
    }
    return cost;
  }

  void set_prices(const Node& node, int fixed, Workspace& work) const {
    const int free = size - fixed;
    for (int i = 0; i < free; ++i) {
      for (int j = 0; j < free - 1; ++j) {
        const int other = fixed + j + (j >= i);
        work.flows[i][j] = flow[node.facilities[fixed + i]][node.facilities[other]];
        work.distances[i][j] = distance[node.places[fixed + i]][node.places[other]];
      }
      std::sort(work.flows[i].begin(), work.flows[i].begin() + free - 1, std::greater());
      std::sort(work.distances[i].begin(), work.distances[i].begin() + free - 1);
    }
    for (int i = 0; i < free; ++i) {
      for (int k = 0; k < free; ++k) {
        const double known = cost_with_fixed(node, fixed, node.facilities[fixed + i], node.places[fixed + k]);
        work.price[i][k] =
            std::inner_product(&work.flows[i][0], &work.flows[i][free - 1], &work.distances[k][0], known);
      }
    }
  }

  void fingerprint(bw::ByteWriter& out) const { out.write(size, flow, distance); }
  void save_node(const Node& node, bw::ByteWriter& out) const { out.write(node); }
  Node load_node(bw::ByteReader& in) const { return in.take<Node>(); }
  void save_solution(const Solution& place, bw::ByteWriter& out) const { out.write(place); }
  Solution load_solution(bw::ByteReader& in) const { return in.take<Solution>(); }

  int size = 0;
  Matrix flow{}, distance{};
};

Qap read_qaplib(const std::string& path) {
  std::istringstream text(bw::read_text(path));
  Qap qap;
  if (!(text >> qap.size) || qap.size < 1 || qap.size > largest)
    throw bw::Error(path + ": expected a size from 1 to 32");
  for (Matrix* matrix : {&qap.flow, &qap.distance}) {
    for (int k = 0, entry = 0; k < qap.size * qap.size; ++k) {
      if (!(text >> entry)) throw bw::Error(path + ": expected two square matrices of whole numbers");
      (*matrix)[k / qap.size][k % qap.size] = entry;
    }
  }
  return qap;
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run(argc, argv, [](const examples::CommandLine& line) {
    const Qap qap = read_qaplib(line.file.empty() ? "data/small.dat" : line.file);
    bw::SearchSetup<Qap> setup;
    setup.log = examples::print_line;
    setup.step = 1;
    const auto result = bw::search(qap, line.options, setup);
    examples::print_result(result);
    for (int k = 0; result.solution && k < qap.size; ++k) std::printf("%d ", (*result.solution)[k] + 1);
    std::putchar('\n');
  });
}
