! Checks, errors and conversions. No function here returns a string of deferred length, because some
! compilers keep that length in a static variable, which threads would share.

! Makes the C solver at the first call. Whether all is well.
logical function is_open(self, stat)
  class(bw_solver), intent(inout) :: self
  integer, intent(out), optional :: stat
  integer :: failure
  failure = 0
  if (.not. associated(self%bindings)) allocate (self%bindings, stat=failure)
  if (failure == 0 .and. .not. c_associated(self%handle)) self%handle = c_create(1_c_int)
  if (.not. allocated(self%message)) self%message = ""
  is_open = c_associated(self%handle)
  if (.not. is_open) call fail(self, bw_error_memory, "out of memory", stat)
end function

! As is_open, if each named array has `count` entries or is absent.
logical function fits(self, count, names, sizes, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in) :: count, sizes(:)
  character(*), intent(in) :: names(:)
  integer, intent(out), optional :: stat
  character(:), allocatable :: error
  integer :: k
  do k = size(sizes), 1, -1
    call check_size(trim(names(k)), sizes(k), count, error)
  end do
  fits = .false.
  if (.not. is_open(self, stat)) return
  fits = .not. allocated(error)
  if (.not. fits) call fail(self, bw_error_input, error, stat)
end function

! As is_open, if `count` entries go with as many indices, or without indices are all of `total`.
logical function chooses(self, count, indices, total, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in) :: count, total
  integer(c_int), intent(in), optional :: indices(:)
  integer, intent(out), optional :: stat
  if (present(indices)) then
    chooses = fits(self, count, ["indices"], [integer_size(indices)], stat)
  else
    chooses = fits(self, total, ["an array without indices"], [count], stat)
  end if
end function

subroutine check_size(name, actual, expected, error)
  character(*), intent(in) :: name
  integer(c_int), intent(in) :: actual, expected
  character(:), allocatable, intent(inout) :: error
  character(100) :: line
  if (actual < 0 .or. actual == expected) return
  write (line, "(3a, i0, a, i0)") "the size of ", name, " is ", actual, ", not ", expected
  error = trim(line)
end subroutine

subroutine fail(self, code, message, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in) :: code
  character(*), intent(in) :: message
  integer, intent(out), optional :: stat
  self%message = message
  if (present(stat)) then
    stat = code
  else if (self%kept_code == bw_ok) then
    self%kept_code = code
    self%kept_message = message
  end if
end subroutine

! Passes on what a C function returned.
subroutine report(self, code, stat)
  class(bw_solver), intent(inout) :: self
  integer(c_int), intent(in) :: code
  integer, intent(out), optional :: stat
  character(:), allocatable :: message
  if (present(stat)) stat = code
  if (code == bw_ok) return
  call copy_text(c_error_message(self%handle), message)
  call fail(self, code, message, stat)
end subroutine

! These three are -1 for an absent array.
pure integer(c_int) function real_size(array)
  real(wp), intent(in), optional :: array(:)
  real_size = -1
  if (present(array)) real_size = size(array, kind=c_int)
end function

pure integer(c_int) function integer_size(array)
  integer(c_int), intent(in), optional :: array(:)
  integer_size = -1
  if (present(array)) integer_size = size(array, kind=c_int)
end function

pure integer(c_int) function text_size(array)
  character(*), intent(in), optional :: array(:)
  text_size = -1
  if (present(array)) text_size = size(array, kind=c_int)
end function

! The address of a contiguous array; null if it is absent or empty.
type(c_ptr) function reals(array)
  real(wp), intent(in), optional, target :: array(:)
  reals = c_null_ptr
  if (real_size(array) > 0) reals = c_loc(array(1))
end function

type(c_ptr) function integers(array)
  integer(c_int), intent(in), optional, target :: array(:)
  integers = c_null_ptr
  if (integer_size(array) > 0) integers = c_loc(array(1))
end function

pure function c_text(text)
  character(*), intent(in) :: text
  character(len_trim(text) + 1, c_char) :: c_text
  c_text = trim(text)//c_null_char
end function

pure subroutine copy_text(address, text)
  type(c_ptr), intent(in) :: address
  character(:), allocatable, intent(out) :: text
  integer(c_size_t) :: length
  if (c_associated(address)) then
    length = c_strlen(address)
    allocate (character(length) :: text)
    call c_memcpy(text, address, length)
  else
    text = ""
  end if
end subroutine

function copy_reals(address, count) result(copy)
  type(c_ptr), intent(in) :: address
  integer(c_int), intent(in) :: count
  real(wp), allocatable :: copy(:)
  real(wp), pointer :: original(:)
  allocate (copy(count))
  if (count == 0) return
  call c_f_pointer(address, original, [count])
  copy(:) = original
end function

function copy_integers(address, count) result(copy)
  type(c_ptr), intent(in) :: address
  integer(c_int), intent(in) :: count
  integer(c_int), allocatable :: copy(:)
  integer(c_int), pointer :: original(:)
  allocate (copy(count))
  if (count == 0) return
  call c_f_pointer(address, original, [count])
  copy(:) = original
end function
