// Clique cuts: at most one literal of a clique of the conflict graph is true. Heavy cliques are grown
// greedily among the fractional literals, one from each, and then extended by literals at zero.
#include <bitset>
#include <set>

#include "bb/mip/basics/sparse_sum.hpp"
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/cuts/separator.hpp"

namespace bw::mip {
namespace {

// A lighter clique hardly moves the point.
constexpr double least_clique_weight = 1.01;
constexpr std::int64_t budget_of_an_extension = 200'000;
constexpr Work work_of_growing{0, 3};
constexpr Work work_of_connecting{0, 50};
constexpr Work work_of_marking{5, 1};

// The graph is a dense matrix of bits, so it takes only the heaviest literals.
constexpr std::size_t most_vertices = 1024;
using VertexSet = std::bitset<most_vertices>;

class CliqueSeparator final : public Separator {
 public:
  void separate(const SeparationInput& input, SeparationOutput& output) override {
    if (input.implications.cliques.columns() == 0) return;
    choose_vertices(input);
    connect_vertices(input, output);
    std::set<std::vector<Literal>> seen;
    SparseSum sum(input.n);
    for (std::size_t seed = 0; seed < vertices_.size() && !output.is_spent(); ++seed) {
      output.work += work_of_growing.of(std::ssize(vertices_));
      std::vector<Literal> clique = grow(input, seed);
      if (clique.empty() || seen.contains(clique)) continue;
      seen.insert(clique);
      extend(input, clique, output);
      Cut cut{.index = {}, .value = {}, .limit = 1};
      sum.clear();
      for (const Literal literal : clique) {
        sum.add(literal.variable(), literal.is_upper() ? -1 : 1);
        if (literal.is_upper()) cut.limit -= 1;
      }
      for (const int j : sum.indices()) cut.add(j, sum[j]);
      output.offer(std::move(cut), input);
    }
  }

 private:
  static double weight(const SeparationInput& input, Literal literal) {
    return literal.is_upper() ? 1 - input.x[literal.variable()] : input.x[literal.variable()];
  }

  // Heaviest first.
  void choose_vertices(const SeparationInput& input) {
    vertices_.clear();
    for (const int j : input.structure.integers) {
      if (!input.is_binary(j) || input.slack(j) <= value_noise) continue;
      for (const Literal literal : Side::both(j)) {
        if (!input.implications.cliques_with(literal).empty()) vertices_.push_back(literal);
      }
    }
    std::ranges::stable_sort(vertices_, std::greater(),
                             [&](Literal literal) { return weight(input, literal); });
    vertices_.resize(std::min(vertices_.size(), most_vertices));
  }

  void connect_vertices(const SeparationInput& input, SeparationOutput& output) {
    std::vector<std::pair<int, int>> memberships;  // Clique and vertex.
    for (int v = 0; v < std::ssize(vertices_); ++v) {
      for (const int clique : input.implications.cliques_with(vertices_[v]))
        memberships.emplace_back(clique, v);
    }
    std::ranges::sort(memberships);
    output.work += work_of_connecting.of(std::ssize(memberships));
    neighbours_.assign(vertices_.size(), {});
    for (std::size_t begin = 0, end = 0; begin < memberships.size(); begin = end) {
      VertexSet members;
      for (; end < memberships.size() && memberships[end].first == memberships[begin].first; ++end) {
        members.set(memberships[end].second);
      }
      for (std::size_t k = begin; k < end; ++k) neighbours_[memberships[k].second] |= members;
    }
    for (std::size_t v = 0; v < vertices_.size(); ++v) neighbours_[v].reset(v);
  }

  // A violated clique through `seed`, sorted, or none.
  std::vector<Literal> grow(const SeparationInput& input, std::size_t seed) const {
    std::vector<Literal> clique = {vertices_[seed]};
    double total = weight(input, vertices_[seed]);
    VertexSet candidates = neighbours_[seed];
    for (std::size_t v = 0; v < vertices_.size(); ++v) {
      if (!candidates[v]) continue;
      clique.push_back(vertices_[v]);
      total += weight(input, vertices_[v]);
      candidates &= neighbours_[v];
    }
    if (total < least_clique_weight) return {};
    std::ranges::sort(clique);
    return clique;
  }

  void mark_neighbours(const SeparationInput& input, Literal literal, SeparationOutput& output) {
    mark_.resize(2 * static_cast<std::size_t>(input.n));
    ++stamp_;
    for (const int clique : input.implications.cliques_with(literal)) {
      for (const int other : input.implications.cliques.indices(clique)) mark_[other] = stamp_;
      output.work += work_of_marking.of(input.implications.cliques.length(clique));
    }
    mark_[literal.index()] = 0;
  }

  void extend(const SeparationInput& input, std::vector<Literal>& clique, SeparationOutput& output) {
    const std::int64_t last_work = output.work + budget_of_an_extension;
    std::vector<Literal> candidates;
    for (const int index : input.implications.cliques_with(clique[0])) {
      for (const int member : input.implications.cliques.indices(index)) {
        const Literal other = Literal::at(member);
        if (input.is_binary(other.variable())) candidates.push_back(other);
      }
    }
    for (std::size_t k = 0; k < clique.size() && !candidates.empty(); ++k) {
      mark_neighbours(input, clique[k], output);
      std::erase_if(candidates, [&](Literal other) { return mark_[other.index()] != stamp_; });
      if (k + 1 == clique.size() && !candidates.empty() && output.work < last_work)
        clique.push_back(candidates.back());
    }
  }

  std::vector<Literal> vertices_;
  std::vector<VertexSet> neighbours_;
  std::vector<std::int64_t> mark_;
  std::int64_t stamp_ = 0;
};

}  // namespace

const SeparatorKind clique_separator{"clique cuts", &Options::clique_cuts, make_separator<CliqueSeparator>};

}  // namespace bw::mip
