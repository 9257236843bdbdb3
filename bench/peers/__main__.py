"""Races branchwork against HiGHS, SCIP and DAQP on a folder of models, at one gap, limit and thread count."""

import argparse
import csv
import dataclasses
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

sys.dont_write_bytecode = True

from sets import Answer, Instance, judge, read_set  # noqa: E402
from solvers import PEERS, Terms, command_for, run  # noqa: E402

OURS = "branchwork"


@dataclass(frozen=True)
class Row:
    instance: Instance
    solver: str
    answer: Answer
    verdict: str
    seconds: float  # The limit, unless it is solved.


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="./run peers", description=__doc__, epilog="Flags after -- go to branchwork."
    )
    add = parser.add_argument
    add("set", help="a folder with a reference.solu, or the name of one under $BRANCHWORK_MODELS")
    add("--list", help="only the models named in the folder's LIST.list")
    add(
        "--only", type=lambda text: text.split(","), default=[], help="only these models, separated by commas"
    )
    add("--solvers", default=",".join(PEERS), help="the peers; each skips what it cannot take (default: all)")
    add("--threads", type=int, default=1)
    add("--time-limit", type=float, default=60.0, help="seconds for each solve (default: 60)")
    add("--gap", type=float, default=1e-6)
    add("--relax", action="store_true", help="drop integrality")
    add(
        "--shift",
        type=float,
        default=1.0,
        help="seconds by which the geometric means are shifted (default: 1)",
    )
    add("--csv", type=Path, help="write every run to this file")
    add("--report", type=Path, help="write the HTML report of `branchwork bench`")
    add("--efficiency", action="store_true", help="measure branchwork's parallel efficiency instead")
    add("--longer-than", type=float, default=2.0, help="the shortest serial solve that counts for efficiency")
    add("--bin", type=Path, default=Path(__file__).resolve().parents[2] / "build/bin/branchwork")
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    arguments = parser.parse_args(words[:split])
    arguments.branchwork = [str(arguments.bin), *words[split + 1 :]]
    arguments.solvers = [name for name in arguments.solvers.split(",") if name]
    if unknown := set(arguments.solvers) - set(PEERS):
        parser.error(f"no peer is called {', '.join(unknown)}; they are {', '.join(PEERS)}")
    if arguments.threads < 1 or arguments.time_limit <= 0 or arguments.shift < 0:
        parser.error("--threads and --time-limit must be positive, and --shift not negative")
    return arguments


def shifted_mean(values: Iterable[float], shift: float) -> float:
    logs = [math.log(max(value + shift, 1e-9)) for value in values]
    return math.exp(sum(logs) / len(logs)) - shift


def unpacked(instances: list[Instance]) -> Iterator[tuple[Instance, Path]]:
    for instance in instances:
        with tempfile.TemporaryDirectory() as folder:
            yield instance, instance.unpack(Path(folder))


def attempt(instance: Instance, path: Path, solver: str, terms: Terms, branchwork: list[str]) -> Row:
    answer = run(command_for(solver, path, terms, branchwork), terms)
    # The references are those of the models with their integers.
    reference = dataclasses.replace(instance, kind="", value=math.nan) if terms.relax else instance
    verdict = judge(reference, answer, terms.gap, terms.time_limit)
    return Row(instance, solver, answer, verdict, answer.seconds if verdict == "solved" else terms.time_limit)


def cell(row: Row) -> str:
    words = {"solved": f"{row.seconds:.4f}", "wrong": "WRONG", "unsupported": "-"}
    return f"{words.get(row.verdict, row.answer.status[:16]):>18}"


def race(instances: list[Instance], terms: Terms, arguments: argparse.Namespace) -> list[Row]:
    solvers = [OURS, *arguments.solvers]
    print(f"{'model':24}" + "".join(f"{solver:>18}" for solver in solvers))
    rows: list[Row] = []
    for instance, path in unpacked(instances):
        rows += [attempt(instance, path, solver, terms, arguments.branchwork) for solver in solvers]
        print(f"{instance.name:24}" + "".join(map(cell, rows[-len(solvers) :])), flush=True)

    ours = {row.instance.name: row for row in rows if row.solver == OURS}
    print(f"\nGeometric means shifted by {arguments.shift:g} s; an unsolved model counts as the limit.")
    print(
        f"{'':34}{'models':>8}{'solved':>8}{'wrong':>7}{'mean s':>11}"
        f"{'we solve':>10}{'our mean':>11}{'ours/peer':>11}"
    )
    for solver in solvers:
        taken = [row for row in rows if row.solver == solver and row.verdict != "unsupported"]
        both = [row for row in taken if row.verdict == ours[row.instance.name].verdict == "solved"]
        for title, chosen in (
            (solver, taken),
            (f"{solver}, where both solve", both if solver != OURS else []),
        ):
            if chosen:
                print(summary(title, chosen, [ours[row.instance.name] for row in chosen], arguments.shift))
    return rows


def summary(title: str, rows: list[Row], ours: list[Row], shift: float) -> str:
    def count(chosen: list[Row], verdict: str) -> int:
        return sum(row.verdict == verdict for row in chosen)

    mean, our_mean = (shifted_mean((row.seconds for row in chosen), shift) for chosen in (rows, ours))
    line = f"{title:34}{len(rows):8}{count(rows, 'solved'):8}{count(rows, 'wrong'):7}{mean:11.4f}"
    return (
        line if title == OURS else f"{line}{count(ours, 'solved'):10}{our_mean:11.4f}{our_mean / mean:11.2f}"
    )


def efficiency(instances: list[Instance], terms: Terms, arguments: argparse.Namespace) -> list[Row]:
    """Efficiency is t / (p t_p), with t the time of one thread while p - 1 copies run beside it."""
    parallel = dataclasses.replace(terms, threads=max(2, terms.threads))
    serial = dataclasses.replace(terms, threads=1)
    threads = parallel.threads
    print(
        f"{'model':24}{'1 thread':>12}{'with copies':>13}{f'{threads} threads':>12}"
        f"{'speed-up':>10}{'efficiency':>12}"
    )
    rows: list[Row] = []
    measured: list[tuple[float, float]] = []
    for instance, path in unpacked(instances):
        one = (instance, path, OURS, serial, arguments.branchwork)
        alone = attempt(*one)
        rows.append(alone)
        if alone.verdict != "solved" or alone.seconds < arguments.longer_than:
            continue
        with ThreadPoolExecutor(threads) as pool:
            copies = [future.result() for future in [pool.submit(attempt, *one) for _ in range(threads)]]
        together = attempt(instance, path, OURS, parallel, arguments.branchwork)
        rows.append(dataclasses.replace(together, solver=f"{OURS} on {threads} threads"))
        if any(row.verdict != "solved" for row in [*copies, together]):
            print(f"{instance.name:24}{alone.seconds:12.3f}  not solved in every run")
            continue
        crowded = sum(row.seconds for row in copies) / threads
        measured.append((alone.seconds / together.seconds, crowded / (threads * together.seconds)))
        times = f"{alone.seconds:12.3f}{crowded:13.3f}{together.seconds:12.3f}"
        print(f"{instance.name:24}{times}{measured[-1][0]:10.2f}{measured[-1][1]:12.0%}", flush=True)
    if measured:
        speed_up, share = (shifted_mean(column, 0) for column in zip(*measured, strict=True))
        print(f"{f'geometric mean of {len(measured)}':61}{speed_up:10.2f}{share:12.0%}")
    else:
        print(f"No model is solved in more than {arguments.longer_than:g} s.")
    return rows


def write_csv(path: Path, rows: list[Row], terms: Terms) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(
            ["model", "setting", "status", "verdict", "objective", "seconds", "time_limit", "format"]
        )
        for row in rows:
            name, answer = row.instance.name, row.answer
            name = "'" + name if name[0] in "=+-@'" else name  # A spreadsheet would take it for a formula.
            if row.verdict != "unsupported":
                writer.writerow(
                    [
                        name,
                        row.solver,
                        answer.status,
                        row.verdict,
                        answer.objective,
                        answer.seconds,
                        terms.time_limit,
                        1,
                    ]
                )


def summarise(rows: list[Row], terms: Terms, arguments: argparse.Namespace) -> None:
    """The table and the report of `branchwork bench`, with each solver as one setting."""
    with tempfile.TemporaryDirectory() as folder:
        path = arguments.csv or Path(folder, "runs.csv")
        write_csv(path, rows, terms)
        report = ["--report", arguments.report] if arguments.report else []
        print(flush=True)
        subprocess.run([arguments.bin, "summary", path, "--shift", str(arguments.shift), *report])


def main() -> int:
    arguments = parse_arguments()
    folder = Path(arguments.set)
    if not folder.is_dir():
        folder = Path(os.environ.get("BRANCHWORK_MODELS", ".")) / arguments.set
    terms = Terms(arguments.threads, arguments.time_limit, arguments.gap, arguments.relax)
    try:
        if not folder.is_dir():
            raise ValueError(f"there is no folder {arguments.set}, here or under $BRANCHWORK_MODELS")
        instances = read_set(folder, arguments.list, arguments.only)
        if arguments.csv:
            arguments.csv.touch()
        rows = (efficiency if arguments.efficiency else race)(instances, terms, arguments)
        summarise(rows, terms, arguments)
    except (OSError, ValueError) as error:
        print(f"peers: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    ours = [row for row in rows if row.solver.startswith(OURS)]
    return int(any(row.verdict == "wrong" or row.answer.status == "crashed" for row in ours))


if __name__ == "__main__":
    sys.exit(main())
