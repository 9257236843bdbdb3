// Names that every other header uses. Later versions may append values to any enumeration.
#pragma once

#include <cstdint>
#include <limits>
#include <stdexcept>
#include <string_view>

#define BW_API __attribute__((visibility("default")))

namespace bw {

inline constexpr double infinity = std::numeric_limits<double>::infinity();  ///< As a bound or a limit: none.

/// The value of a limit on a count that sets no limit.
inline constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();

/// Bad input. The message names the cause and the place. How a solve ended is a Status instead.
class BW_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class Sense : std::uint8_t { minimize, maximize };  ///< Of an objective.

/// Why a solve ended. docs/models.md says what each one proves, for each kind of model.
enum class Status : std::uint8_t {
  optimal,
  locally_optimal,
  infeasible,
  locally_infeasible,
  unbounded,
  cutoff,      ///< Nothing is better than the cutoff.
  stationary,  ///< A dead point: first-order conditions hold, second-order ones are undecided.
  time_limit,
  work_limit,
  node_limit,
  depth_limit,
  iteration_limit,
  solution_limit,
  memory_limit,
  size_limit,  ///< Too many degrees of freedom or superbasic variables.
  interrupted,
  evaluation_error,
  derivative_error,
  numerical_failure,
};

/// Where a variable or a constraint stands with respect to its bounds and the working set.
enum class State : std::uint8_t {
  free,        ///< Not in the working set; in the simplex method, basic.
  lower,       ///< Held at its lower bound.
  upper,       ///< Held at its upper bound.
  equal,       ///< Held at its equal bounds.
  held,        ///< Held for now at a value that is no bound.
  superbasic,  ///< Between its bounds but outside the basis.
  below,       ///< Violates its lower bound.
  above,       ///< Violates its upper bound.
};

BW_API std::string_view to_string(Sense sense);  ///< The enumerator's name. All three are thread-safe.
BW_API std::string_view to_string(Status status);
BW_API std::string_view to_string(State state);

}  // namespace bw
