"""Solves a quick list from each set of reference models, and checks the answers and the counted work.

BRANCHWORK_MODELS names a folder with a folder for each set, which holds its models and their reference.solu.
work.tsv lists the models, each with the status and the work that were recorded.
"""

from __future__ import annotations

import argparse
import csv
import json
import math
import os
import statistics
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path

TABLE = Path(__file__).with_name("work.tsv")
SKIPPED = 77

# Another processor rounds differently, which sends a search down another path, as another seed does. The
# logarithm of one model's work then deviates by up to about 0.5, and that of a mean over n by 0.5 / √n.
# So the mean may grow by the factor exp(NOISE / √n): 34% over 20 models, and 8% over 280.
NOISE = 1.3
SHIFT = 1_000_000  # About a millisecond, below which differences do not matter.

TOLERANCE = 1e-5  # Of the objective, relative, unless the set has a tolerance.txt.
TIME_LIMIT = 30  # Only against a hang: each model takes a second or less.
LISTS_TO_PROVE = {"reported": "verdicts.list"}  # All of these must get a verdict, recorded or not.


@dataclass(frozen=True)
class Entry:
    set: str
    model: str
    status: str
    work: int | None


def read_table(root: Path) -> list[Entry]:
    with TABLE.open(newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        entries = [Entry(row["set"], row["model"], row["status"], int(row["work"])) for row in rows]
    known = {(entry.set, entry.model) for entry in entries}
    for name, listing in LISTS_TO_PROVE.items():
        path = root / name / listing
        models = path.read_text().split() if path.exists() else []
        entries += [Entry(name, model, "optimal", None) for model in models if (name, model) not in known]
    return [entry for entry in entries if (root / entry.set).is_dir()]


def solve(command: str, folder: Path, model: str, flags: list[str]) -> dict:
    files = [file for file in folder.iterdir() if Path(file.name.removesuffix(".gz")).stem == model]
    files = [file for file in files if file.suffix not in (".list", ".col", ".row")]
    if not files:
        return {"status": "no such file", "detail": ""}
    words = [command, "solve", files[0], "--quiet", "--json", "-", "--threads", "1"]
    done = subprocess.run([*words, "--time-limit", str(TIME_LIMIT), *flags], capture_output=True, text=True)
    if done.returncode != 0:
        return {"status": f"exit status {done.returncode}", "detail": done.stderr.strip()}
    return json.loads(done.stdout)


def fault_of(result: dict, entry: Entry, folder: Path) -> str | None:
    """What is wrong with the answer. A local optimum will do only where one was recorded."""
    lines = map(str.split, (folder / "reference.solu").read_text().splitlines())
    kind, _, *value = next(words for words in lines if words[1:2] == [entry.model])
    allowed = {"=inf=": ["infeasible"], "=unbd=": ["unbounded"]}.get(kind, ["optimal", entry.status])
    if result["status"] not in allowed:
        return f"{result['status']} ({result['detail']}), not {allowed[-1]}"
    if kind in ("=inf=", "=unbd="):
        return None
    best = float(value[0])
    own_tolerance = folder / "tolerance.txt"
    slack = (float(own_tolerance.read_text()) if own_tolerance.exists() else TOLERANCE) * max(1, abs(best))
    sign = -1 if result["sense"] == "maximize" else 1
    excess = sign * (result["objective"] - best)
    if excess > slack or (excess < -slack and kind == "=opt="):
        return f"the objective is {result['objective']}, not {best}"
    if result["bound"] is not None and sign * (result["bound"] - best) > slack:
        return f"the bound {result['bound']} excludes {best}"
    return None


def check_growth(name: str, ratios: dict[str, float]) -> list[str]:
    most = math.expm1(NOISE / math.sqrt(len(ratios)))
    growth = statistics.geometric_mean(ratios.values()) - 1
    print(f"{name:20}{len(ratios):4} models, work {growth:+7.1%}, at most {most:+.0%}")
    if growth <= most:
        return []
    worst = sorted(ratios, key=ratios.__getitem__, reverse=True)[:3]
    examples = ", ".join(f"{model} ({ratios[model]:.1f} times)" for model in worst)
    return [f"{name}: the work grew by {growth:.0%}, over {most:.0%}; most on {examples}"]


def growth_faults(recorded: list[Entry], measured: dict[Entry, Entry]) -> list[str]:
    by_set: dict[str, dict[str, float]] = {}
    for entry in recorded:
        work = measured[entry].work if entry in measured else None
        if entry.work is not None and work is not None:
            ratio = (work + SHIFT) / (entry.work + SHIFT)
            by_set.setdefault(entry.set, {})[f"{entry.set}/{entry.model}"] = ratio
    faults = [fault for name in by_set for fault in check_growth(name, by_set[name])]
    everything = {model: ratio for ratios in by_set.values() for model, ratio in ratios.items()}
    return faults + check_growth("all", everything) if everything else faults


def write_table(measured: dict[Entry, Entry]) -> None:
    """A model that went wrong, or whose set is absent, keeps its line."""
    lines = TABLE.read_text().splitlines()
    rows = {tuple(line.split("\t")[:2]): line for line in lines[1:]}
    for entry in measured.values():
        rows[entry.set, entry.model] = f"{entry.set}\t{entry.model}\t{entry.status}\t{entry.work}"
    TABLE.write_text("\n".join([lines[0], *(rows[key] for key in sorted(rows))]) + "\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", help="the built branchwork")
    parser.add_argument("--record", action="store_true", help="write the right answers' work to work.tsv")
    arguments, flags = parser.parse_known_args()  # The rest go to each solve.
    if not os.environ.get("BRANCHWORK_MODELS"):
        print("BRANCHWORK_MODELS is not set")
        return SKIPPED
    root = Path(os.environ["BRANCHWORK_MODELS"])
    recorded = read_table(root)
    faults = [] if recorded else [f"{root} holds none of the sets"]
    measured = {}
    for entry in recorded:
        result = solve(arguments.command, root / entry.set, entry.model, flags)
        if fault := fault_of(result, entry, root / entry.set):
            faults.append(f"{entry.set}/{entry.model}: {fault}")
        else:
            measured[entry] = replace(entry, status=result["status"], work=result["work"])
    growth = growth_faults(recorded, measured)
    if arguments.record:
        write_table(measured)
    else:
        faults += growth
    for fault in faults:
        print("FAILED", fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
