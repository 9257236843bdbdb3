"""Every set against its peer in one run: the table of the manual."""

import argparse
import dataclasses
from dataclasses import dataclass
from pathlib import Path

from plot import Panel, scatter_plots
from race import OURS, Row, efficiency, race, shifted_mean
from sets import Instance, read_set
from solvers import Terms, versions

NAMES = {"highs": "HiGHS", "scip": "SCIP", "cbc": "CBC", "daqp": "DAQP"}
MOST_TREES = 6
# A root is mostly serial, so only solves that are mostly tree count for parallel efficiency.
FEWEST_TREE_NODES = 5000


@dataclass(frozen=True)
class Contest:
    folder: str
    peers: list[str]
    shift: float
    target: str
    by_family: bool = False


CONTESTS = [
    Contest("miqp-dense", ["daqp"], 0, "5×, and no family slower", by_family=True),
    Contest("miqp", ["scip"], 1, "all that it solves, 5×"),
    Contest("miplib3", ["highs", "scip", "cbc"], 1, "as many solved, 1.25×"),
    Contest("miplib-later", ["highs"], 1, "as many solved, 1×"),
    Contest("netlib", ["highs"], 0.01, "1.25×"),
    Contest("minlp", ["scip"], 1, "as many solved, 1.5×"),
]

Pair = tuple[Row, Row]  # Ours and the peer's, on one model.


def pairs_with(peer: str, rows: list[Row]) -> list[Pair]:
    ours = {row.instance.name: row for row in rows if row.solver == OURS}
    return [
        (ours[row.instance.name], row) for row in rows if row.solver == peer and row.verdict != "unsupported"
    ]


def means(pairs: list[Pair], shift: float) -> tuple[float, float]:
    ours, theirs = (shifted_mean((pair[side].seconds for pair in pairs), shift) for side in (0, 1))
    return ours, theirs


def table_line(title: str, pairs: list[Pair], shift: float, target: str) -> str:
    ours, theirs = means(pairs, shift)
    solved = [sum(pair[side].verdict == "solved" for pair in pairs) for side in (0, 1)]
    lost = sum(peer.verdict == "solved" != own.verdict for own, peer in pairs)
    cells = [title, NAMES[pairs[0][1].solver], len(pairs), f"{solved[0]} : {solved[1]}", lost, f"{shift:g}"]
    cells += [f"{ours:.3g} : {theirs:.3g}", f"{theirs / ours:.3g}×", target]
    return "| " + " | ".join(map(str, cells)) + " |"


def family(pair: Pair) -> str:
    return pair[0].instance.name.split("-")[0]


def lines_of(contest: Contest, rows: list[Row]) -> tuple[list[str], Panel]:
    """The best peer comes first, and carries the target."""
    ranked = sorted(
        (pairs_with(peer, rows) for peer in contest.peers), key=lambda p: means(p, contest.shift)[1]
    )
    best = ranked[0]
    lines = [table_line(f"`{contest.folder}`", best, contest.shift, contest.target)]
    lines += [table_line("", pairs, contest.shift, "") for pairs in ranked[1:]]
    for name in sorted(set(map(family, best))) if contest.by_family else []:
        lines.append(
            table_line(f"· {name}", [pair for pair in best if family(pair) == name], contest.shift, "")
        )
    times = [(own.seconds, peer.seconds) for own, peer in best]
    return lines, Panel(contest.folder, NAMES[best[0][1].solver], times)


def large_trees(rows: list[Row], shortest: float) -> list[Instance]:
    """The quickest few, since each takes four more solves."""
    solved = [row for row in rows if row.solver == OURS and row.verdict == "solved"]
    trees = [row for row in solved if row.seconds > shortest and row.answer.nodes >= FEWEST_TREE_NODES]
    return [row.instance for row in sorted(trees, key=lambda row: row.seconds)[:MOST_TREES]]


def standings(models: Path, terms: Terms, arguments: argparse.Namespace) -> list[Row]:
    sets = [read_set(models / contest.folder, None, []) for contest in CONTESTS]
    lines = [
        "| Set | Peer | Models | Solved, we : peer | Only the peer | Shift, s | Mean, s | As fast | Target |",
        "|---" * 9 + "|",
    ]
    panels: list[Panel] = []
    rows: list[Row] = []
    for contest, instances in zip(CONTESTS, sets, strict=True):
        print(f"\n{contest.folder}")
        chosen = argparse.Namespace(**{**vars(arguments), "solvers": contest.peers, "shift": contest.shift})
        runs = race(instances, terms, chosen)
        more, panel = lines_of(contest, runs)
        lines += more
        panels.append(panel)
        rows += runs

    print("\nparallel efficiency")
    patient = dataclasses.replace(terms, time_limit=3 * terms.time_limit)
    _, shares = efficiency(large_trees(rows, 1.25 * arguments.longer_than), patient, arguments)
    if shares:
        share = f"{shifted_mean(shares, 0):.0%} efficiency"
        title = f"trees over {arguments.longer_than:g} s"
        lines.append(f"| {title} | one thread | {len(shares)} | | | | | {share} | 95% on two threads |")
    print(f"\nAgainst {versions()}:\n", *lines, sep="\n")
    if arguments.plot:
        arguments.plot.write_text(scatter_plots(panels, terms.time_limit), encoding="utf-8")
    return rows
