// What is behind a handle, and the guard that keeps exceptions from crossing into C.
#pragma once

#include <array>
#include <cfenv>
#include <mutex>

#include "branchwork/branchwork.h"
#include "branchwork/nlp.hpp"
#include "branchwork/solve.hpp"
#include "core/floating_point.hpp"
#include "interfaces/c/arguments.hpp"

namespace bw::c {

class SequenceError : public Error {
 public:
  using Error::Error;
};

// A model in parts that may all change. A Model is built from them for each solve.
struct Parts {
  static Parts of(const Model& model);
  Model model(double infinite_bound) const;

  std::string name;
  std::vector<Column> variables;  // They hold the start's point.
  std::vector<double> costs;
  std::vector<Constraint> constraints;
  std::size_t rows_ever = 0;  // Numbers the default names, which thus stay distinct after a removal.
  std::vector<SpecialOrderedSet> sets;
  Sense sense = Sense::minimize;
  Expression objective;          // Without its linear terms.
  bool hessian_stopped = false;  // Its product asked for a stop, so H is not known.
  NonlinearFunctions functions;
  // The start's states and multipliers. Variables and constraints that are newer have no entry.
  std::optional<Result> working_set;
};

struct Listener {
  bw_callback* callback = nullptr;
  void* data = nullptr;
};

// What a running callback has answered.
struct Reply {
  bw_event_kind kind;
  std::span<const int> fractional;
  std::vector<Constraint> cuts = {};
  std::optional<std::vector<double>> point = {};
  std::optional<Variable> variable = {};
  std::exception_ptr error = {};
};

// A Result with its arrays laid out for C.
struct Outcome {
  Outcome(Model solved, Result found);

  Model model;
  Result result;
  std::vector<double> values;  // These three hold the variables and then the constraints.
  std::vector<double> multipliers;
  std::vector<bw_state> states;
  std::vector<double> pool_objectives;
  std::vector<double> pool_values;
  bw_result view;
};

}  // namespace bw::c

struct bw_solver {
  bw::Model model() const { return parts.model(options.infinite_bound); }
  bw::c::IndexRange variables() const {
    return {"variables", static_cast<int>(parts.variables.size()), base};
  }
  bw::c::IndexRange constraints() const {
    return {"constraints", static_cast<int>(parts.constraints.size()), base};
  }

  int base = 0;
  bw::c::Parts parts;
  bw::Options options;
  std::array<bw::c::Listener, BW_EVENT_BRANCHING + 1> listeners;
  std::unique_ptr<bw::c::Outcome> outcome;

  bw::c::Reply* reply = nullptr;
  std::atomic<bool> is_busy = false;
  std::mutex stop_mutex;
  std::stop_source stop{std::nostopstate};

  std::mutex message_mutex;  // Nonlinear functions on several threads may all make a wrong call.
  std::string message;
  std::string option_text;
};

namespace bw::c {

// Turns the exception that is being handled into a code and a message.
bw_code report_exception(bw_solver& solver) noexcept;

// The body of a function that callbacks may call too.
template <class Body>
bw_code guarded(bw_solver* solver, const Body& body) noexcept {
  if (!solver) return BW_ERROR_INPUT;
  try {
    body(*solver);
    return BW_OK;
  } catch (...) {
    return report_exception(*solver);
  }
}

// Holds the solver for one call, so that the caller's code cannot change it from within. It also
// sets aside the caller's floating-point traps and flags, because the solvers compute with infinities.
class Claim {
 public:
  explicit Claim(bw_solver& solver);
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;
  ~Claim();

 private:
  bw_solver& solver_;
  NoTraps no_traps_;
  std::fexcept_t flags_;
};

// The body of any other function. It checks all of its arguments before it changes anything.
template <class Body>
bw_code change(bw_solver* solver, const Body& body) noexcept {
  return guarded(solver, [&](bw_solver& self) {
    const Claim claim(self);
    body(self);
  });
}

// The solver's listeners as C++ callbacks.
Callbacks make_callbacks(bw_solver& solver);

}  // namespace bw::c
