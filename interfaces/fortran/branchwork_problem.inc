! Building and changing the problem.

subroutine add_variables(self, count, costs, lower, upper, types, names, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in) :: count
  real(wp), intent(in), optional, contiguous, target :: costs(:), lower(:), upper(:)
  integer(c_int), intent(in), optional, contiguous, target :: types(:)
  character(*), intent(in), optional :: names(:)
  integer, intent(out), optional :: stat
  integer(c_int) :: first, code
  if (.not. fits(self, count, ["costs", "lower", "upper", "types", "names"], &
    [real_size(costs), real_size(lower), real_size(upper), integer_size(types), text_size(names)], stat)) return
  first = c_variable_count(self%handle) + 1_c_int
  code = c_add_variables(self%handle, count, reals(costs), reals(lower), reals(upper), integers(types))
  call report(self, name_new(self, c_set_names, code, first, names), stat)
end subroutine

subroutine set_bounds(self, lower, upper, indices, stat)
  class(bw_solver), intent(inout) :: self
  real(wp), intent(in), optional, contiguous, target :: lower(:), upper(:)
  integer(c_int), intent(in), optional, contiguous, target :: indices(:)
  integer, intent(out), optional :: stat
  call pass_bounds(self, c_set_bounds, self%variable_count(), lower, upper, indices, stat)
end subroutine

subroutine set_types(self, types, indices, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in), contiguous, target :: types(:)
  integer(c_int), intent(in), optional, contiguous, target :: indices(:)
  integer, intent(out), optional :: stat
  if (.not. chooses(self, integer_size(types), indices, self%variable_count(), stat)) return
  call report(self, c_set_types(self%handle, integer_size(types), integers(indices), integers(types)), stat)
end subroutine

subroutine set_priorities(self, priorities, indices, stat)
  class(bw_solver), intent(inout) :: self
  real(wp), intent(in), contiguous, target :: priorities(:)
  integer(c_int), intent(in), optional, contiguous, target :: indices(:)
  integer, intent(out), optional :: stat
  if (.not. chooses(self, real_size(priorities), indices, self%variable_count(), stat)) return
  call report(self, c_set_priorities(self%handle, real_size(priorities), integers(indices), &
    reals(priorities)), stat)
end subroutine

subroutine set_names(self, names, indices, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: names(:)
  integer(c_int), intent(in), optional, contiguous, target :: indices(:)
  integer, intent(out), optional :: stat
  if (.not. chooses(self, text_size(names), indices, self%variable_count(), stat)) return
  call report(self, pass_names(self, c_set_names, names, integers(indices)), stat)
end subroutine

pure integer(c_int) function variable_count(self)
  class(bw_solver), intent(in) :: self
  variable_count = c_variable_count(self%handle)
end function

subroutine get_variable(self, index, name, cost, lower, upper, type, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in) :: index
  character(:), allocatable, intent(out), optional :: name
  real(wp), intent(out), optional :: cost, lower, upper
  integer(c_int), intent(out), optional :: type
  integer, intent(out), optional :: stat
  type(c_ptr) :: its_name
  real(wp) :: its_cost, its_lower, its_upper
  integer(c_int) :: its_type, code
  if (.not. is_open(self, stat)) return
  code = c_get_variable(self%handle, index, its_name, its_cost, its_lower, its_upper, its_type)
  call report(self, code, stat)
  if (code /= bw_ok) return
  if (present(name)) call copy_text(its_name, name)
  if (present(cost)) cost = its_cost
  if (present(lower)) lower = max(its_lower, -bw_infinity)
  if (present(upper)) upper = min(its_upper, bw_infinity)
  if (present(type)) type = its_type
end subroutine

subroutine add_dense_constraints(self, a, lower, upper, names, stat)
  class(bw_solver), intent(inout) :: self
  real(wp), intent(in) :: a(:, :)
  real(wp), intent(in), optional, contiguous, target :: lower(:), upper(:)
  character(*), intent(in), optional :: names(:)
  integer, intent(out), optional :: stat
  integer(c_int) :: count, first, code
  count = size(a, 1, c_int)
  if (.not. fits(self, self%variable_count(), ["a row of a"], [size(a, 2, c_int)], stat)) return
  if (.not. fits(self, count, ["lower", "upper", "names"], &
    [real_size(lower), real_size(upper), text_size(names)], stat)) return
  first = c_constraint_count(self%handle) + 1_c_int
  code = c_add_dense_constraints(self%handle, count, reals(lower), reals(upper), a, 1_c_intptr_t, &
    size(a, 1, c_intptr_t))
  call report(self, name_new(self, c_set_constraint_names, code, first, names), stat)
end subroutine

! Row i has the entries start(i) to start(i + 1) - 1.
subroutine add_sparse_constraints(self, start, columns, values, lower, upper, names, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in), contiguous, target :: start(:), columns(:)
  real(wp), intent(in), contiguous, target :: values(:)
  real(wp), intent(in), optional, contiguous, target :: lower(:), upper(:)
  character(*), intent(in), optional :: names(:)
  integer, intent(out), optional :: stat
  integer(c_int) :: count, entries, first, code
  count = integer_size(start) - 1_c_int
  entries = 0
  if (count >= 0) entries = start(count + 1) - start(1)
  if (.not. fits(self, entries, [character(7) :: "columns", "values"], &
    [integer_size(columns), real_size(values)], stat)) return
  if (.not. fits(self, count, ["lower", "upper", "names"], &
    [real_size(lower), real_size(upper), text_size(names)], stat)) return
  first = c_constraint_count(self%handle) + 1_c_int
  code = c_add_constraints(self%handle, count, reals(lower), reals(upper), integers(start), &
    integers(columns), reals(values))
  call report(self, name_new(self, c_set_constraint_names, code, first, names), stat)
end subroutine

subroutine add_empty_constraints(self, count, lower, upper, names, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in) :: count
  real(wp), intent(in), optional, contiguous, target :: lower(:), upper(:)
  character(*), intent(in), optional :: names(:)
  integer, intent(out), optional :: stat
  integer(c_int) :: first, code
  if (.not. fits(self, count, ["lower", "upper", "names"], &
    [real_size(lower), real_size(upper), text_size(names)], stat)) return
  first = c_constraint_count(self%handle) + 1_c_int
  code = c_add_constraints(self%handle, count, reals(lower), reals(upper), c_null_ptr, c_null_ptr, c_null_ptr)
  call report(self, name_new(self, c_set_constraint_names, code, first, names), stat)
end subroutine

subroutine set_coefficients(self, rows, columns, values, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in), contiguous, target :: rows(:), columns(:)
  real(wp), intent(in), contiguous, target :: values(:)
  integer, intent(out), optional :: stat
  if (.not. fits(self, real_size(values), [character(7) :: "rows", "columns"], &
    [integer_size(rows), integer_size(columns)], stat)) return
  call report(self, c_set_coefficients(self%handle, real_size(values), integers(rows), integers(columns), &
    reals(values)), stat)
end subroutine

subroutine set_constraint_bounds(self, lower, upper, indices, stat)
  class(bw_solver), intent(inout) :: self
  real(wp), intent(in), optional, contiguous, target :: lower(:), upper(:)
  integer(c_int), intent(in), optional, contiguous, target :: indices(:)
  integer, intent(out), optional :: stat
  call pass_bounds(self, c_set_constraint_bounds, self%constraint_count(), lower, upper, indices, stat)
end subroutine

subroutine set_constraint_names(self, names, indices, stat)
  class(bw_solver), intent(inout) :: self
  character(*), intent(in) :: names(:)
  integer(c_int), intent(in), optional, contiguous, target :: indices(:)
  integer, intent(out), optional :: stat
  if (.not. chooses(self, text_size(names), indices, self%constraint_count(), stat)) return
  call report(self, pass_names(self, c_set_constraint_names, names, integers(indices)), stat)
end subroutine

subroutine remove_constraints(self, indices, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in), contiguous, target :: indices(:)
  integer, intent(out), optional :: stat
  if (.not. is_open(self, stat)) return
  call report(self, c_remove_constraints(self%handle, integer_size(indices), integers(indices)), stat)
end subroutine

subroutine set_indicator(self, constraint, binary, value, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in) :: constraint, binary, value
  integer, intent(out), optional :: stat
  if (.not. is_open(self, stat)) return
  call report(self, c_set_indicator(self%handle, constraint, binary, value), stat)
end subroutine

subroutine add_special_ordered_set(self, order, weights, indices, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in) :: order
  real(wp), intent(in), contiguous, target :: weights(:)
  integer(c_int), intent(in), optional, contiguous, target :: indices(:)
  integer, intent(out), optional :: stat
  if (.not. chooses(self, real_size(weights), indices, self%variable_count(), stat)) return
  call report(self, c_add_special_ordered_set(self%handle, order, real_size(weights), integers(indices), &
    reals(weights)), stat)
end subroutine

pure integer(c_int) function constraint_count(self)
  class(bw_solver), intent(in) :: self
  constraint_count = c_constraint_count(self%handle)
end function

subroutine get_constraint(self, index, name, lower, upper, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in) :: index
  character(:), allocatable, intent(out), optional :: name
  real(wp), intent(out), optional :: lower, upper
  integer, intent(out), optional :: stat
  type(c_ptr) :: its_name
  real(wp) :: its_lower, its_upper
  integer(c_int) :: code
  if (.not. is_open(self, stat)) return
  code = c_get_constraint(self%handle, index, its_name, its_lower, its_upper)
  call report(self, code, stat)
  if (code /= bw_ok) return
  if (present(name)) call copy_text(its_name, name)
  if (present(lower)) lower = max(its_lower, -bw_infinity)
  if (present(upper)) upper = min(its_upper, bw_infinity)
end subroutine

subroutine set_sense(self, sense, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in) :: sense
  integer, intent(out), optional :: stat
  if (.not. is_open(self, stat)) return
  call report(self, c_set_sense(self%handle, sense), stat)
end subroutine

subroutine set_constant(self, constant, stat)
  class(bw_solver), intent(inout) :: self
  real(wp), intent(in) :: constant
  integer, intent(out), optional :: stat
  if (.not. is_open(self, stat)) return
  call report(self, c_set_constant(self%handle, constant), stat)
end subroutine

subroutine set_costs(self, costs, indices, stat)
  class(bw_solver), intent(inout) :: self
  real(wp), intent(in), contiguous, target :: costs(:)
  integer(c_int), intent(in), optional, contiguous, target :: indices(:)
  integer, intent(out), optional :: stat
  if (.not. chooses(self, real_size(costs), indices, self%variable_count(), stat)) return
  call report(self, c_set_costs(self%handle, real_size(costs), integers(indices), reals(costs)), stat)
end subroutine

! A matrix with fewer rows than there are variables is the leading block.
subroutine set_dense_hessian(self, h, stat)
  class(bw_solver), intent(inout) :: self
  real(wp), intent(in) :: h(:, :)
  integer, intent(out), optional :: stat
  if (.not. fits(self, size(h, 1, c_int), ["a row of h"], [size(h, 2, c_int)], stat)) return
  call report(self, c_set_dense_hessian(self%handle, size(h, 1, c_int), h, 1_c_intptr_t, size(h, 1, &
    c_intptr_t)), stat)
end subroutine

subroutine set_sparse_hessian(self, rows, columns, values, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in), contiguous, target :: rows(:), columns(:)
  real(wp), intent(in), contiguous, target :: values(:)
  integer, intent(out), optional :: stat
  if (.not. fits(self, real_size(values), [character(7) :: "rows", "columns"], &
    [integer_size(rows), integer_size(columns)], stat)) return
  call report(self, c_set_hessian(self%handle, real_size(values), integers(rows), integers(columns), &
    reals(values)), stat)
end subroutine

subroutine set_hessian_factor(self, r, stat)
  class(bw_solver), intent(inout) :: self
  real(wp), intent(in) :: r(:, :)
  integer, intent(out), optional :: stat
  if (.not. fits(self, self%variable_count(), ["a row of r"], [size(r, 2, c_int)], stat)) return
  call report(self, c_set_hessian_factor(self%handle, size(r, 1, c_int), r, 1_c_intptr_t, size(r, 1, &
    c_intptr_t)), stat)
end subroutine

subroutine pass_bounds(self, setter, total, lower, upper, indices, stat)
  class(bw_solver), intent(inout) :: self
  procedure(c_bounds_setter) :: setter
  integer(c_int), intent(in) :: total
  real(wp), intent(in), optional, contiguous, target :: lower(:), upper(:)
  integer(c_int), intent(in), optional, contiguous, target :: indices(:)
  integer, intent(out), optional :: stat
  integer(c_int) :: count
  count = total
  if (present(indices)) count = integer_size(indices)
  if (.not. fits(self, count, ["lower", "upper"], [real_size(lower), real_size(upper)], stat)) return
  call report(self, setter(self%handle, count, integers(indices), reals(lower), reals(upper)), stat)
end subroutine

integer(c_int) function pass_names(self, setter, names, indices) result(code)
  class(bw_solver), intent(in) :: self
  procedure(c_setter) :: setter
  character(*), intent(in) :: names(:)
  type(c_ptr), intent(in) :: indices
  character(kind=c_char), allocatable, target :: characters(:, :)
  type(c_ptr), allocatable, target :: addresses(:)
  integer :: k
  allocate (characters(len(names) + 1, size(names)), addresses(max(size(names), 1)))
  do k = 1, size(names)
    characters(:len_trim(names(k)) + 1, k) = transfer(c_text(names(k)), [c_null_char])
    addresses(k) = c_loc(characters(1, k))
  end do
  code = setter(self%handle, text_size(names), indices, c_loc(addresses))
end function

! Names what a call that returned `added` has appended. A blank name leaves the default.
integer(c_int) function name_new(self, setter, added, first, names) result(code)
  class(bw_solver), intent(in) :: self
  procedure(c_setter) :: setter
  integer(c_int), intent(in) :: added, first
  character(*), intent(in), optional :: names(:)
  integer(c_int), target :: index
  integer(c_int) :: k
  code = added
  do k = 1, text_size(names)
    index = first + k - 1_c_int
    if (code == bw_ok .and. names(k) /= "") code = pass_names(self, setter, names(k:k), c_loc(index))
  end do
end function
