! The Fortran 2008 interface. It is installed as source, with the .inc files beside it, because a .mod file
! serves only the compiler that wrote it. branchwork.h describes each procedure, under its name with bw_.
!
! - Indices count from 1, in messages too. Absent `indices` choose all variables or all constraints.
! - `stat` receives bw_ok or an error code, and `message` then says why. If `stat` is absent, an error is
!   kept, and every later solve ends as bw_failed with that message. Nothing stops the program.
! - A bw_solver is a handle: assignment copies no problem. Call destroy once.
! - One thread at a time may use a solver, except for stop. Different solvers share nothing.
module branchwork
  use, intrinsic :: iso_c_binding
  implicit none
  private

  public :: bw_solver, bw_result, bw_event, bw_version, bw_status_name, bw_state_name
  public :: bw_callback, bw_hessian_product, bw_objective_function, bw_constraint_function, bw_hessian_function

  integer, parameter :: wp = c_double
  real(wp), parameter, public :: bw_infinity = huge(1.0_wp)

  integer(c_int), parameter, public :: bw_ok = 0, bw_error_input = 1, bw_error_sequence = 2, &
    bw_error_memory = 3, bw_error_internal = 4
  integer(c_int), parameter, public :: bw_minimize = 0, bw_maximize = 1
  integer(c_int), parameter, public :: bw_continuous = 0, bw_integer = 1, bw_semi_continuous = 2, &
    bw_semi_integer = 3
  integer(c_int), parameter, public :: bw_optimal = 0, bw_locally_optimal = 1, bw_infeasible = 2, &
    bw_locally_infeasible = 3, bw_unbounded = 4, bw_cutoff = 5, bw_stationary = 6, bw_time_limit = 7, &
    bw_work_limit = 8, bw_node_limit = 9, bw_depth_limit = 10, bw_iteration_limit = 11, &
    bw_solution_limit = 12, bw_memory_limit = 13, bw_size_limit = 14, bw_interrupted = 15, &
    bw_evaluation_error = 16, bw_derivative_error = 17, bw_numerical_failure = 18
  integer(c_int), parameter, public :: bw_failed = -1  ! The status after an error.
  integer(c_int), parameter, public :: bw_state_free = 0, bw_state_lower = 1, bw_state_upper = 2, &
    bw_state_equal = 3, bw_state_held = 4, bw_state_superbasic = 5, bw_state_below = 6, bw_state_above = 7
  integer(c_int), parameter, public :: bw_evaluation_done = 0, bw_evaluation_undefined = 1, &
    bw_evaluation_stop = 2
  integer(c_int), parameter, public :: bw_event_log = 0, bw_event_root = 1, bw_event_node = 2, &
    bw_event_incumbent = 3, bw_event_bound = 4, bw_event_candidate = 5, bw_event_separation = 6, &
    bw_event_heuristic = 7, bw_event_branching = 8
  integer(c_int), parameter, public :: bw_node_branched = 0, bw_node_solution = 1, bw_node_infeasible = 2, &
    bw_node_cut_off = 3, bw_node_unsolved = 4

  ! After a solve, every array is allocated; it has no entries if there is nothing to show.
  type :: bw_result
    integer(c_int) :: status = bw_failed
    character(:), allocatable :: detail
    real(wp) :: objective, bound, gap  ! NaN where there is none.
    integer(c_int64_t) :: nodes = 0, iterations = 0
    real(wp) :: seconds = 0
    integer(c_int) :: threads = 0
    real(wp), allocatable :: values(:), multipliers(:)
    integer(c_int), allocatable :: states(:)
    real(wp), allocatable :: constraint_values(:), constraint_multipliers(:)
    integer(c_int), allocatable :: constraint_states(:)
    real(wp), allocatable :: ray(:)
    real(wp), allocatable :: pool_objectives(:), pool_values(:, :)  ! A column for each solution.
    integer(c_int64_t) :: work = 0
    real(wp) :: bound_violation = 0, row_violation = 0, integrality_violation = 0  ! NaN without a point.
  end type

  type :: bw_event
    integer(c_int) :: kind
    character(:), allocatable :: text
    real(wp), allocatable :: values(:)
    real(wp) :: objective
    integer(c_int), allocatable :: fractional(:)
    integer(c_int64_t) :: node, parent, depth
    integer(c_int) :: outcome, variable
    real(wp) :: value_before, lower, upper, value_after
    type(c_ptr), private :: handle = c_null_ptr
    character(:), allocatable, private :: error
  contains
    procedure :: add_cut, propose, branch_on
    procedure :: stop => stop_from_event
  end type

  ! `data` is the variable that was given with the procedure, and is absent if none was. It needs the target
  ! attribute. Derivatives are absent when they are not wanted, and entries that you leave are estimated.
  abstract interface
    subroutine bw_callback(event, data)
      import :: bw_event
      type(bw_event), intent(inout) :: event
      class(*), intent(inout), optional :: data
    end subroutine
    subroutine bw_hessian_product(x, product, data)
      import :: wp
      real(wp), intent(in) :: x(:)
      real(wp), intent(inout) :: product(:)
      class(*), intent(inout), optional :: data
    end subroutine
    function bw_objective_function(x, value, gradient, data) result(evaluation)
      import :: wp, c_int
      real(wp), intent(in) :: x(:)
      real(wp), intent(out) :: value
      real(wp), intent(inout), optional :: gradient(:)
      class(*), intent(inout), optional :: data
      integer(c_int) :: evaluation
    end function
    function bw_constraint_function(x, values, jacobian, data) result(evaluation)
      import :: wp, c_int
      real(wp), intent(in) :: x(:)
      real(wp), intent(inout) :: values(:)
      real(wp), intent(inout), optional :: jacobian(:)
      class(*), intent(inout), optional :: data
      integer(c_int) :: evaluation
    end function
    function bw_hessian_function(x, objective_weight, weights, entries, data) result(evaluation)
      import :: wp, c_int
      real(wp), intent(in) :: x(:), objective_weight, weights(:)
      real(wp), intent(inout) :: entries(:)
      class(*), intent(inout), optional :: data
      integer(c_int) :: evaluation
    end function
  end interface

  ! The user data that C hands back: one of the caller's procedures, and its data.
  type :: binding
    procedure(bw_callback), pointer, nopass :: callback => null()
    procedure(bw_hessian_product), pointer, nopass :: product => null()
    procedure(bw_objective_function), pointer, nopass :: objective => null()
    procedure(bw_constraint_function), pointer, nopass :: constraints => null()
    procedure(bw_hessian_function), pointer, nopass :: hessian => null()
    class(*), pointer :: data => null()
    integer :: unit = 0
    character(:), allocatable :: error
  end type

  type :: binding_table
    type(binding) :: events(bw_event_log:bw_event_branching), objective, constraints, hessian
  end type

  type :: bw_solver
    character(:), allocatable :: message  ! The cause and place of the last error.
    type(c_ptr), private :: handle = c_null_ptr
    type(binding_table), pointer, private :: bindings => null()
    integer(c_int), private :: kept_code = bw_ok
    character(:), allocatable, private :: kept_message
  contains
    procedure :: destroy, get_option, read_options
    generic :: set_option => set_text_option, set_real_option, set_single_option, set_integer_option, &
      set_long_option, set_logical_option
    procedure :: add_variables, set_bounds, set_types, set_priorities, set_names, variable_count, get_variable
    generic :: add_constraints => add_dense_constraints, add_sparse_constraints, add_empty_constraints
    procedure :: set_coefficients, set_constraint_bounds, set_constraint_names, remove_constraints
    procedure :: set_indicator, add_special_ordered_set, constraint_count, get_constraint
    procedure :: set_sense, set_constant, set_costs, set_hessian_factor, set_hessian_product
    generic :: set_hessian => set_dense_hessian, set_sparse_hessian
    procedure :: set_objective_function, set_constraint_function, set_hessian_function
    procedure :: set_callback, set_log_unit
    procedure :: solve, set_start, set_working_set
    procedure :: stop => stop_solver
    procedure :: read_model, write_model, read_start, write_solution
    procedure, private :: set_text_option, set_real_option, set_single_option, set_integer_option
    procedure, private :: set_long_option, set_logical_option, set_dense_hessian, set_sparse_hessian
    procedure, private :: add_dense_constraints, add_sparse_constraints, add_empty_constraints
  end type

  include "branchwork_c.inc"

contains

  include "branchwork_arguments.inc"
  include "branchwork_problem.inc"
  include "branchwork_callbacks.inc"
  include "branchwork_solver.inc"

end module
