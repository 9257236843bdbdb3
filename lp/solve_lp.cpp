#include "lp/solve_lp.hpp"

#include "core/relaxation.hpp"

namespace bw {

Solution solve_lp(const Problem&, const Options&, const Context&) {
  throw Error("there is no sparse LP solver yet");
}

std::unique_ptr<Relaxation> make_simplex_relaxation(const Problem&, const Options&) {
  throw Error("there is no sparse LP solver yet");
}

}  // namespace bw
