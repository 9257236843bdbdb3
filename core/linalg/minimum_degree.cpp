#include "core/linalg/minimum_degree.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bw::linalg {
namespace {

// A variable, which becomes an element when it is the pivot.
struct Node {
  std::size_t start = 0;  // Of its list.
  int length = 0;
  int elements = 0;  // At the front of a variable's list.
  int weight = 1;    // The variables that it stands for; 0 if it is no variable, negated inside the clique.
  int degree = 0;    // For an element, the weight of its variables; −1 once another has absorbed it.
  int outside = 0;   // An element's weight outside the clique, if `seen` is the pivot's mark.
  std::int64_t seen = 0;
};

class QuotientGraph {
 public:
  QuotientGraph(const SparseMatrix& matrix, std::span<const int> stages)
      : n_(matrix.columns()),
        stages_(stages),
        nodes_(n_),
        first_of_degree_(n_, -1),
        first_of_hash_(n_, -1),
        next_(n_),
        previous_(n_),
        hash_(n_),
        ring_(n_) {
    lists_.reserve(2 * static_cast<std::size_t>(matrix.nonzeros()));
    const int crowded = crowded_degree(n_);
    for (int j = 0; j < n_; ++j) {
      Node& node = nodes_[j];
      node.start = lists_.size();
      std::ranges::copy_if(matrix.indices(j), std::back_inserter(lists_), [j](int i) { return i != j; });
      node.degree = node.length = static_cast<int>(lists_.size() - node.start);
      ring_[j] = j;
      if (node.degree < crowded) {
        ++remaining_;
      } else {
        node.weight = 0;
        crowded_.push_back(j);
      }
    }
  }

  std::int64_t work() const { return work_; }

  std::optional<std::vector<int>> eliminate_all(const Watch& watch) {
    constexpr std::int64_t work_between_looks = 200'000;
    for (std::int64_t next_look = work_between_looks; remaining_ > 0;) {
      if (work_ >= next_look) {
        if (watch.reached()) return std::nullopt;
        next_look = work_ + work_between_looks;
      }
      while (enlisted_ == 0) open_next_stage();
      while (first_of_degree_[least_degree_] < 0) ++least_degree_;
      const int pivot = first_of_degree_[least_degree_];
      delist(pivot);
      emit(pivot);
      form_clique(pivot);
      weigh_elements(pivot);
      for (const int i : list(pivot)) update_list(i, pivot);
      for (const int i : list(pivot)) merge_twins(i);
      update_degrees(pivot);
    }
    order_.insert(order_.end(), crowded_.begin(), crowded_.end());
    return std::move(order_);
  }

 private:
  std::span<int> list(int j) { return std::span(lists_).subspan(nodes_[j].start, nodes_[j].length); }

  bool is_open(int j) const { return stages_.empty() || stages_[j] == stage_; }
  bool share_stage(int i, int j) const { return stages_.empty() || stages_[i] == stages_[j]; }

  void open_next_stage() {
    ++stage_;
    for (int j = 0; j < n_; ++j) {
      if (nodes_[j].weight > 0) enlist(j);
    }
    work_ += 2 * n_;
  }

  void enlist(int j) {
    if (!is_open(j)) return;
    ++enlisted_;
    const int degree = nodes_[j].degree;
    previous_[j] = -1;
    next_[j] = std::exchange(first_of_degree_[degree], j);
    if (next_[j] >= 0) previous_[next_[j]] = j;
    least_degree_ = std::min(least_degree_, degree);
  }

  void delist(int j) {
    if (!is_open(j)) return;
    --enlisted_;
    if (next_[j] >= 0) previous_[next_[j]] = previous_[j];
    (previous_[j] >= 0 ? next_[previous_[j]] : first_of_degree_[nodes_[j].degree]) = next_[j];
  }

  void emit(int j) {
    remaining_ -= std::abs(std::exchange(nodes_[j].weight, 0));
    order_.push_back(j);
    for (int twin = ring_[j]; twin != j; twin = ring_[twin]) order_.push_back(twin);
  }

  // The pivot's new list holds its neighbours and the variables of its elements, which it absorbs.
  void form_clique(int pivot) {
    Node& node = nodes_[pivot];
    const std::size_t start = lists_.size();
    const auto gather = [&](std::size_t from, std::size_t to) {
      for (; from < to; ++from) {
        const int i = lists_[from];
        if (nodes_[i].weight <= 0) continue;
        nodes_[i].weight *= -1;
        delist(i);
        lists_.push_back(i);
      }
    };
    for (int k = 0; k < node.elements; ++k) {
      Node& element = nodes_[lists_[node.start + k]];
      gather(element.start, element.start + element.length);
      element.degree = -1;
    }
    gather(node.start + node.elements, node.start + node.length);
    node.start = start;
    node.length = static_cast<int>(lists_.size() - start);
  }

  void weigh_elements(int pivot) {
    ++mark_;
    for (const int i : list(pivot)) {
      for (const int e : list(i).first(nodes_[i].elements)) {
        Node& element = nodes_[e];
        if (std::exchange(element.seen, mark_) != mark_) element.outside = element.degree;
        element.outside += nodes_[i].weight;
      }
    }
  }

  // Drops what the clique covers, and bounds the degree outside it.
  void update_list(int i, int pivot) {
    Node& node = nodes_[i];
    const std::span<int> entries = list(i);
    work_ += 30 + 2 * node.length + 3 * node.elements;
    std::int64_t degree = 0;
    unsigned hash = 0;
    int kept = 0;
    const auto keep = [&](int entry, int weight) {
      entries[kept++] = entry;
      degree += weight;
      hash += entry;
    };
    for (const int e : entries.first(node.elements)) {
      if (nodes_[e].outside > 0) {
        keep(e, nodes_[e].outside);
      } else {
        nodes_[e].degree = -1;
      }
    }
    const int elements = kept;
    for (const int j : entries.subspan(node.elements)) {
      if (nodes_[j].weight > 0) keep(j, nodes_[j].weight);
    }
    if (degree == 0 && is_open(i)) return emit(i);

    // There is room, since the list has lost the pivot or one of its elements.
    entries[kept] = entries[elements];
    entries[elements] = entries[0];
    entries[0] = pivot;
    node.elements = elements + 1;
    node.length = kept + 1;
    node.degree = static_cast<int>(std::min<std::int64_t>(node.degree, degree));
    hash_[i] = static_cast<int>(hash % n_);
    next_[i] = std::exchange(first_of_hash_[hash_[i]], i);
  }

  // Compares the variables that share this one's hash, once.
  void merge_twins(int member) {
    if (nodes_[member].weight == 0) return;
    for (int i = std::exchange(first_of_hash_[hash_[member]], -1); i >= 0 && next_[i] >= 0; i = next_[i]) {
      ++mark_;
      for (const int entry : list(i)) nodes_[entry].seen = mark_;
      for (int* link = &next_[i]; *link >= 0;) {
        const int j = *link;
        if (nodes_[j].length == nodes_[i].length && share_stage(i, j) &&
            std::ranges::all_of(list(j), [&](int entry) { return nodes_[entry].seen == mark_; })) {
          nodes_[i].weight += std::exchange(nodes_[j].weight, 0);
          std::swap(ring_[i], ring_[j]);
          *link = next_[j];
        } else {
          link = &next_[j];
        }
      }
    }
  }

  void update_degrees(int pivot) {
    Node& element = nodes_[pivot];
    const std::span<int> clique = list(pivot);
    element.degree = element.length = 0;
    for (const int i : clique) {
      if (nodes_[i].weight == 0) continue;
      nodes_[i].weight *= -1;
      element.degree += nodes_[i].weight;
      clique[element.length++] = i;
    }
    for (const int i : list(pivot)) {
      nodes_[i].degree = std::min(nodes_[i].degree + element.degree, remaining_) - nodes_[i].weight;
      enlist(i);
    }
  }

  int n_;
  std::span<const int> stages_;
  std::vector<Node> nodes_;
  std::vector<int> lists_;
  // A variable is chained by its degree, or by its hash while it is in the clique.
  std::vector<int> first_of_degree_;
  std::vector<int> first_of_hash_;
  std::vector<int> next_;
  std::vector<int> previous_;
  std::vector<int> hash_;
  std::vector<int> ring_;  // Links the variables that have merged.
  std::vector<int> crowded_;
  std::vector<int> order_;
  int least_degree_ = 0;
  int remaining_ = 0;
  int stage_ = -1;
  int enlisted_ = 0;
  std::int64_t work_ = 0;
  std::int64_t mark_ = 0;
};

}  // namespace

int crowded_degree(int order) { return static_cast<int>(std::max(16.0, 10 * std::sqrt(order))); }

std::optional<std::vector<int>> minimum_degree(const SparseMatrix& matrix, std::span<const int> stages,
                                               const Watch& watch, std::int64_t& work) {
  QuotientGraph graph(matrix, stages);
  std::optional<std::vector<int>> order = graph.eliminate_all(watch);
  work += graph.work() + 2 * std::int64_t{matrix.nonzeros()} + 50 * std::int64_t{matrix.columns()};
  return order;
}

}  // namespace bw::linalg
