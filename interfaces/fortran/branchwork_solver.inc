! The solver's life, options, solves and files.

pure function bw_version() result(text)
  character(c_strlen(c_version())) :: text
  character(:), allocatable :: copy
  call copy_text(c_version(), copy)
  text = copy
end function

pure function bw_status_name(status) result(text)
  integer(c_int), intent(in) :: status
  character(merge(len("failed"), int(c_strlen(c_status_name(status))), status == bw_failed)) :: text
  character(:), allocatable :: copy
  call copy_text(c_status_name(status), copy)
  if (status == bw_failed) copy = "failed"
  text = copy
end function

pure function bw_state_name(state) result(text)
  integer(c_int), intent(in) :: state
  character(c_strlen(c_state_name(state))) :: text
  character(:), allocatable :: copy
  call copy_text(c_state_name(state), copy)
  text = copy
end function

! The solver is as new afterwards, and may be used again.
subroutine destroy(self)
  class(bw_solver), intent(inout) :: self
  call c_destroy(self%handle)
  self%handle = c_null_ptr
  if (associated(self%bindings)) deallocate (self%bindings)
  if (allocated(self%message)) deallocate (self%message)
  if (allocated(self%kept_message)) deallocate (self%kept_message)
  self%kept_code = bw_ok
end subroutine

subroutine set_text_option(self, name, value, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: name, value
  integer, intent(out), optional :: stat
  if (.not. is_open(self, stat)) return
  call report(self, c_set_option(self%handle, c_text(name), c_text(value)), stat)
end subroutine

subroutine set_real_option(self, name, value, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: name
  real(wp), intent(in) :: value
  integer, intent(out), optional :: stat
  if (.not. is_open(self, stat)) return
  call report(self, c_set_numeric_option(self%handle, c_text(name), value), stat)
end subroutine

subroutine set_single_option(self, name, value, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: name
  real(c_float), intent(in) :: value
  integer, intent(out), optional :: stat
  call set_real_option(self, name, real(value, wp), stat)
end subroutine

subroutine set_integer_option(self, name, value, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: name
  integer(c_int), intent(in) :: value
  integer, intent(out), optional :: stat
  call set_real_option(self, name, real(value, wp), stat)
end subroutine

subroutine set_long_option(self, name, value, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: name
  integer(c_int64_t), intent(in) :: value
  integer, intent(out), optional :: stat
  call set_real_option(self, name, real(value, wp), stat)
end subroutine

subroutine set_logical_option(self, name, value, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: name
  logical, intent(in) :: value
  integer, intent(out), optional :: stat
  call set_text_option(self, name, merge("true ", "false", value), stat)
end subroutine

subroutine get_option(self, name, value, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: name
  character(:), allocatable, intent(out) :: value
  integer, intent(out), optional :: stat
  type(c_ptr) :: text
  integer(c_int) :: code
  value = ""
  if (.not. is_open(self, stat)) return
  code = c_get_option(self%handle, c_text(name), text)
  if (code == bw_ok) call copy_text(text, value)
  call report(self, code, stat)
end subroutine

! After an error, or an earlier one that was kept, the status is bw_failed and `detail` is the message.
recursive subroutine solve(self, result, stat)
  class(bw_solver), intent(inout) :: self
  type(bw_result), intent(out) :: result
  integer, intent(out), optional :: stat
  type(c_ptr) :: address
  type(c_result), pointer :: found
  integer :: code, kind
  if (self%kept_code /= bw_ok) then
    call fail(self, self%kept_code, self%kept_message, code)
  else if (is_open(self, code)) then
    call report(self, c_solve(self%handle, address), code)
    do kind = bw_event_log, bw_event_branching
      if (.not. allocated(self%bindings%events(kind)%error)) cycle
      call fail(self, bw_error_input, self%bindings%events(kind)%error, code)
      deallocate (self%bindings%events(kind)%error)
    end do
  end if
  if (present(stat)) stat = code
  if (code == bw_ok) then
    call c_f_pointer(address, found)
    call copy_result(found, result)
  else
    call copy_result(no_result(), result)
    result%detail = self%message
  end if
end subroutine

type(c_result) function no_result()
  type(c_ptr), parameter :: none = c_null_ptr
  real(wp) :: nan
  nan = transfer(-1_c_int64_t, nan)
  no_result = c_result(0, bw_failed, none, nan, nan, nan, 0, 0, 0, 0, 0, none, none, none, 0, none, none, none, &
    0, none, 0, none, none, 0, nan, nan, nan)
end function

subroutine copy_result(found, result)
  type(c_result), intent(in) :: found
  type(bw_result), intent(out) :: result
  integer(c_int) :: n, m
  n = found%variable_count
  m = found%constraint_count
  result%status = found%status
  call copy_text(found%detail, result%detail)
  result%objective = found%objective
  result%bound = found%bound
  result%gap = found%gap
  result%nodes = found%nodes
  result%iterations = found%iterations
  result%seconds = found%seconds
  result%threads = found%threads
  result%work = found%work
  result%bound_violation = found%bound_violation
  result%row_violation = found%row_violation
  result%integrality_violation = found%integrality_violation
  result%values = copy_reals(found%values, n)
  result%multipliers = copy_reals(found%multipliers, n)
  result%states = copy_integers(found%states, n)
  result%constraint_values = copy_reals(found%constraint_values, m)
  result%constraint_multipliers = copy_reals(found%constraint_multipliers, m)
  result%constraint_states = copy_integers(found%constraint_states, m)
  result%ray = copy_reals(found%ray, found%ray_count)
  result%pool_objectives = copy_reals(found%pool_objectives, found%pool_count)
  result%pool_values = reshape(copy_reals(found%pool_values, n*found%pool_count), [n, found%pool_count])
end subroutine

subroutine stop_solver(self)
  class(bw_solver), intent(in) :: self
  call c_stop(self%handle)
end subroutine

! Without `values`, the next solve is a cold one.
subroutine set_start(self, values, indices, stat)
  class(bw_solver), intent(inout) :: self
  real(wp), intent(in), optional, contiguous, target :: values(:)
  integer(c_int), intent(in), optional, contiguous, target :: indices(:)
  integer, intent(out), optional :: stat
  integer(c_int) :: count
  count = max(real_size(values), 0_c_int)
  if (.not. fits(self, count, ["indices"], [integer_size(indices)], stat)) return
  call report(self, c_set_start(self%handle, count, integers(indices), reals(values)), stat)
end subroutine

subroutine set_working_set(self, states, constraint_states, constraint_multipliers, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in), contiguous, target :: states(:)
  integer(c_int), intent(in), optional, contiguous, target :: constraint_states(:)
  real(wp), intent(in), optional, contiguous, target :: constraint_multipliers(:)
  integer, intent(out), optional :: stat
  if (.not. fits(self, self%variable_count(), ["states"], [integer_size(states)], stat)) return
  if (.not. fits(self, self%constraint_count(), [character(22) :: "constraint_states", "constraint_multipliers"], &
    [integer_size(constraint_states), real_size(constraint_multipliers)], stat)) return
  call report(self, c_set_working_set(self%handle, integers(states), integers(constraint_states), &
    reals(constraint_multipliers)), stat)
end subroutine

subroutine read_options(self, path, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: path
  integer, intent(out), optional :: stat
  if (.not. is_open(self, stat)) return
  call report(self, c_read_options(self%handle, c_text(path)), stat)
end subroutine

subroutine read_model(self, path, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: path
  integer, intent(out), optional :: stat
  if (.not. is_open(self, stat)) return
  call report(self, c_read_model(self%handle, c_text(path)), stat)
end subroutine

subroutine write_model(self, path, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: path
  integer, intent(out), optional :: stat
  if (.not. is_open(self, stat)) return
  call report(self, c_write_model(self%handle, c_text(path)), stat)
end subroutine

subroutine read_start(self, path, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: path
  integer, intent(out), optional :: stat
  if (.not. is_open(self, stat)) return
  call report(self, c_read_start(self%handle, c_text(path)), stat)
end subroutine

subroutine write_solution(self, path, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: path
  integer, intent(out), optional :: stat
  if (.not. is_open(self, stat)) return
  call report(self, c_write_solution(self%handle, c_text(path)), stat)
end subroutine
