// Presents a typed problem to the compiled search. It is no part of the API.
#pragma once

#include "branchwork/search_problem.hpp"

namespace bw::detail {

template <class P>
class Adapter final : public Tree {
 public:
  using Problem = std::remove_const_t<P>;
  using Node = typename P::Node;
  using Solution = typename P::Solution;

  Adapter(P& problem, const SearchSetup<Problem>& setup) : problem_(problem), setup_(setup) {
    node_size = sizeof(Node);
    node_alignment = alignof(Node);
    sign = sense_of<Problem>() == Sense::minimize ? 1 : -1;
    needs_destroy = !std::is_trivially_destructible_v<Node>;
    has_order = static_cast<bool>(setup.order);
    watches_nodes = static_cast<bool>(setup.on_node);
    can_save = Saveable<P>;
  }

  void make_root(void* room) override { new (room) Node(problem_.root()); }

  void expand(void* node, Step& step, [[maybe_unused]] void* workspace) override {
    Expansion<Problem> out(step);
    if constexpr (HasWorkspace<P>) {
      problem_.expand(*static_cast<Node*>(node), out, *static_cast<typename P::Workspace*>(workspace));
    } else {
      problem_.expand(*static_cast<Node*>(node), out);
    }
  }

  void destroy(void* node) noexcept override { static_cast<Node*>(node)->~Node(); }

  bool before(const void* first, const void* second) noexcept override {
    return setup_.order(as<Node>(first), as<Node>(second));
  }

  bool same([[maybe_unused]] const void* first, [[maybe_unused]] const void* second) override {
    if constexpr (requires { problem_.same(as<Solution>(first), as<Solution>(second)); }) {
      return problem_.same(as<Solution>(first), as<Solution>(second));
    } else {
      return false;
    }
  }

  std::shared_ptr<void> make_workspace([[maybe_unused]] int worker) override {
    if constexpr (!HasWorkspace<P>) {
      return nullptr;
    } else if constexpr (std::is_same_v<decltype(problem_.make_workspace(worker)),
                                        std::unique_ptr<typename P::Workspace>>) {
      return problem_.make_workspace(worker);
    } else {
      // Built in place, so a workspace need not be movable.
      return std::shared_ptr<void>(new typename P::Workspace(problem_.make_workspace(worker)));
    }
  }

  void publish([[maybe_unused]] void* workspace) override {
    if constexpr (SharesLearning<P>) problem_.publish(*static_cast<typename P::Workspace*>(workspace));
  }
  void collect([[maybe_unused]] void* workspace) override {
    if constexpr (SharesLearning<P>) problem_.collect(*static_cast<typename P::Workspace*>(workspace));
  }

  void on_incumbent(const AnySolution& found) override {
    if (setup_.on_incumbent) setup_.on_incumbent(as<Solution>(found.solution.get()), sign * found.value);
  }
  void on_node(const void* node, NodeVisit visit) override {
    visit.bound *= sign;
    setup_.on_node(as<Node>(node), visit);
  }

  void fingerprint([[maybe_unused]] ByteWriter& out) override {
    if constexpr (Saveable<P>) problem_.fingerprint(out);
  }
  void save_node([[maybe_unused]] const void* node, [[maybe_unused]] ByteWriter& out) override {
    if constexpr (Saveable<P>) problem_.save_node(as<Node>(node), out);
  }
  void load_node([[maybe_unused]] void* room, [[maybe_unused]] ByteReader& in) override {
    if constexpr (Saveable<P>) new (room) Node(problem_.load_node(in));
  }
  void save_solution([[maybe_unused]] const void* solution, [[maybe_unused]] ByteWriter& out) override {
    if constexpr (Saveable<P>) problem_.save_solution(as<Solution>(solution), out);
  }
  std::shared_ptr<const void> load_solution([[maybe_unused]] ByteReader& in) override {
    if constexpr (Saveable<P>) return std::make_shared<Solution>(problem_.load_solution(in));
    return nullptr;
  }

 private:
  template <class T>
  static const T& as(const void* object) {
    return *static_cast<const T*>(object);
  }

  P& problem_;
  const SearchSetup<Problem>& setup_;
};

}  // namespace bw::detail
