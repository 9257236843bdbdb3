/// The C interface, for C99 and later. A bw_solver holds one problem,
///
///   minimise or maximise  constant + c'x + x'Hx/2 + f(x)
///   subject to            lower <= x <= upper,   lower <= Ax + g(x) <= upper,   some x whole,
///
/// with its options, its callbacks and its last result.
///
/// - A function that returns bw_code returns BW_OK, or an error after which the solver is as it was and
///   bw_error_message says why. How a solve ended is no error, but a bw_status.
/// - Arrays and strings are copied. A missing bound is INFINITY, or 1e20 or more, with its sign.
/// - `count` entries of `indices` choose variables or constraints. Null `indices` choose all, and `count`
///   must then be their number.
/// - Entry (i, j) of a dense matrix, counted from 0, is at [i * row_stride + j * column_stride].
/// - One thread at a time may use a solver, except for bw_stop. Different solvers share nothing.
/// - Floating-point traps are off during a call, callbacks included; traps and flags are restored after it.
/// - The library owns every struct. Later versions add members at the end, and `size` tells how many there
/// are.
#ifndef BRANCHWORK_BRANCHWORK_H
#define BRANCHWORK_BRANCHWORK_H

#include <stddef.h>
#include <stdint.h>

#include "branchwork/version.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)
// NOLINTBEGIN(modernize-use-using): this is C.

typedef struct bw_solver bw_solver;

typedef int bw_code;
enum {
  BW_OK,
  BW_ERROR_INPUT,     ///< A bad argument, option or file.
  BW_ERROR_SEQUENCE,  ///< The call is not allowed now, such as a change from inside a callback.
  BW_ERROR_MEMORY,
  BW_ERROR_INTERNAL
};

typedef int bw_sense;
enum { BW_MINIMIZE, BW_MAXIMIZE };

/// A semi-continuous or semi-integer variable is either zero or within its bounds.
typedef int bw_type;
enum { BW_CONTINUOUS, BW_INTEGER, BW_SEMI_CONTINUOUS, BW_SEMI_INTEGER };

/// Why a solve ended.
typedef int bw_status;
enum {
  BW_OPTIMAL,
  BW_LOCALLY_OPTIMAL,
  BW_INFEASIBLE,
  BW_LOCALLY_INFEASIBLE,
  BW_UNBOUNDED,
  BW_CUTOFF,      ///< Nothing is better than the option cutoff.
  BW_STATIONARY,  ///< First-order conditions hold, second-order ones are undecided.
  BW_TIME_LIMIT,
  BW_WORK_LIMIT,
  BW_NODE_LIMIT,
  BW_DEPTH_LIMIT,
  BW_ITERATION_LIMIT,
  BW_SOLUTION_LIMIT,
  BW_MEMORY_LIMIT,
  BW_SIZE_LIMIT,  ///< Too many degrees of freedom or superbasic variables.
  BW_INTERRUPTED,
  BW_EVALUATION_ERROR,
  BW_DERIVATIVE_ERROR,
  BW_NUMERICAL_FAILURE
};

/// Where a variable or a constraint stands with respect to its bounds and the working set.
typedef int bw_state;
enum {
  BW_STATE_FREE,        ///< Not in the working set; in the simplex method, basic.
  BW_STATE_LOWER,       ///< Held at its lower bound.
  BW_STATE_UPPER,       ///< Held at its upper bound.
  BW_STATE_EQUAL,       ///< Held at its equal bounds.
  BW_STATE_HELD,        ///< Held for now at a value that is no bound.
  BW_STATE_SUPERBASIC,  ///< Between its bounds but outside the basis.
  BW_STATE_BELOW,       ///< Violates its lower bound.
  BW_STATE_ABOVE        ///< Violates its upper bound.
};

/// Lower-case names that live for ever, such as "time_limit"; "unknown" for other values. Thread-safe.
const char* bw_status_name(bw_status status);
const char* bw_state_name(bw_state state);

// The solver ----------------------------------------------------------------------------------------------

/// An empty problem with the default options, or null if memory is lacking. Every index that goes in or
/// comes out, in messages too, counts from `index_base`, which is 0 or 1; any other gives null.
bw_solver* bw_create(int index_base);
/// Does nothing for null. No solve may be running.
void bw_destroy(bw_solver* solver);
/// The cause and place of the last error, or "". It lives until the next error.
const char* bw_error_message(const bw_solver* solver);

/// Options have the names and values of the command's flags, such as "node_selection" and "depth_first".
bw_code bw_set_option(bw_solver* solver, const char* name, const char* value);
bw_code bw_set_numeric_option(bw_solver* solver, const char* name, double value);
/// The text lives until the next call of this function.
bw_code bw_get_option(bw_solver* solver, const char* name, const char** value);
/// Applies a file's "name = value" lines.
bw_code bw_read_options(bw_solver* solver, const char* path);

// Variables -----------------------------------------------------------------------------------------------

/// Null arrays stand for costs of 0, lower bounds of 0, no upper bounds, and continuous variables.
bw_code bw_add_variables(bw_solver* solver, int count, const double* costs, const double* lower,
                         const double* upper, const bw_type* types);
/// A null `lower` or `upper` leaves that side as it is. Crossed bounds make the problem infeasible.
bw_code bw_set_bounds(bw_solver* solver, int count, const int* indices, const double* lower,
                      const double* upper);
bw_code bw_set_types(bw_solver* solver, int count, const int* indices, const bw_type* types);
/// Fractional variables of higher priority are branched on first. The default is 0.
bw_code bw_set_priorities(bw_solver* solver, int count, const int* indices, const double* priorities);
/// Names appear in messages, logs and files. The default is x and the index.
bw_code bw_set_names(bw_solver* solver, int count, const int* indices, const char* const* names);

int bw_variable_count(const bw_solver* solver);
/// Any output may be null. The name lives until the problem changes.
bw_code bw_get_variable(bw_solver* solver, int index, const char** name, double* cost, double* lower,
                        double* upper, bw_type* type);

// Constraints ---------------------------------------------------------------------------------------------

/// Appends `count` compressed rows. Row i has the entries from start[i] up to start[i + 1], counted from
/// the index base; repeated ones add up. A null `start` gives empty rows, and null bounds are missing ones.
bw_code bw_add_constraints(bw_solver* solver, int count, const double* lower, const double* upper,
                           const int* start, const int* columns, const double* values);
/// Appends the rows of a dense matrix with a column for each variable.
bw_code bw_add_dense_constraints(bw_solver* solver, int count, const double* lower, const double* upper,
                                 const double* a, ptrdiff_t row_stride, ptrdiff_t column_stride);
/// Replaces or adds entries of A; a value of 0 removes one. An entry that is given twice is an error.
bw_code bw_set_coefficients(bw_solver* solver, int count, const int* rows, const int* columns,
                            const double* values);
/// As bw_set_bounds.
bw_code bw_set_constraint_bounds(bw_solver* solver, int count, const int* indices, const double* lower,
                                 const double* upper);
/// The default is c and the index.
bw_code bw_set_constraint_names(bw_solver* solver, int count, const int* indices, const char* const* names);
/// Later constraints move up. Not allowed while there is a constraint function.
bw_code bw_remove_constraints(bw_solver* solver, int count, const int* indices);

/// Makes a linear constraint hold only where the variable `binary` equals `value`, 0 or 1.
bw_code bw_set_indicator(bw_solver* solver, int constraint, int binary, int value);
/// At most `order` (1 or 2) of the variables are nonzero, and they are neighbours in the order of `weights`.
bw_code bw_add_special_ordered_set(bw_solver* solver, int order, int count, const int* indices,
                                   const double* weights);

int bw_constraint_count(const bw_solver* solver);
/// As bw_get_variable.
bw_code bw_get_constraint(bw_solver* solver, int index, const char** name, double* lower, double* upper);

// The objective -------------------------------------------------------------------------------------------

bw_code bw_set_sense(bw_solver* solver, bw_sense sense);
bw_code bw_set_constant(bw_solver* solver, double constant);
bw_code bw_set_costs(bw_solver* solver, int count, const int* indices, const double* costs);

// Each of these four replaces H. A symmetric matrix is given as either triangle, or as both, which must
// then agree but for rounding.

/// Repeated entries add up, and a `count` of 0 removes H.
bw_code bw_set_hessian(bw_solver* solver, int count, const int* rows, const int* columns,
                       const double* values);
/// The leading `order` rows and columns; the rest is zero.
bw_code bw_set_dense_hessian(bw_solver* solver, int order, const double* h, ptrdiff_t row_stride,
                             ptrdiff_t column_stride);
/// H = R'R. R has `rows` rows of any rank, a column for each variable, and zeros below its diagonal.
bw_code bw_set_hessian_factor(bw_solver* solver, int rows, const double* r, ptrdiff_t row_stride,
                              ptrdiff_t column_stride);
/// Writes Hx over the zeros in `product`, and returns 0. A positive value gives up with an error. A negative
/// one is a stop: the call succeeds, and each solve ends at once as BW_INTERRUPTED until H is set again.
typedef int bw_hessian_product(int n, const double* x, double* product, void* data);
/// Forms H at once, by a call for each column of the identity.
bw_code bw_set_hessian_product(bw_solver* solver, bw_hessian_product* product, void* data);

// Nonlinear functions -------------------------------------------------------------------------------------
//
// They are added to the linear objective and rows, and do not combine with H. A null function removes the
// last one. An array for derivatives is null when they are not wanted; entries that you leave alone are
// estimated by differences. With integers the functions run on several threads at once, unless the option
// threads is 1; without, they run on the thread that called bw_solve.

typedef int bw_evaluation;
enum {
  BW_EVALUATION_DONE,
  BW_EVALUATION_UNDEFINED,  ///< The solver tries a shorter step, as it does for a value that is not finite.
  BW_EVALUATION_STOP        ///< The solve ends as BW_INTERRUPTED.
};

/// f(x), and a `gradient` of n entries.
typedef bw_evaluation bw_objective_function(int n, const double* x, double* value, double* gradient,
                                            void* data);
/// f depends on the `count` variables in `indices`, or on all if `count` is 0.
bw_code bw_set_objective_function(bw_solver* solver, int count, const int* indices,
                                  bw_objective_function* function, void* data);

/// g(x) in `values`, where only the rows of the pattern are read, and the pattern's entries in `jacobian`.
typedef bw_evaluation bw_constraint_function(int n, const double* x, int m, double* values, int count,
                                             double* jacobian, void* data);
/// The pattern lists each (constraint, variable) on which g depends, once.
bw_code bw_set_constraint_function(bw_solver* solver, int count, const int* rows, const int* columns,
                                   bw_constraint_function* function, void* data);

/// All of the pattern's `entries` of objective_weight * f''(x) + the sum of weights[i] * g[i]''(x).
typedef bw_evaluation bw_hessian_function(int n, const double* x, double objective_weight, int m,
                                          const double* weights, int count, double* entries, void* data);
/// Optional. The pattern lists one of each symmetric pair of variables, once.
bw_code bw_set_hessian_function(bw_solver* solver, int count, const int* rows, const int* columns,
                                bw_hessian_function* function, void* data);

// Callbacks -----------------------------------------------------------------------------------------------

typedef int bw_event_kind;
enum {
  BW_EVENT_LOG,         ///< `text` is a line of the log, without its newline.
  BW_EVENT_ROOT,        ///< `values` and `objective` are the first relaxation's optimum.
  BW_EVENT_NODE,        ///< A node has been solved.
  BW_EVENT_INCUMBENT,   ///< `values` and `objective` are an improving solution.
  BW_EVENT_BOUND,       ///< `objective` is the proven bound.
  BW_EVENT_CANDIDATE,   ///< `values` become a solution, unless bw_add_cut adds a row that they violate.
  BW_EVENT_SEPARATION,  ///< `values` are fractional; bw_add_cut may add rows that all solutions satisfy.
  BW_EVENT_HEURISTIC,   ///< `values` are fractional; bw_propose may offer a point.
  BW_EVENT_BRANCHING    ///< `values` are fractional; bw_branch_on may pick one of `fractional`.
};

typedef int bw_node_outcome;
enum { BW_NODE_BRANCHED, BW_NODE_SOLUTION, BW_NODE_INFEASIBLE, BW_NODE_CUT_OFF, BW_NODE_UNSOLVED };

/// It lives until the callback returns. What does not apply is null, 0 or, for reals, NaN.
typedef struct bw_event {
  size_t size;
  bw_event_kind kind;
  const char* text;
  int variable_count;
  const double* values;
  double objective;
  int fractional_count;
  const int* fractional;

  int64_t node;    ///< From 1, in the order of solving.
  int64_t parent;  ///< 0 for the root.
  int64_t depth;
  bw_node_outcome outcome;
  int variable;         ///< The one whose branching made the node; below the index base if there is none.
  double value_before;  ///< Its value at the parent, its bounds here, and its value here.
  double lower;
  double upper;
  double value_after;
} bw_event;

/// Runs on any of the solve's threads, but never beside another callback. It may call bw_stop, the three
/// functions below, and those that only read the problem.
typedef void bw_callback(bw_solver* solver, const bw_event* event, void* data);
/// Sets the callback for one kind of event; null removes it. Without one for the log, nothing is printed.
bw_code bw_set_callback(bw_solver* solver, bw_event_kind kind, bw_callback* callback, void* data);

// An error in one of these three also ends the solve, and bw_solve returns it.
bw_code bw_add_cut(bw_solver* solver, double lower, double upper, int count, const int* indices,
                   const double* values);
/// A value for each variable. The point is checked like any other.
bw_code bw_propose(bw_solver* solver, int count, const double* values);
bw_code bw_branch_on(bw_solver* solver, int variable);

// Solving -------------------------------------------------------------------------------------------------

/// It lives until the next bw_solve that succeeds, or bw_destroy. All values are in the problem's own sense.
typedef struct bw_result {
  size_t size;
  bw_status status;
  const char* detail;  ///< A finer outcome in words; never empty after a failure.
  double objective;    ///< NaN unless the point is feasible.
  double bound;        ///< No solution is better; NaN without a proof.
  double gap;          ///< |objective - bound| / |objective|, or NaN.
  int64_t nodes;
  int64_t iterations;
  double seconds;
  int threads;

  /// Both counts are 0 if there is no point to show. A multiplier is the objective's rate of change with the
  /// active bound. With integers, states and multipliers come from a last solve with the integers fixed.
  int variable_count;
  const double* values;
  const double* multipliers;
  const bw_state* states;
  int constraint_count;
  const double* constraint_values;
  const double* constraint_multipliers;
  const bw_state* constraint_states;

  /// Where a continuous solver has it: a direction over the variables if unbounded, Farkas multipliers over
  /// the constraints if infeasible.
  int ray_count;
  const double* ray;

  /// With the option pool_size: the best solutions, best first, their values one solution after another.
  int pool_count;
  const double* pool_objectives;
  const double* pool_values;

  int64_t work;  ///< Counted operations. Unlike `seconds`, it repeats whenever the solve does.

  /// The largest absolute amounts by which the point misses the problem; NaN if there is no point to show.
  double bound_violation;
  double row_violation;
  double integrality_violation;
} bw_result;

/// Picks the method, solves, and checks the answer against the problem. `result` may be null. The next solve
/// starts from this one's point, working set and multipliers, whatever changes meanwhile.
bw_code bw_solve(bw_solver* solver, const bw_result** result);
/// Ends the running solve soon, as BW_INTERRUPTED, or does nothing if there is none. Any thread or callback
/// may call it, but no signal handler.
void bw_stop(bw_solver* solver);

/// Forgets all of the last start, and sets a first guess that may be partial or infeasible. A `count` of 0
/// makes the next solve a cold one.
bw_code bw_set_start(bw_solver* solver, int count, const int* indices, const double* values);
/// Adds a working set to the start of a continuous solve; a poor one is mended. Each array covers all
/// variables or all constraints. Null `constraint_states` leave all free. `constraint_multipliers` serve
/// nonlinear problems, and may be null.
bw_code bw_set_working_set(bw_solver* solver, const bw_state* states, const bw_state* constraint_states,
                           const double* constraint_multipliers);

// Files ---------------------------------------------------------------------------------------------------

/// Replaces the problem, its nonlinear functions and its start by a model in any format that the command
/// reads. Options and callbacks stay; the log hears the reader's warnings.
bw_code bw_read_model(bw_solver* solver, const char* path);
/// Writes MPS or CPLEX LP, by the extension. A problem with nonlinear functions cannot be written.
bw_code bw_write_model(bw_solver* solver, const char* path);
/// As bw_set_start, with the values of a solution file.
bw_code bw_read_start(bw_solver* solver, const char* path);
/// Writes the point of the last solve.
bw_code bw_write_solution(bw_solver* solver, const char* path);

// NOLINTEND(modernize-use-using)
#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
