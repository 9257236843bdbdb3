#include "bb/minlp/solve_nonlinear.hpp"

namespace bw {

Result solve_nonlinear(const Model&, const Options&, const Callbacks&, const Context&) {
  throw Error("there is no nonlinear solver yet");
}

}  // namespace bw
