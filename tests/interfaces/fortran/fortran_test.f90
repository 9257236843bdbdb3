module checks
  use, intrinsic :: iso_fortran_env, only: wp => real64
  use branchwork
  implicit none
  integer :: failures = 0

  type :: tally
    integer :: incumbents = 0, nodes = 0, choices = 0, proposals = 0
    logical :: is_sound = .true.
  end type

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print "(2a)", "FAILED: ", what
    failures = failures + 1
  end subroutine

  subroutine expect_solution(solver, status, objective, what, result)
    type(bw_solver), intent(inout) :: solver
    integer, intent(in) :: status
    real(wp), intent(in) :: objective
    character(*), intent(in) :: what
    type(bw_result), intent(out), optional :: result
    type(bw_result) :: found
    call solver%solve(found)
    call expect(found%status == status, what//": "//bw_status_name(found%status)//" "//found%detail)
    if (found%status == status) call expect(abs(found%objective - objective) < 1e-5_wp, what//": objective")
    if (found%status == bw_optimal) then
      call expect(max(found%bound_violation, found%row_violation, found%integrality_violation) < 1e-6_wp &
        .and. found%work >= found%iterations, what//": violations and work")
    end if
    if (present(result)) result = found
  end subroutine

  subroutine expect_error(solver, stat, text)
    type(bw_solver), intent(in) :: solver
    integer, intent(in) :: stat
    character(*), intent(in) :: text
    call expect(stat == bw_error_input .and. index(solver%message, text) > 0, text//" in "//solver%message)
  end subroutine

  ! Maximise 3x + 4y with 2x + 5y <= 15 and 2x - 2y <= 5: 17.5, and 14 in whole numbers.
  subroutine build(solver, type)
    type(bw_solver), intent(inout) :: solver
    integer, intent(in) :: type
    call solver%destroy()
    call solver%add_variables(2, costs=[3.0_wp, 4.0_wp], types=[type, type], names=["x", " "])
    call solver%add_constraints(reshape([2.0_wp, 2.0_wp, 5.0_wp, -2.0_wp], [2, 2]), upper=[15.0_wp, 5.0_wp])
    call solver%set_sense(bw_maximize)
  end subroutine

  subroutine times_h(x, product, data)
    real(wp), intent(in) :: x(:)
    real(wp), intent(inout) :: product(:)
    class(*), intent(inout), optional :: data
    product = [2*x(1) + x(2), x(1) + 2*x(2)]
  end subroutine

  ! The squared distance from (data, data).
  integer function distance(x, value, gradient, data)
    real(wp), intent(in) :: x(:)
    real(wp), intent(out) :: value
    real(wp), intent(inout), optional :: gradient(:)
    class(*), intent(inout), optional :: data
    distance = bw_evaluation_stop
    value = 0
    if (.not. present(data)) return
    select type (data)
    type is (real(wp))
      value = sum((x - data)**2)
      if (present(gradient)) gradient = 2*(x - data)
      distance = bw_evaluation_done
    end select
  end function

  ! It leaves one derivative to be estimated.
  integer function disc(x, values, jacobian, data)
    real(wp), intent(in) :: x(:)
    real(wp), intent(inout) :: values(:)
    real(wp), intent(inout), optional :: jacobian(:)
    class(*), intent(inout), optional :: data
    values(1) = sum(x**2)
    if (present(jacobian)) jacobian(1) = 2*x(1)
    disc = bw_evaluation_done
  end function

  integer function curvature(x, objective_weight, weights, entries, data)
    real(wp), intent(in) :: x(:), objective_weight, weights(:)
    real(wp), intent(inout) :: entries(:)
    class(*), intent(inout), optional :: data
    entries = 2*objective_weight + 2*weights(1)
    curvature = bw_evaluation_done
  end function

  subroutine watch(event, data)
    type(bw_event), intent(inout) :: event
    class(*), intent(inout), optional :: data
    select type (data)
    type is (tally)
      select case (event%kind)
      case (bw_event_incumbent)
        data%incumbents = data%incumbents + 1
        if (abs(event%objective - 3*event%values(1) - 4*event%values(2)) > 1e-6_wp) data%is_sound = .false.
      case (bw_event_node)
        data%nodes = data%nodes + 1
        if (event%variable < min(int(event%depth), 1) .or. event%variable > 2) data%is_sound = .false.
        if (event%depth == 0 .and. event%outcome /= bw_node_branched) data%is_sound = .false.
      case (bw_event_branching)
        data%choices = data%choices + 1
        call event%branch_on(event%fractional(size(event%fractional)))
      case (bw_event_heuristic)
        data%proposals = data%proposals + 1
        call event%propose([1.0_wp, 1.0_wp])
      case (bw_event_candidate)
        if (event%values(2) > 1.5_wp) call event%add_cut([1.0_wp], [2], upper=1.0_wp)
      end select
    end select
  end subroutine

  subroutine misfit_cut(event, data)
    type(bw_event), intent(inout) :: event
    class(*), intent(inout), optional :: data
    call event%add_cut([1.0_wp], [1, 2], upper=1.0_wp)
  end subroutine

  subroutine give_up(event, data)
    type(bw_event), intent(inout) :: event
    class(*), intent(inout), optional :: data
    call event%stop()
  end subroutine

end module

program fortran_test
  use, intrinsic :: ieee_arithmetic
  use checks
  implicit none
  type(bw_solver) :: solver
  type(bw_result) :: result
  character(:), allocatable :: text
  integer :: stat

  call names()
  call linear()
  call quadratic()
  call nonlinear()
  call logical_conditions()
  call events()
  call files()
  call errors()
  call solver%destroy()
  if (failures > 0) error stop 1

contains

  subroutine names()
    call expect(index(bw_version(), ".") > 1, "version")
    call expect(bw_status_name(bw_failed) == "failed" .and. len(bw_status_name(bw_cutoff)) == 6, "status names")
    call expect(bw_status_name(bw_numerical_failure) == "numerical_failure", "the last status")
    call expect(bw_status_name(bw_size_limit) == "size_limit", "a middle status")
    call expect(bw_state_name(bw_state_above) == "above", "the last state")
  end subroutine

  subroutine linear()
    real(wp) :: strided(4), upper
    call build(solver, bw_continuous)
    call expect_solution(solver, bw_optimal, 17.5_wp, "LP", result)
    call expect(all(abs(result%constraint_multipliers - [1.0_wp, 0.5_wp]) < 1e-9_wp), "multipliers")
    call expect(all(result%constraint_states == bw_state_upper), "states")
    call solver%set_start()
    call solver%set_working_set(result%states, result%constraint_states)
    call expect_solution(solver, bw_optimal, 17.5_wp, "warm LP", result)
    call expect(result%iterations == 0, "a warm start needs no iteration")

    strided = [1, -1, 2, -1]
    call solver%set_bounds(upper=strided(1::2))
    call expect_solution(solver, bw_optimal, 11.0_wp, "strided bounds")
    call solver%add_constraints([1, 3], [2, 1], [1.0_wp, 1.0_wp], upper=[2.0_wp], names=["total"])
    call expect_solution(solver, bw_optimal, 8.0_wp, "a sparse row")
    call solver%set_coefficients([3], [2], [2.0_wp])
    call solver%set_constant(1.0_wp)
    call expect_solution(solver, bw_optimal, 6.0_wp, "a new coefficient")
    call solver%remove_constraints([1])
    call solver%get_constraint(2, text, upper=upper)
    call expect(text == "total" .and. solver%constraint_count() == 2 .and. nint(upper) == 2, "removal")
    call solver%get_variable(2, name=text)
    call expect(text == "x2", "a default name")

    call solver%set_constraint_bounds([4.0_wp], [bw_infinity], [2])
    call solver%set_bounds(upper=[0.0_wp], indices=[2])
    call solver%solve(result)
    call expect(result%status == bw_infeasible .and. ieee_is_nan(result%objective), "infeasible")

    call build(solver, bw_integer)
    call solver%set_priorities([5.0_wp], [2])
    call solver%set_option("pool_size", 2)
    call expect_solution(solver, bw_optimal, 14.0_wp, "MILP", result)
    call expect(all(nint(result%pool_values) == reshape([2, 2, 3, 1], [2, 2])), "the pool")
  end subroutine

  subroutine quadratic()
    real(wp) :: h(2, 2)
    call solver%destroy()
    call solver%add_variables(2, costs=[-4.0_wp, -5.0_wp], lower=[-bw_infinity, -bw_infinity])
    h = reshape([2, 1, 1, 2], [2, 2])
    call solver%set_hessian(h)
    call expect_solution(solver, bw_optimal, -7.0_wp, "a full Hessian")
    call solver%set_hessian([1, 2, 2], [1, 1, 2], [4.0_wp, 2.0_wp, 4.0_wp])
    call expect_solution(solver, bw_optimal, -3.5_wp, "a sparse triangle")
    call solver%set_hessian_product(times_h)
    call expect_solution(solver, bw_optimal, -7.0_wp, "a product")
    h = reshape([1, 0, 1, 1], [2, 2])
    call solver%set_hessian_factor(h)
    call expect_solution(solver, bw_optimal, -8.5_wp, "a factor")
    call solver%set_costs([-4.4_wp], [1])
    call solver%set_types([bw_integer, bw_integer])
    call expect_solution(solver, bw_optimal, -9.7_wp, "MIQP")
  end subroutine

  subroutine nonlinear()
    real(wp), target :: centre
    centre = 3
    call solver%destroy()
    call solver%add_variables(2, upper=[9.0_wp, 9.0_wp])
    call solver%add_constraints(1, upper=[2.0_wp])
    call solver%set_objective_function(distance, data=centre)
    call solver%set_constraint_function(disc, [1, 1], [1, 2])
    call expect_solution(solver, bw_locally_optimal, 8.0_wp, "NLP")
    call solver%set_hessian_function(curvature, [1, 2], [1, 2])
    call solver%set_option("hessian", "exact")
    call solver%set_option("convex", .true.)
    call solver%set_constraint_bounds(upper=[6.0_wp])
    call solver%set_types([bw_integer, bw_integer])
    call expect_solution(solver, bw_optimal, 5.0_wp, "MINLP")
    call solver%set_objective_function(distance)
    call solver%solve(result)
    call expect(result%status == bw_interrupted, "a function without data stops")
  end subroutine

  subroutine logical_conditions()
    call build(solver, bw_continuous)
    call solver%add_special_ordered_set(1, [1.0_wp, 2.0_wp])
    call expect_solution(solver, bw_optimal, 12.0_wp, "a set")
    call solver%add_variables(1, costs=[-1.0_wp], upper=[1.0_wp], types=[bw_integer])
    call solver%add_constraints([1, 2], [2], [1.0_wp], upper=[0.0_wp])
    call solver%set_indicator(3, 3, 0)
    call expect_solution(solver, bw_optimal, 11.0_wp, "an indicator")
  end subroutine

  subroutine events()
    type(tally), target :: seen
    character(200) :: line
    integer :: unit, kind
    call build(solver, bw_integer)
    call solver%set_option("cut_effort", 0.0)
    call solver%set_option("propagation", .false.)
    do kind = bw_event_root, bw_event_branching
      if (kind /= bw_event_candidate) call solver%set_callback(kind, watch, seen)
    end do
    open (newunit=unit, status="scratch")
    call solver%set_log_unit(unit)
    call expect_solution(solver, bw_optimal, 14.0_wp, "watched")
    call expect(seen%is_sound, "events")
    call expect(min(seen%incumbents, seen%nodes, seen%choices, seen%proposals) > 0, "each kind of event")
    rewind (unit)
    read (unit, "(a)") line
    call expect(index(line, "2 variables") > 0, "the log: "//line)
    call solver%set_callback(bw_event_log)
    close (unit)

    call solver%set_callback(bw_event_candidate, watch, seen)
    call expect_solution(solver, bw_optimal, 13.0_wp, "a lazy row")
    call solver%set_callback(bw_event_candidate, misfit_cut)
    call solver%solve(result, stat)
    call expect_error(solver, stat, "the size of the cut's indices is 2, not 1")
    call solver%set_callback(bw_event_candidate)
    call solver%set_callback(bw_event_log, give_up)
    call solver%solve(result)
    call expect(result%status == bw_interrupted, "stop")
  end subroutine

  subroutine files()
    character(40), parameter :: model = "fortran_test.mps", solution = "fortran_test.sol"
    call build(solver, bw_integer)
    call solver%set_names(["first ", "second"])
    call solver%set_constraint_names(["row"], [2])
    call solver%solve(result)
    call solver%write_model(model)
    call solver%write_solution(solution)
    call solver%destroy()
    call solver%read_model(model)
    call solver%read_start(solution)
    call solver%get_variable(1, text)
    call expect(text == "first" .and. len(text) == 5, "a name from a file")
    call expect_solution(solver, bw_optimal, 14.0_wp, "read back")
    call solver%set_option("gap", 0.25_wp)
    call solver%get_option("gap", text)
    call expect(text == "0.25", "get_option")
    call solver%read_options("absent.txt", stat)
    call expect_error(solver, stat, "absent.txt")
  end subroutine

  subroutine errors()
    real(wp) :: a(2, 2)
    call build(solver, bw_integer)
    a = reshape([2, 1, 3, 2], [2, 2])
    call solver%set_hessian(a, stat)
    call expect_error(solver, stat, "hessian(2, 1) is 1 but hessian(1, 2) is 3")
    call solver%set_hessian(a(:, 1:1), stat)
    call expect_error(solver, stat, "the size of a row of h is 1, not 2")
    call solver%add_constraints(a(:, 1:1), stat=stat)
    call expect_error(solver, stat, "the size of a row of a is 1, not 2")
    call solver%add_constraints(a, lower=a(1:1, 1), stat=stat)
    call expect_error(solver, stat, "the size of lower is 1, not 2")
    call solver%add_constraints([1, 4], [1, 2], a(:, 1), stat=stat)
    call expect_error(solver, stat, "the size of columns is 2, not 3")
    call solver%add_constraints([0, 2], [1, 2], a(:, 1), stat=stat)
    call expect_error(solver, stat, "entry 1 of start is 0, but must be 1")
    a(1, 2) = ieee_value(1.0_wp, ieee_quiet_nan)
    call solver%add_constraints(a, stat=stat)
    call expect_error(solver, stat, "a(1, 2) is nan")
    call solver%set_bounds(lower=a(1, :), stat=stat)
    call expect_error(solver, stat, "entry 2 of lower is nan")
    call solver%set_costs([1.0_wp], [0], stat)
    call expect_error(solver, stat, "entry 1 of indices is 0, but the variables are 1 to 2")
    call solver%set_costs([1.0_wp], stat=stat)
    call expect_error(solver, stat, "without indices is 1, not 2")
    call solver%set_costs(a(1:0, 1), stat=stat)
    call expect_error(solver, stat, "without indices is 0, not 2")
    call solver%set_callback(99, watch, stat=stat)
    call expect_error(solver, stat, "kind is 99")
    call expect_solution(solver, bw_optimal, 14.0_wp, "errors change nothing")

    call solver%set_option("treads", 1)
    call solver%solve(result, stat)
    call expect_error(solver, stat, "the nearest is 'threads'")
    call expect(result%status == bw_failed .and. result%detail == solver%message, "a kept error")
    call expect(size(result%values) == 0, "no values after an error")
  end subroutine

end program
