! What branchwork.h declares. Arrays go as addresses, so that an absent one can be null.

type, bind(c) :: c_result
  integer(c_size_t) :: size
  integer(c_int) :: status
  type(c_ptr) :: detail
  real(wp) :: objective, bound, gap
  integer(c_int64_t) :: nodes, iterations
  real(wp) :: seconds
  integer(c_int) :: threads, variable_count
  type(c_ptr) :: values, multipliers, states
  integer(c_int) :: constraint_count
  type(c_ptr) :: constraint_values, constraint_multipliers, constraint_states
  integer(c_int) :: ray_count
  type(c_ptr) :: ray
  integer(c_int) :: pool_count
  type(c_ptr) :: pool_objectives, pool_values
  integer(c_int64_t) :: work
  real(wp) :: bound_violation, row_violation, integrality_violation
end type

type, bind(c) :: c_event
  integer(c_size_t) :: size
  integer(c_int) :: kind
  type(c_ptr) :: text
  integer(c_int) :: variable_count
  type(c_ptr) :: values
  real(wp) :: objective
  integer(c_int) :: fractional_count
  type(c_ptr) :: fractional
  integer(c_int64_t) :: node, parent, depth
  integer(c_int) :: outcome, variable
  real(wp) :: value_before, lower, upper, value_after
end type

! Fortran 2008 has no ptrdiff_t; intptr_t is the same size.
abstract interface
  integer(c_int) function c_file(solver, path) bind(c)
    import
    type(c_ptr), value :: solver
    character(kind=c_char), intent(in) :: path(*)
  end function
  integer(c_int) function c_setter(solver, count, indices, values) bind(c)
    import
    type(c_ptr), value :: solver, indices, values
    integer(c_int), value :: count
  end function
  integer(c_int) function c_bounds_setter(solver, count, indices, lower, upper) bind(c)
    import
    type(c_ptr), value :: solver, indices, lower, upper
    integer(c_int), value :: count
  end function
  integer(c_int) function c_entries_setter(solver, count, rows, columns, values) bind(c)
    import
    type(c_ptr), value :: solver, rows, columns, values
    integer(c_int), value :: count
  end function
  integer(c_int) function c_matrix_setter(solver, rows, matrix, row_stride, column_stride) bind(c)
    import
    type(c_ptr), value :: solver
    integer(c_int), value :: rows
    real(wp), intent(in) :: matrix(*)
    integer(c_intptr_t), value :: row_stride, column_stride
  end function
  integer(c_int) function c_function_setter(solver, count, rows, columns, function, data) bind(c)
    import
    type(c_ptr), value :: solver, rows, columns, data
    integer(c_int), value :: count
    type(c_funptr), value :: function
  end function
end interface

procedure(c_file), bind(c, name="bw_read_options") :: c_read_options
procedure(c_file), bind(c, name="bw_read_model") :: c_read_model
procedure(c_file), bind(c, name="bw_write_model") :: c_write_model
procedure(c_file), bind(c, name="bw_read_start") :: c_read_start
procedure(c_file), bind(c, name="bw_write_solution") :: c_write_solution
procedure(c_setter), bind(c, name="bw_set_types") :: c_set_types
procedure(c_setter), bind(c, name="bw_set_priorities") :: c_set_priorities
procedure(c_setter), bind(c, name="bw_set_names") :: c_set_names
procedure(c_setter), bind(c, name="bw_set_constraint_names") :: c_set_constraint_names
procedure(c_setter), bind(c, name="bw_set_costs") :: c_set_costs
procedure(c_setter), bind(c, name="bw_set_start") :: c_set_start
procedure(c_bounds_setter), bind(c, name="bw_set_bounds") :: c_set_bounds
procedure(c_bounds_setter), bind(c, name="bw_set_constraint_bounds") :: c_set_constraint_bounds
procedure(c_entries_setter), bind(c, name="bw_set_coefficients") :: c_set_coefficients
procedure(c_entries_setter), bind(c, name="bw_set_hessian") :: c_set_hessian
procedure(c_matrix_setter), bind(c, name="bw_set_dense_hessian") :: c_set_dense_hessian
procedure(c_matrix_setter), bind(c, name="bw_set_hessian_factor") :: c_set_hessian_factor
procedure(c_function_setter), bind(c, name="bw_set_constraint_function") :: c_set_constraint_function
procedure(c_function_setter), bind(c, name="bw_set_hessian_function") :: c_set_hessian_function

interface
  pure integer(c_size_t) function c_strlen(text) bind(c, name="strlen")
    import
    type(c_ptr), value :: text
  end function
  pure subroutine c_memcpy(to, from, length) bind(c, name="memcpy")
    import
    character(kind=c_char), intent(out) :: to(*)
    type(c_ptr), value :: from
    integer(c_size_t), value :: length
  end subroutine
  pure type(c_ptr) function c_version() bind(c, name="bw_version")
    import
  end function
  pure type(c_ptr) function c_status_name(status) bind(c, name="bw_status_name")
    import
    integer(c_int), value :: status
  end function
  pure type(c_ptr) function c_state_name(state) bind(c, name="bw_state_name")
    import
    integer(c_int), value :: state
  end function
  type(c_ptr) function c_create(index_base) bind(c, name="bw_create")
    import
    integer(c_int), value :: index_base
  end function
  subroutine c_destroy(solver) bind(c, name="bw_destroy")
    import
    type(c_ptr), value :: solver
  end subroutine
  subroutine c_stop(solver) bind(c, name="bw_stop")
    import
    type(c_ptr), value :: solver
  end subroutine
  type(c_ptr) function c_error_message(solver) bind(c, name="bw_error_message")
    import
    type(c_ptr), value :: solver
  end function
  integer(c_int) function c_set_option(solver, name, value) bind(c, name="bw_set_option")
    import
    type(c_ptr), value :: solver
    character(kind=c_char), intent(in) :: name(*), value(*)
  end function
  integer(c_int) function c_set_numeric_option(solver, name, value) bind(c, name="bw_set_numeric_option")
    import
    type(c_ptr), value :: solver
    character(kind=c_char), intent(in) :: name(*)
    real(wp), value :: value
  end function
  integer(c_int) function c_get_option(solver, name, value) bind(c, name="bw_get_option")
    import
    type(c_ptr), value :: solver
    character(kind=c_char), intent(in) :: name(*)
    type(c_ptr), intent(out) :: value
  end function
  integer(c_int) function c_add_variables(solver, count, costs, lower, upper, types) &
    bind(c, name="bw_add_variables")
    import
    type(c_ptr), value :: solver, costs, lower, upper, types
    integer(c_int), value :: count
  end function
  integer(c_int) function c_get_variable(solver, index, name, cost, lower, upper, type) &
    bind(c, name="bw_get_variable")
    import
    type(c_ptr), value :: solver
    integer(c_int), value :: index
    type(c_ptr), intent(out) :: name
    real(wp), intent(out) :: cost, lower, upper
    integer(c_int), intent(out) :: type
  end function
  integer(c_int) function c_add_constraints(solver, count, lower, upper, start, columns, values) &
    bind(c, name="bw_add_constraints")
    import
    type(c_ptr), value :: solver, lower, upper, start, columns, values
    integer(c_int), value :: count
  end function
  integer(c_int) function c_add_dense_constraints(solver, count, lower, upper, a, row_stride, column_stride) &
    bind(c, name="bw_add_dense_constraints")
    import
    type(c_ptr), value :: solver, lower, upper
    integer(c_int), value :: count
    real(wp), intent(in) :: a(*)
    integer(c_intptr_t), value :: row_stride, column_stride
  end function
  integer(c_int) function c_remove_constraints(solver, count, indices) bind(c, name="bw_remove_constraints")
    import
    type(c_ptr), value :: solver, indices
    integer(c_int), value :: count
  end function
  integer(c_int) function c_set_indicator(solver, constraint, binary, value) bind(c, name="bw_set_indicator")
    import
    type(c_ptr), value :: solver
    integer(c_int), value :: constraint, binary, value
  end function
  integer(c_int) function c_add_special_ordered_set(solver, order, count, indices, weights) &
    bind(c, name="bw_add_special_ordered_set")
    import
    type(c_ptr), value :: solver, indices, weights
    integer(c_int), value :: order, count
  end function
  integer(c_int) function c_get_constraint(solver, index, name, lower, upper) &
    bind(c, name="bw_get_constraint")
    import
    type(c_ptr), value :: solver
    integer(c_int), value :: index
    type(c_ptr), intent(out) :: name
    real(wp), intent(out) :: lower, upper
  end function
  integer(c_int) function c_set_sense(solver, sense) bind(c, name="bw_set_sense")
    import
    type(c_ptr), value :: solver
    integer(c_int), value :: sense
  end function
  integer(c_int) function c_set_constant(solver, constant) bind(c, name="bw_set_constant")
    import
    type(c_ptr), value :: solver
    real(wp), value :: constant
  end function
  integer(c_int) function c_set_hessian_product(solver, product, data) bind(c, name="bw_set_hessian_product")
    import
    type(c_ptr), value :: solver, data
    type(c_funptr), value :: product
  end function
  integer(c_int) function c_set_objective_function(solver, count, indices, function, data) &
    bind(c, name="bw_set_objective_function")
    import
    type(c_ptr), value :: solver, indices, data
    integer(c_int), value :: count
    type(c_funptr), value :: function
  end function
  integer(c_int) function c_set_callback(solver, kind, callback, data) bind(c, name="bw_set_callback")
    import
    type(c_ptr), value :: solver, data
    integer(c_int), value :: kind
    type(c_funptr), value :: callback
  end function
  integer(c_int) function c_add_cut(solver, lower, upper, count, indices, values) bind(c, name="bw_add_cut")
    import
    type(c_ptr), value :: solver, indices, values
    real(wp), value :: lower, upper
    integer(c_int), value :: count
  end function
  integer(c_int) function c_propose(solver, count, values) bind(c, name="bw_propose")
    import
    type(c_ptr), value :: solver, values
    integer(c_int), value :: count
  end function
  integer(c_int) function c_branch_on(solver, variable) bind(c, name="bw_branch_on")
    import
    type(c_ptr), value :: solver
    integer(c_int), value :: variable
  end function
  integer(c_int) function c_solve(solver, result) bind(c, name="bw_solve")
    import
    type(c_ptr), value :: solver
    type(c_ptr), intent(out) :: result
  end function
  integer(c_int) function c_set_working_set(solver, states, constraint_states, constraint_multipliers) &
    bind(c, name="bw_set_working_set")
    import
    type(c_ptr), value :: solver, states, constraint_states, constraint_multipliers
  end function
  pure integer(c_int) function c_variable_count(solver) bind(c, name="bw_variable_count")
    import
    type(c_ptr), value :: solver
  end function
  pure integer(c_int) function c_constraint_count(solver) bind(c, name="bw_constraint_count")
    import
    type(c_ptr), value :: solver
  end function
end interface
