"""One solve by one solver, in a process of its own. Only the solve is timed, not the reading."""

import dataclasses
import functools
import importlib
import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from interior_peers import Quadratic, solve_clarabel, solve_piqp
from sets import Answer, Incumbent

UNSUPPORTED = Answer("unsupported")
ABSOLUTE_GAP = 1e-8
ROOT = Path(__file__).resolve().parents[2]
CP_SAT_PYTHON = ROOT / ".venv/cp-sat/bin/python"  # `./run peers` sets it up.
# A solver is killed after this multiple of its limit, and the seconds that reading a large file may take.
OVERRUN, READING_SECONDS = 1.2, 20


@dataclass(frozen=True)
class Terms:
    """What every solver is held to."""

    threads: int
    time_limit: float
    gap: float
    relax: bool


def read_with_highs(path: Path) -> Any:
    highspy = importlib.import_module("highspy")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    readable = path.suffix != ".nl" and highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs if readable else None


def solve_highs(path: Path, terms: Terms, lp_method: str = "simplex") -> Answer:
    highs = read_with_highs(path)
    if highs is None:
        return UNSUPPORTED
    model = highs.getModel()
    integers = not terms.relax and any(int(kind) != 0 for kind in model.lp_.integrality_)
    quadratic = model.hessian_.dim_ > 0
    if (integers and quadratic) or (lp_method != "simplex" and (integers or quadratic)):
        return UNSUPPORTED
    options = {
        "threads": terms.threads,
        "parallel": "on" if terms.threads > 1 else "off",
        "time_limit": float(terms.time_limit),
        "mip_rel_gap": terms.gap,
        "mip_abs_gap": ABSOLUTE_GAP,
        "solve_relaxation": terms.relax,
        "solver": "choose" if integers or quadratic else lp_method,
    }
    for name, value in options.items():
        highs.setOptionValue(name, value)
    incumbents: list[Incumbent] = []
    start = time.perf_counter()

    def note(event: Any) -> None:
        incumbents.append((time.perf_counter() - start, event.data_out.objective_function_value))

    highs.cbMipImprovingSolution.subscribe(note)
    highs.run()
    seconds = time.perf_counter() - start
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    info = highs.getInfo()
    feasible = info.primal_solution_status == int(importlib.import_module("highspy").kSolutionStatusFeasible)
    objective = info.objective_function_value if status == "optimal" or feasible else None
    return Answer(status, objective, seconds, int(model.lp_.sense_) < 0, incumbents=incumbents)


def solve_highs_interior(path: Path, terms: Terms) -> Answer:
    """Its interior method with crossover, on LPs."""
    return solve_highs(path, terms, "ipm")


def solve_continuous_qp(solver: Callable[[Quadratic, float], Answer], path: Path, terms: Terms) -> Answer:
    highs = read_with_highs(path)
    if highs is None or highs.getModel().hessian_.dim_ == 0:
        return UNSUPPORTED
    if not terms.relax and any(int(kind) != 0 for kind in highs.getLp().integrality_):
        return UNSUPPORTED
    return solver(Quadratic.of(highs.getModel()), terms.time_limit)


def solve_scip(path: Path, terms: Terms) -> Answer:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    try:
        model.readProblem(str(path))
    except OSError:
        return UNSUPPORTED
    if terms.relax:
        model.relax()
    model.setParams({"limits/time": terms.time_limit, "limits/gap": terms.gap, "limits/absgap": ABSOLUTE_GAP})
    # Its tree search is serial; its concurrent mode races whole copies, and is not its default.
    model.setParam("lp/threads", terms.threads)
    incumbents: list[Incumbent] = []

    def note(*_: object) -> None:
        incumbents.append((time.perf_counter() - start, model.getSolObjVal(model.getBestSol())))

    model.attachEventHandlerCallback(note, [pyscipopt.scip.PY_SCIP_EVENTTYPE.BESTSOLFOUND])
    start = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - start
    status = "optimal" if model.getStatus() == "gaplimit" else model.getStatus()
    objective = model.getObjVal() if model.getNSols() > 0 else None
    return Answer(status, objective, seconds, model.getObjectiveSense() == "maximize", incumbents=incumbents)


def solve_cp_sat(path: Path, terms: Terms) -> Answer:
    """HiGHS tells whether the file is a MILP, and rewrites an LP file as MPS, which OR-Tools reads."""
    highs = read_with_highs(path)
    if highs is None or highs.getModel().hessian_.dim_ > 0:
        return UNSUPPORTED
    if terms.relax or not any(int(kind) != 0 for kind in highs.getLp().integrality_):
        return UNSUPPORTED
    with tempfile.TemporaryDirectory() as folder:
        if path.suffix != ".mps":
            path = Path(folder, "model.mps")
            highs.writeModel(str(path))
        settings = json.dumps([terms.threads, terms.time_limit, terms.gap, ABSOLUTE_GAP])
        command = [CP_SAT_PYTHON, "-B", Path(__file__).with_name("cp_sat.py"), path, settings]
        # It must end before this process is killed, or it would run on alone.
        patience = OVERRUN * terms.time_limit + READING_SECONDS / 2
        try:
            output = subprocess.check_output(list(map(str, command)), text=True, timeout=patience)
        except subprocess.TimeoutExpired:
            return Answer("time_limit", None, terms.time_limit)
    return Answer(**json.loads(output[output.index("{") :]))


def dense(shape: tuple[int, int], columns: Any) -> Any:
    import numpy as np

    matrix = np.zeros(shape)
    column_of = np.repeat(np.arange(shape[1]), np.diff(columns.start_))
    matrix[np.array(columns.index_, dtype=int), column_of] = columns.value_
    return matrix


def solve_daqp(path: Path, terms: Terms) -> Answer:
    """DAQP takes dense quadratic problems whose integers are all binary."""
    import daqp
    import numpy as np

    highs = read_with_highs(path)
    if highs is None:
        return UNSUPPORTED
    model = highs.getModel()
    lp = model.lp_
    n, m = lp.num_col_, lp.num_row_
    lower = np.array([*lp.col_lower_, *lp.row_lower_]).clip(min=-1e30)
    upper = np.array([*lp.col_upper_, *lp.row_upper_]).clip(max=1e30)
    integers = [] if terms.relax else [j for j, kind in enumerate(lp.integrality_) if int(kind) != 0]
    if model.hessian_.dim_ == 0 or n * (n + m) > 5e7 or any(upper[j] - lower[j] > 1 for j in integers):
        return UNSUPPORTED

    sign = int(lp.sense_)
    triangle = dense((n, n), model.hessian_)
    hessian = sign * (triangle + triangle.T - np.diag(triangle.diagonal()))
    cost = sign * np.array(lp.col_cost_)
    offset = sign * lp.offset_
    equality, binary = 5, 16
    kinds = np.where(lower == upper, equality, 0).astype(np.intc)
    for j in integers:
        kinds[j] = kinds[j] or binary
        # It needs a definite Hessian, and 0.001 (z - l)(z - u) is zero wherever z may end.
        if hessian[j, j] == 0:
            hessian[j, j] = 0.002
            cost[j] -= 0.001 * (lower[j] + upper[j])
            offset += 0.001 * lower[j] * upper[j]
    rows = dense((m, n), lp.a_matrix_)
    settings = {"rel_subopt": terms.gap, "abs_subopt": ABSOLUTE_GAP, "time_limit": terms.time_limit}
    start = time.perf_counter()
    x, _, flag, _ = daqp.solve(hessian, cost, rows, upper, lower, kinds, iter_limit=2**31 - 1, **settings)
    seconds = time.perf_counter() - start
    if flag != 1:
        return Answer("infeasible" if flag == -1 else f"exit flag {flag}", None, seconds)
    return Answer("optimal", sign * float(offset + cost @ x + 0.5 * x @ hessian @ x), seconds, sign < 0)


def solve_cbc(path: Path, terms: Terms) -> Answer:
    """CBC's command minimises linear objectives, whatever the file says."""
    highs = read_with_highs(path)
    if highs is None or highs.getModel().hessian_.dim_ > 0 or int(highs.getLp().sense_) < 0:
        return UNSUPPORTED
    if terms.relax or not any(int(kind) != 0 for kind in highs.getLp().integrality_):
        return UNSUPPORTED
    flags = ["-ratioGap", terms.gap, "-allowableGap", ABSOLUTE_GAP, "-seconds", terms.time_limit]
    flags += ["-timeMode", "elapsed", "-threads", terms.threads if terms.threads > 1 else 0, "-solve"]
    try:
        output = subprocess.run(
            ["cbc", path, *map(str, flags)], capture_output=True, text=True, timeout=terms.time_limit + 2
        ).stdout
    except subprocess.TimeoutExpired:
        return Answer("time_limit", None, terms.time_limit)
    seconds = re.search(r"^Time \(Wallclock seconds\): +(\S+)", output, re.MULTILINE)
    objective = re.search(r"^Objective value: +(\S+)", output, re.MULTILINE)
    if "Result - Optimal solution found" in output and seconds and objective:
        return Answer("optimal", float(objective[1]), float(seconds[1]))
    infeasible = re.search(r"Result - .*infeasible|Problem is infeasible", output)
    return Answer(
        "infeasible" if infeasible else "time_limit",
        float(objective[1]) if objective and not infeasible else None,
        float(seconds[1]) if seconds else 0.0,
    )


def versions() -> str:
    import pyscipopt

    scip = pyscipopt.Model()
    cbc = re.search(r"Version: (\S+)", subprocess.check_output(["cbc", "-quit"], text=True))
    return (
        f"HiGHS {version('highspy')}, SCIP {scip.getMajorVersion()}.{scip.getMinorVersion()}."
        f"{scip.getTechVersion()}, CBC {cbc[1] if cbc else 'of unknown version'}, DAQP {version('daqp')}, "
        f"PIQP {version('piqp')} and Clarabel {version('clarabel')}"
    )


PEERS: dict[str, Callable[[Path, Terms], Answer]] = {
    "highs": solve_highs,
    "highs-ipm": solve_highs_interior,
    "scip": solve_scip,
    "cp-sat": solve_cp_sat,
    "cbc": solve_cbc,
    "daqp": solve_daqp,
    "piqp": functools.partial(solve_continuous_qp, solve_piqp),
    "clarabel": functools.partial(solve_continuous_qp, solve_clarabel),
}


def command_for(solver: str, path: Path, terms: Terms, branchwork: list[str]) -> list[str]:
    """`branchwork` is the program, followed by any flags of the user's."""
    if solver in PEERS:
        return [sys.executable, "-B", __file__, solver, str(path), json.dumps(dataclasses.asdict(terms))]
    flags = ["--threads", terms.threads, "--time-limit", terms.time_limit, "--gap", terms.gap]
    flags += ["--relax"] * terms.relax
    return [branchwork[0], "solve", str(path), "--quiet", "--json", "-", *map(str, flags), *branchwork[1:]]


@functools.cache
def writes_incumbents(branchwork: str) -> bool:
    """A program from an older release does not, and can still be raced."""
    return (
        "--incumbents"
        in subprocess.run([branchwork, "solve", "--help"], capture_output=True, text=True).stdout
    )


def read_incumbents(path: Path) -> list[Incumbent]:
    lines = [line.split() for line in path.read_text().splitlines() if not line.startswith("#")]
    return [(float(seconds), float(objective)) for seconds, objective in lines]


def solve(solver: str, path: Path, terms: Terms, branchwork: list[str]) -> Answer:
    command = command_for(solver, path, terms, branchwork)
    if solver in PEERS or not writes_incumbents(branchwork[0]):
        return run(command, terms)
    with tempfile.TemporaryDirectory() as folder:
        record = Path(folder, "incumbents.txt")
        answer = run([*command, "--incumbents", str(record)], terms)
        return dataclasses.replace(answer, incumbents=read_incumbents(record)) if record.exists() else answer


def run(command: list[str], terms: Terms) -> Answer:
    patience = OVERRUN * terms.time_limit + READING_SECONDS
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=patience)
    except subprocess.TimeoutExpired:
        return Answer("time_limit", None, terms.time_limit)
    if done.returncode != 0:
        print(done.stderr.strip()[-300:], file=sys.stderr)
        return Answer("crashed")
    # A peer's library may have printed before the answer.
    result = json.loads(done.stdout[done.stdout.index("{") :])
    return Answer(
        result["status"],
        result["objective"],
        result["seconds"],
        result["sense"] == "maximize",
        result["nodes"],
        result.get("incumbents"),
    )


if __name__ == "__main__":
    answer = PEERS[sys.argv[1]](Path(sys.argv[2]), Terms(**json.loads(sys.argv[3])))
    print(json.dumps({**dataclasses.asdict(answer), "sense": "maximize" if answer.maximize else "minimize"}))
