#pragma once

#include "bb/mip/node/views.hpp"

namespace bw::mip {

// Looks for solutions near a node's optimal relaxation.
class Heuristic {
 public:
  virtual ~Heuristic() = default;
  virtual void run(HeuristicView& node, std::int64_t work_limit) = 0;
};

// When a heuristic runs at the root.
enum class RootStage : std::uint8_t {
  first_relaxation = 1,
  wide_relaxation = 2,  // Next, if there are far more variables than rows.
  after_cuts = 4,       // As parallel tasks, each on its own copy of the root.
  last = 8,             // If there is a solution by then.
};
constexpr RootStage operator|(RootStage a, RootStage b) {
  return static_cast<RootStage>(static_cast<int>(a) | static_cast<int>(b));
}

struct HeuristicKind {
  std::string_view name;  // In the statistics.
  bool Options::*flag;    // Null if it has no option.
  std::unique_ptr<Heuristic> (*make)(int variant);
  RootStage root_stages = {};
  int root_variants =
      1;  // How many tasks it gets after the cuts, if the root is dear enough to repay several.
  // In the tree: its share of a worker's effort while it succeeds now and then.
  double share = 0;
  // If positive, it solves a smaller model. It then waits until the worker has done so many times the set-up
  // of one.
  double set_ups_to_wait = 0;

  bool solves_sub_models() const { return set_ups_to_wait > 0; }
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
