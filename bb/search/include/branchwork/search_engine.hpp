// The seam between the templates of search.hpp and the compiled search. It is no part of the API.
// Here every problem minimises, and nodes, solutions and workspaces are untyped.
#pragma once

#include <memory>

#include "branchwork/bytes.hpp"
#include "branchwork/options.hpp"
#include "branchwork/search_setup.hpp"

namespace bw::detail {

using AnySolution = Valued<std::shared_ptr<const void>>;

// The engine's side of one call of expand.
class BW_API Step {
 public:
  virtual void* add_child(double bound, double estimate) = 0;  // Returns room for the node.
  virtual void retract_child() = 0;                            // That room stayed empty.
  virtual void revisit(double bound) = 0;
  virtual bool wants(double value) const = 0;
  virtual void add_solution(AnySolution solution) = 0;
  virtual void leave_unresolved(Status status, double bound) = 0;
  virtual void stop(Status status) = 0;
  virtual AnySolution incumbent() const = 0;
  virtual double incumbent_value() const = 0;
  virtual double global_bound() const = 0;
  virtual void exclusively(const std::function<void()>& action) = 0;

  const std::atomic<double>* cutoff = nullptr;
  SearchCounts counts;
  double bound = 0;
  int depth = 0;
  int worker = 0;

 protected:
  ~Step() = default;
};

// The problem's side.
class BW_API Tree {
 public:
  virtual void make_root(void* room) = 0;
  virtual void expand(void* node, Step& step, void* workspace) = 0;
  virtual void destroy(void* node) noexcept = 0;
  virtual bool before(const void* first, const void* second) noexcept = 0;
  virtual bool same(const void* first_solution, const void* second_solution) = 0;

  virtual std::shared_ptr<void> make_workspace(int worker) = 0;
  virtual void publish(void* workspace) = 0;
  virtual void collect(void* workspace) = 0;

  virtual void on_incumbent(const AnySolution& solution) = 0;
  virtual void on_node(const void* node, NodeVisit visit) = 0;

  virtual void fingerprint(ByteWriter& out) = 0;
  virtual void save_node(const void* node, ByteWriter& out) = 0;
  virtual void load_node(void* room, ByteReader& in) = 0;
  virtual void save_solution(const void* solution, ByteWriter& out) = 0;
  virtual std::shared_ptr<const void> load_solution(ByteReader& in) = 0;

  std::size_t node_size = 0;
  std::size_t node_alignment = 0;
  double sign = 1;  // −1 if the problem maximises.
  bool needs_destroy = true;
  bool has_order = false;
  bool watches_nodes = false;
  bool can_save = false;

 protected:
  ~Tree() = default;
};

// `solutions` holds the starts on entry, and the best ones on return.
BW_API SearchSummary run_search(Tree& tree, const Options& options, const SearchControls& controls,
                                std::vector<AnySolution>& solutions);

}  // namespace bw::detail
