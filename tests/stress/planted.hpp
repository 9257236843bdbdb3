// Models whose answer is known by construction or by exact arithmetic, so that they can be harder than any
// reference solver in floating point could judge.
#pragma once

#include <span>
#include <string_view>

#include "branchwork/monitor.hpp"
#include "stress/families.hpp"
#include "stress/judge.hpp"

namespace bw::stress {

struct Planted {
  std::string family = {};  // The name of the generator, unless it gives another.
  Model model = {};
  Options options = {.threads = 1};
  Status status = Status::optimal;  // Or infeasible, or unbounded.
  double optimum = 0;               // In the model's sense.
  std::vector<double> point = {};   // An optimal point, or none. It guards against a wrong generator.
  // Of an unbounded convex model: a point well inside. A ray holds from all points or none, and from this one
  // the rounding of a long step breaks no row.
  std::vector<double> inner_point = {};
  LogSink log = {};
};

struct Generator {
  std::string_view name;
  Planted (*draw)(Dice&);
  int weight;  // How often it is drawn, beside the others of its kind.
};

// The generators that `kind` names: one of them, a group of them, or all as "planted". Throws Error for none.
std::vector<Generator> generators_of(std::string_view kind);

Planted draw_planted(std::span<const Generator> generators, std::uint64_t seed);

// Anything but the known status and value is wrong if it is a claim, and undecided otherwise.
Verdict judge(const Planted& planted);

}  // namespace bw::stress
