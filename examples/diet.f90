! The cheapest whole servings that meet a day's needs; then again with less energy; and last the whole
! servings nearest to the cheapest fractional ones, which is a MIQP.
! Prints: cheapest: optimal, 97.0000
! Prints: with less energy: optimal, 94.0000
! Prints: in fractions: optimal, 90.8125
! Prints: nearest to those: optimal, -38.1250
program diet
  use, intrinsic :: iso_fortran_env, only: real64
  use branchwork
  implicit none

  integer, parameter :: foods = 6
  character(7), parameter :: names(foods) = [character(7) :: "oatmeal", "chicken", "eggs", "milk", "pie", "bacon"]
  real(real64), parameter :: prices(foods) = [3, 24, 13, 9, 20, 19]
  real(real64), parameter :: most(foods) = [4, 3, 2, 8, 2, 2]
  real(real64), parameter :: needs(3) = [2000, 55, 800]
  real(real64) :: contents(3, foods)
  type(bw_solver) :: solver
  type(bw_result) :: result
  integer :: j

  contents(1, :) = [110, 205, 160, 160, 420, 260]  ! energy
  contents(2, :) = [4, 32, 13, 8, 4, 14]           ! protein
  contents(3, :) = [2, 12, 54, 285, 22, 80]        ! calcium

  call solver%add_variables(foods, costs=prices, upper=most, types=spread(bw_integer, 1, foods), names=names)
  call solver%add_constraints(contents, lower=needs)
  call solve("cheapest")

  call solver%set_constraint_bounds(lower=[1970.0_real64], indices=[1])
  call solve("with less energy")

  call solver%set_option("relax", .true.)
  call solve("in fractions")
  call solver%set_option("relax", .false.)

  ! But for a constant, the squared distance from y is x'x - 2y'x.
  call solver%set_costs(-2*result%values)
  call solver%set_hessian([(j, j=1, foods)], [(j, j=1, foods)], spread(2.0_real64, 1, foods))
  call solve("nearest to those")

  call solver%destroy()

contains

  subroutine solve(title)
    character(*), intent(in) :: title
    integer :: food
    call solver%solve(result)
    if (result%status == bw_failed) then
      print "(a)", result%detail
      error stop 1
    end if
    print "(4a, f0.4)", title, ": ", bw_status_name(result%status), ", ", result%objective
    do food = 1, size(result%values)
      if (result%values(food) > 0) print "(2x, a, f8.4)", names(food), result%values(food)
    end do
  end subroutine

end program
