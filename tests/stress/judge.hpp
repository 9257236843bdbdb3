// Solves a draft with the library and holds the answer against the reference. Only a point that was
// checked against the disguised model can refute an optimum, a bound or a claim of infeasibility.
#pragma once

#include "branchwork/result.hpp"
#include "stress/draft.hpp"

namespace bw::stress {

enum class Outcome : std::uint8_t {
  agreed,
  unrefuted,  // The reference gave up, and its best point contradicts nothing.
  settled,    // The library's point holds and is better than the reference's.
  stopped,    // At a limit that was drawn, with a valid point and bound.
  undecided,  // A numerical failure, or the campaign's own limits.
  wrong,
  crash,
  hang,
};
inline constexpr int outcomes = 8;

struct Verdict {
  Outcome outcome = Outcome::agreed;
  std::string kind = {};  // Has no numbers, so that it survives shrinking.
  std::string detail = {};
  std::int64_t nodes = 0;
  bool cut = false;
  bool restarted = false;
  bool searched_neighbourhood = false;
  int threads = 1;

  void note_effort(const Result& result);
};

// The drawn options, and a limit that ends an endless search over free integers.
Options options_for(const Draft& draft);

Verdict judge(const Draft& draft);

}  // namespace bw::stress
