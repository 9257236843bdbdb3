#pragma once

#include "bb/mip/basics/work.hpp"
#include "bb/mip/node/views.hpp"

namespace bw::mip {

// Looks for solutions. It may keep what it has learnt between calls, which all see the same variables and
// rows, but no reference into a view.
class Heuristic {
 public:
  virtual ~Heuristic() = default;
  virtual bool is_ready(HeuristicView& node) { return node.has_relaxation(); }
  // One that can be taken up again takes a step of its own length, which is at most about `work_limit`.
  virtual void run(HeuristicView& node, std::int64_t work_limit) = 0;
  // The factor on its share that it deserves even if it finds nothing.
  virtual double least_merit(const HeuristicView& /*node*/) const { return 0; }
};

// When a heuristic runs at the root, however cheap that is.
enum class RootStage : std::uint8_t {
  first_relaxation = 1,
  wide_relaxation = 2,  // Next, if there are far more variables than rows.
  after_cuts = 4,       // As parallel tasks, each on its own copy of the root.
  last = 8,             // If there is a solution by then.
};
constexpr RootStage operator|(RootStage a, RootStage b) {
  return static_cast<RootStage>(static_cast<int>(a) | static_cast<int>(b));
}

// Where a heuristic is of use.
enum class Reach : std::uint8_t {
  any_node,      // Of any search.
  sub_models,    // It solves smaller models, so not in those that are themselves deeply nested.
  linear_rows,   // It sees only rows and a linear objective, and serves only the user's own search.
  first_worker,  // The same, and a second copy would repeat the first.
};

struct HeuristicKind {
  std::string_view name;  // In the statistics.
  bool Options::*flag;    // Null if it has no option.
  std::unique_ptr<Heuristic> (*make)(int variant);
  Reach reach = Reach::any_node;
  RootStage root_stages = {};
  // How many tasks it gets after the cuts, if the root is dear enough to repay several.
  int root_variants = 1;
  // In the schedule: its share of a worker's effort while it succeeds now and then.
  double share = 0;
  // The effort, by the nonzeros, before its first call there. A solve that ends sooner is better off without.
  Work wait = {1'000'000, 0};

  bool runs_at(RootStage stage) const {
    return (static_cast<int>(root_stages) & static_cast<int>(stage)) != 0;
  }
};

// For a heuristic without variants.
template <class Kind>
std::unique_ptr<Heuristic> make_heuristic(int /*variant*/) {
  return std::make_unique<Kind>();
}

#define BW_HEURISTIC(kind) extern const HeuristicKind kind;
#include "bb/mip/heuristics/heuristics.def"
#undef BW_HEURISTIC

}  // namespace bw::mip
