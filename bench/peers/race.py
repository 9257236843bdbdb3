"""Runs of several solvers on one set, and the tables that compare them."""

import argparse
import dataclasses
import math
import statistics
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from primal import Measures, known_value, measure
from sets import Answer, Instance, judge
from solvers import Terms, solve

OURS = "branchwork"


@dataclass(frozen=True)
class Row:
    instance: Instance
    solver: str
    answer: Answer
    verdict: str
    seconds: float  # The limit, unless it is solved.
    primal: Measures | None = None


def shifted_mean(values: Iterable[float], shift: float) -> float:
    logs = [math.log(max(value + shift, 1e-9)) for value in values]
    return math.exp(sum(logs) / len(logs)) - shift


def unpacked(instances: list[Instance]) -> Iterator[tuple[Instance, Path]]:
    for instance in instances:
        with tempfile.TemporaryDirectory() as folder:
            yield instance, instance.unpack(Path(folder))


def attempt(instance: Instance, path: Path, solver: str, terms: Terms, branchwork: list[str]) -> Row:
    answer = solve(solver, path, terms, branchwork)
    # The references are those of the models with their integers.
    reference = dataclasses.replace(instance, kind="", value=math.nan) if terms.relax else instance
    verdict = judge(reference, answer, terms.gap, terms.time_limit)
    seconds = answer.seconds if verdict == "solved" else terms.time_limit
    return Row(reference, solver, answer, verdict, seconds)


def with_measures(line: list[Row], time_limit: float) -> list[Row]:
    """For the runs on one model."""
    runs = [(row.answer, row.verdict) for row in line]
    measures = measure(known_value(line[0].instance), runs, time_limit)
    return [dataclasses.replace(row, primal=primal) for row, primal in zip(line, measures, strict=True)]


def cell(row: Row) -> str:
    words = {"solved": f"{row.seconds:.4f}", "wrong": "WRONG", "unsupported": "-"}
    return f"{words.get(row.verdict, row.answer.status[:16]):>18}"


def race(instances: list[Instance], terms: Terms, arguments: argparse.Namespace) -> list[Row]:
    solvers = [OURS, *arguments.solvers]
    print(f"{'model':24}" + "".join(f"{solver:>18}" for solver in solvers))
    rows: list[Row] = []

    def on_one_model(instance: Instance) -> list[Row]:
        with tempfile.TemporaryDirectory() as folder:
            path = instance.unpack(Path(folder))
            line = [attempt(instance, path, solver, terms, arguments.branchwork) for solver in solvers]
        return with_measures(line, terms.time_limit)

    with ThreadPoolExecutor(arguments.jobs) as pool:
        for line in pool.map(on_one_model, instances):
            rows += line
            print(f"{line[0].instance.name:24}" + "".join(map(cell, line)), flush=True)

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
    if len(arguments.solvers) > 1 and (best := fastest_peers(rows)):
        beside = [ours[row.instance.name] for row in best]
        print(summary("the fastest peer on each", best, beside, arguments.shift))
    print(primal_table(rows, solvers), end="")
    return rows


def primal_table(rows: list[Row], solvers: list[str]) -> str:
    """Each solver's means, and ours over the same models."""

    def means(chosen: list[Measures]) -> str:
        gap = statistics.fmean(each.gap for each in chosen)
        return f"{gap:12.3%}{statistics.fmean(each.integral for each in chosen):14.4f}"

    ours = {row.instance.name: row.primal for row in rows if row.solver == OURS and row.primal}
    lines = []
    for solver in solvers:
        taken = [row for row in rows if row.solver == solver and row.primal]
        if not taken:
            continue
        silent = all(row.answer.incumbents is None for row in taken)
        title = f"{solver}, by its last point" if silent else solver
        beside = "" if solver == OURS else means([ours[row.instance.name] for row in taken])
        lines.append(
            f"{title:34}{len(taken):8}{means([row.primal for row in taken if row.primal])}{beside}\n"
        )
    heading = (
        "\nArithmetic means of the primal gap at the end, and of its integral up to the limit.\n"
        f"{'':34}{'models':>8}{'primal gap':>12}{'integral s':>14}{'our gap':>12}{'our integral':>14}\n"
    )
    return heading + "".join(lines) if lines else ""


def fastest_peers(rows: list[Row]) -> list[Row]:
    best: dict[str, Row] = {}
    for row in sorted(rows, key=lambda row: row.seconds):
        if row.solver != OURS and row.verdict != "unsupported":
            best.setdefault(row.instance.name, row)
    return list(best.values())


def summary(title: str, rows: list[Row], ours: list[Row], shift: float) -> str:
    def count(chosen: list[Row], verdict: str) -> int:
        return sum(row.verdict == verdict for row in chosen)

    mean, our_mean = (shifted_mean((row.seconds for row in chosen), shift) for chosen in (rows, ours))
    line = f"{title:34}{len(rows):8}{count(rows, 'solved'):8}{count(rows, 'wrong'):7}{mean:11.4f}"
    return (
        line if title == OURS else f"{line}{count(ours, 'solved'):10}{our_mean:11.4f}{our_mean / mean:11.2f}"
    )


def efficiency(
    instances: list[Instance], terms: Terms, arguments: argparse.Namespace
) -> tuple[list[Row], list[float]]:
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
    return rows, [share for _, share in measured]
