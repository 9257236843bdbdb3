! The caller's procedures, and those through which C reaches them. An absent procedure removes the last one.

subroutine set_callback(self, kind, callback, data, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in) :: kind
  procedure(bw_callback), optional :: callback
  class(*), intent(inout), optional, target :: data
  integer, intent(out), optional :: stat
  type(c_funptr) :: relay
  integer(c_int) :: code, slot
  if (.not. is_open(self, stat)) return
  slot = min(max(kind, bw_event_log), bw_event_branching)  ! C refuses any other kind.
  relay = c_null_funptr
  if (present(callback)) relay = c_funloc(call_callback)
  code = c_set_callback(self%handle, kind, relay, c_loc(self%bindings%events(slot)))
  call report(self, code, stat)
  if (code /= bw_ok .or. .not. present(callback)) return
  self%bindings%events(slot)%callback => callback
  call attach(self%bindings%events(slot), data)
end subroutine

! Writes the log to a unit, in place of a callback for it.
subroutine set_log_unit(self, unit, stat)
  class(bw_solver), intent(inout) :: self
  integer, intent(in) :: unit
  integer, intent(out), optional :: stat
  integer(c_int) :: code
  if (.not. is_open(self, stat)) return
  code = c_set_callback(self%handle, bw_event_log, c_funloc(call_callback), &
    c_loc(self%bindings%events(bw_event_log)))
  call report(self, code, stat)
  if (code == bw_ok) self%bindings%events(bw_event_log) = binding(unit=unit)
end subroutine

subroutine set_hessian_product(self, product, data, stat)
  class(bw_solver), intent(inout) :: self
  procedure(bw_hessian_product) :: product
  class(*), intent(inout), optional, target :: data
  integer, intent(out), optional :: stat
  type(binding), target :: user
  if (.not. is_open(self, stat)) return
  user%product => product
  call attach(user, data)
  call report(self, c_set_hessian_product(self%handle, c_funloc(call_product), c_loc(user)), stat)
end subroutine

subroutine set_objective_function(self, function, indices, data, stat)
  class(bw_solver), intent(inout) :: self
  procedure(bw_objective_function), optional :: function
  integer(c_int), intent(in), optional, contiguous, target :: indices(:)
  class(*), intent(inout), optional, target :: data
  integer, intent(out), optional :: stat
  type(c_funptr) :: relay
  integer(c_int) :: code
  if (.not. is_open(self, stat)) return
  relay = c_null_funptr
  if (present(function)) relay = c_funloc(call_objective)
  code = c_set_objective_function(self%handle, max(integer_size(indices), 0_c_int), integers(indices), &
    relay, c_loc(self%bindings%objective))
  call report(self, code, stat)
  if (code /= bw_ok .or. .not. present(function)) return
  self%bindings%objective%objective => function
  call attach(self%bindings%objective, data)
end subroutine

subroutine set_constraint_function(self, function, rows, columns, data, stat)
  class(bw_solver), intent(inout) :: self
  procedure(bw_constraint_function), optional :: function
  integer(c_int), intent(in), optional, contiguous, target :: rows(:), columns(:)
  class(*), intent(inout), optional, target :: data
  integer, intent(out), optional :: stat
  type(c_funptr) :: relay
  integer(c_int) :: count, code
  count = max(integer_size(rows), integer_size(columns), 0_c_int)
  if (.not. fits(self, count, [character(7) :: "rows", "columns"], &
    [integer_size(rows), integer_size(columns)], stat)) return
  relay = c_null_funptr
  if (present(function)) relay = c_funloc(call_constraints)
  code = c_set_constraint_function(self%handle, count, integers(rows), integers(columns), relay, &
    c_loc(self%bindings%constraints))
  call report(self, code, stat)
  if (code /= bw_ok .or. .not. present(function)) return
  self%bindings%constraints%constraints => function
  call attach(self%bindings%constraints, data)
end subroutine

subroutine set_hessian_function(self, function, rows, columns, data, stat)
  class(bw_solver), intent(inout) :: self
  procedure(bw_hessian_function), optional :: function
  integer(c_int), intent(in), optional, contiguous, target :: rows(:), columns(:)
  class(*), intent(inout), optional, target :: data
  integer, intent(out), optional :: stat
  type(c_funptr) :: relay
  integer(c_int) :: count, code
  count = max(integer_size(rows), integer_size(columns), 0_c_int)
  if (.not. fits(self, count, [character(7) :: "rows", "columns"], &
    [integer_size(rows), integer_size(columns)], stat)) return
  relay = c_null_funptr
  if (present(function)) relay = c_funloc(call_hessian)
  code = c_set_hessian_function(self%handle, count, integers(rows), integers(columns), relay, &
    c_loc(self%bindings%hessian))
  call report(self, code, stat)
  if (code /= bw_ok .or. .not. present(function)) return
  self%bindings%hessian%hessian => function
  call attach(self%bindings%hessian, data)
end subroutine

subroutine attach(user, data)
  type(binding), intent(inout) :: user
  class(*), intent(inout), optional, target :: data
  nullify (user%data)
  if (present(data)) user%data => data
end subroutine

! The solve fails after an error in one of these three.
subroutine add_cut(event, values, indices, lower, upper)
  class(bw_event), intent(inout) :: event
  real(wp), intent(in), contiguous, target :: values(:)
  integer(c_int), intent(in), optional, contiguous, target :: indices(:)
  real(wp), intent(in), optional :: lower, upper
  real(wp) :: bounds(2)
  integer(c_int) :: ignored
  bounds = [-bw_infinity, bw_infinity]
  if (present(lower)) bounds(1) = lower
  if (present(upper)) bounds(2) = upper
  call check_size("the cut's indices", integer_size(indices), real_size(values), event%error)
  if (allocated(event%error)) return
  ignored = c_add_cut(event%handle, bounds(1), bounds(2), real_size(values), integers(indices), reals(values))
end subroutine

subroutine propose(event, values)
  class(bw_event), intent(inout) :: event
  real(wp), intent(in), contiguous, target :: values(:)
  integer(c_int) :: ignored
  ignored = c_propose(event%handle, real_size(values), reals(values))
end subroutine

subroutine branch_on(event, variable)
  class(bw_event), intent(inout) :: event
  integer(c_int), intent(in) :: variable
  integer(c_int) :: ignored
  ignored = c_branch_on(event%handle, variable)
end subroutine

subroutine stop_from_event(event)
  class(bw_event), intent(in) :: event
  call c_stop(event%handle)
end subroutine

! The procedures below are recursive because a callback may run another solver. A pointer that is not
! associated arrives as an absent argument.

recursive subroutine call_callback(handle, given, address) bind(c, name="")
  type(c_ptr), value :: handle, address
  type(c_event), intent(in) :: given
  type(binding), pointer :: user
  type(bw_event) :: event
  character(200) :: cause
  integer :: failure
  call c_f_pointer(address, user)
  call copy_event(handle, given, event)
  if (associated(user%callback)) then
    call user%callback(event, user%data)
  else
    write (user%unit, "(a)", iostat=failure, iomsg=cause) event%text
    if (failure /= 0) event%error = "the log cannot be written: "//trim(cause)
  end if
  if (.not. allocated(event%error)) return
  if (.not. allocated(user%error)) user%error = event%error
  call c_stop(handle)
end subroutine

subroutine copy_event(handle, given, event)
  type(c_ptr), intent(in) :: handle
  type(c_event), intent(in) :: given
  type(bw_event), intent(out) :: event
  event%handle = handle
  call copy_text(given%text, event%text)
  event%values = copy_reals(given%values, given%variable_count)
  event%fractional = copy_integers(given%fractional, given%fractional_count)
  event%kind = given%kind
  event%objective = given%objective
  event%node = given%node
  event%parent = given%parent
  event%depth = given%depth
  event%outcome = given%outcome
  event%variable = given%variable
  event%value_before = given%value_before
  event%lower = given%lower
  event%upper = given%upper
  event%value_after = given%value_after
end subroutine

recursive integer(c_int) function call_product(n, x, product, address) bind(c, name="")
  integer(c_int), value :: n
  real(wp), intent(in) :: x(n)
  real(wp), intent(inout) :: product(n)
  type(c_ptr), value :: address
  type(binding), pointer :: user
  call c_f_pointer(address, user)
  call user%product(x, product, user%data)
  call_product = 0
end function

recursive integer(c_int) function call_objective(n, x, value, wanted, address) bind(c, name="")
  integer(c_int), value :: n
  real(wp), intent(in) :: x(n)
  real(wp), intent(out) :: value
  type(c_ptr), value :: wanted, address
  type(binding), pointer :: user
  real(wp), pointer :: gradient(:)
  call c_f_pointer(address, user)
  nullify (gradient)
  if (c_associated(wanted)) call c_f_pointer(wanted, gradient, [n])
  call_objective = user%objective(x, value, gradient, user%data)
end function

recursive integer(c_int) function call_constraints(n, x, m, values, count, wanted, address) bind(c, name="")
  integer(c_int), value :: n, m, count
  real(wp), intent(in) :: x(n)
  real(wp), intent(inout) :: values(m)
  type(c_ptr), value :: wanted, address
  type(binding), pointer :: user
  real(wp), pointer :: jacobian(:)
  call c_f_pointer(address, user)
  nullify (jacobian)
  if (c_associated(wanted)) call c_f_pointer(wanted, jacobian, [count])
  call_constraints = user%constraints(x, values, jacobian, user%data)
end function

recursive integer(c_int) function call_hessian(n, x, objective_weight, m, weights, count, entries, address) &
  bind(c, name="")
  integer(c_int), value :: n, m, count
  real(wp), value :: objective_weight
  real(wp), intent(in) :: x(n), weights(m)
  real(wp), intent(inout) :: entries(count)
  type(c_ptr), value :: address
  type(binding), pointer :: user
  call c_f_pointer(address, user)
  call_hessian = user%hessian(x, objective_weight, weights, entries, user%data)
end function
