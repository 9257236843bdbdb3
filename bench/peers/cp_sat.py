"""One solve of an MPS file by CP-SAT. It runs in a Python environment of its own, without highspy."""

import dataclasses
import datetime
import json
import sys
import time
from pathlib import Path
from typing import Any

from sets import Answer, Incumbent

# CP-SAT cuts every domain down to this size: the default of its parameter mip_max_bound.
LARGEST_BOUND = 1e7


def is_whole_model(variables: Any) -> bool:
    """Whether CP-SAT searches all of it. It gives continuous variables only a grid of values."""
    bounds = [*variables.lower_bounds, *variables.upper_bounds]
    return all(variables.integers) and all(abs(bound) <= LARGEST_BOUND for bound in bounds)


def solve(path: Path, threads: int, time_limit: float, gap: float, absolute_gap: float) -> Answer:
    from ortools.math_opt.io.python import mps_converter
    from ortools.math_opt.python import mathopt
    from pybind11_abseil.status import StatusNotOk

    try:
        data = mps_converter.mps_to_model_proto(path.read_text(errors="replace"))
    except StatusNotOk:
        return Answer("unsupported")
    # MathOpt refuses repeated names, which MPS allows.
    data.variables.ClearField("names")
    data.linear_constraints.ClearField("names")
    model = mathopt.Model.from_model_proto(data)
    parameters = mathopt.SolveParameters(
        threads=threads,
        time_limit=datetime.timedelta(seconds=time_limit),
        relative_gap_tolerance=gap,
        absolute_gap_tolerance=absolute_gap,
    )
    found: list[Incumbent] = []

    def note(event: Any) -> Any:
        found.append((time.perf_counter(), event.mip_stats.primal_bound))
        return mathopt.CallbackResult()

    # The empty filter spares each call a copy of the point.
    solutions = mathopt.CallbackRegistration(
        events={mathopt.Event.MIP_SOLUTION}, mip_solution_filter=mathopt.VariableFilter(filtered_items=[])
    )
    start = time.perf_counter()
    result = mathopt.solve(
        model, mathopt.SolverType.CP_SAT, params=parameters, callback_reg=solutions, cb=note
    )
    seconds = time.perf_counter() - start

    status = result.termination.reason.name.lower()
    if status in ("feasible", "no_solution_found"):
        status = "time_limit"
    elif status in ("optimal", "infeasible") and not is_whole_model(data.variables):
        status = f"grid_{status}"
    objective = result.objective_value() if result.has_primal_feasible_solution() else None
    incumbents = [(moment - start, value) for moment, value in found]
    return Answer(status, objective, seconds, data.objective.maximize, incumbents=incumbents)


if __name__ == "__main__":
    print(json.dumps(dataclasses.asdict(solve(Path(sys.argv[1]), *json.loads(sys.argv[2])))))
