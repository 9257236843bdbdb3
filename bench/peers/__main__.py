"""Races branchwork against other solvers on a folder of models, at one gap, limit and thread count."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True

from race import OURS, Row, efficiency, race  # noqa: E402
from run_table import write_csv  # noqa: E402
from sets import read_set  # noqa: E402
from solvers import CP_SAT_PYTHON, PEERS, ROOT, Terms, writes_incumbents  # noqa: E402
from standings import standings  # noqa: E402

OWN_PROGRAM = ROOT / "build/bin/branchwork"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="./run peers", description=__doc__, epilog="Flags after -- go to branchwork."
    )
    add = parser.add_argument
    add("set", help="a folder with a reference.solu, or the name of one under $BRANCHWORK_MODELS; or all")
    add("--list", help="only the models named in the folder's LIST.list")
    add(
        "--only", type=lambda text: text.split(","), default=[], help="only these models, separated by commas"
    )
    add("--solvers", default=",".join(PEERS), help="the peers; each skips what it cannot take (default: all)")
    add("--threads", type=int, default=1)
    add("--jobs", type=int, default=1, help="models to work on at once (default: 1)")
    add("--plot", type=Path, help="with the set `all`: write an SVG plot of every time to this file")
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
    add("--bin", type=Path, default=OWN_PROGRAM)
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    arguments = parser.parse_args(words[:split])
    arguments.branchwork = [str(arguments.bin), *words[split + 1 :]]
    arguments.solvers = [name for name in arguments.solvers.split(",") if name]
    if unknown := set(arguments.solvers) - set(PEERS):
        parser.error(f"no peer is called {', '.join(unknown)}; they are {', '.join(PEERS)}")
    races_cp_sat = "cp-sat" in arguments.solvers and arguments.set != "all" and not arguments.efficiency
    if races_cp_sat and not CP_SAT_PYTHON.exists():
        parser.error("CP-SAT's environment is missing; `./run peers --solvers cp-sat ...` sets it up")
    if min(arguments.threads, arguments.jobs) < 1 or arguments.time_limit <= 0 or arguments.shift < 0:
        parser.error("--threads, --jobs and --time-limit must be positive, and --shift not negative")
    return arguments


def summarise(rows: list[Row], terms: Terms, arguments: argparse.Namespace) -> None:
    """The table and the report of `branchwork bench`, with each solver as one setting."""
    with tempfile.TemporaryDirectory() as folder:
        path = arguments.csv or Path(folder, "runs.csv")
        write_csv(path, rows, terms.time_limit)
        report = ["--report", arguments.report] if arguments.report else []
        print(flush=True)
        # An older release cannot read this table.
        program = arguments.bin if writes_incumbents(str(arguments.bin)) else OWN_PROGRAM
        subprocess.run([program, "summary", path, "--shift", str(arguments.shift), *report])


def main() -> int:
    arguments = parse_arguments()
    folder = Path(arguments.set)
    if not folder.is_dir():
        folder = Path(os.environ.get("BRANCHWORK_MODELS", ".")) / arguments.set
    terms = Terms(arguments.threads, arguments.time_limit, arguments.gap, arguments.relax)
    try:
        for output in filter(None, [arguments.csv, arguments.plot]):
            output.touch()
        if arguments.set == "all":
            rows = standings(Path(os.environ.get("BRANCHWORK_MODELS", ".")), terms, arguments)
            if arguments.csv:
                write_csv(arguments.csv, rows, terms.time_limit)
        else:
            if not folder.is_dir():
                raise ValueError(f"there is no folder {arguments.set}, here or under $BRANCHWORK_MODELS")
            given = (read_set(folder, arguments.list, arguments.only), terms, arguments)
            rows = efficiency(*given)[0] if arguments.efficiency else race(*given)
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
