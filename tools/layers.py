"""Checks that no folders of the C++ sources include one another in a circle.

A folder depends on another if one of its files includes a header of that one. A public header counts for the
folder that it lies in. The exit status is 1 if there is a circle, and each is printed with the
includes that form it.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

LAYERS = ("core", "lp", "qp", "nlp", "bb", "interfaces")
SOURCE_SUFFIXES = {".cpp", ".hpp", ".h", ".def"}
INCLUDE = re.compile(r'^\s*#\s*include\s+["<]([^">]+)[">]', re.MULTILINE)

Graph = dict[Path, dict[Path, str]]
"""For each folder, those that it depends on, each with one include that shows it."""


def sources(root: Path) -> list[Path]:
    """The layers' files, relative to the root."""
    found = (path for layer in LAYERS for path in (root / layer).rglob("*"))
    return sorted(path.relative_to(root) for path in found if path.suffix in SOURCE_SUFFIXES)


def by_included_name(files: Iterable[Path]) -> dict[str, Path]:
    """Private headers are named from the root, and public ones from their `include` folder."""
    names = {}
    for path in files:
        first = path.parts.index("include") + 1 if "include" in path.parts else 0
        names["/".join(path.parts[first:])] = path
    return names


def folder_graph(root: Path) -> Graph:
    files = sources(root)
    headers = by_included_name(files)
    graph: Graph = {path.parent: {} for path in files}
    for path in files:
        for name in INCLUDE.findall((root / path).read_text(encoding="utf-8")):
            header = headers.get(name)
            if header is not None and header.parent != path.parent:
                graph[path.parent].setdefault(header.parent, f"{path} includes {name}")
    return graph


def upward_includes(graph: Graph) -> list[str]:
    """Those that go from a layer to a later one."""
    return [
        evidence
        for folder, needs in graph.items()
        for other, evidence in needs.items()
        if LAYERS.index(other.parts[0]) > LAYERS.index(folder.parts[0])
    ]


def circles(graph: Graph) -> list[list[str]]:
    """Each as the includes that form it. One edge of each is dropped to find the next."""
    graph = {folder: dict(needs) for folder, needs in graph.items()}
    found = []
    while True:
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            folders = error.args[1][::-1]
            found.append([graph[folder][other] for folder, other in zip(folders, folders[1:], strict=False)])
            del graph[folders[0]][folders[1]]
        else:
            return found


def main(root: Path) -> int:
    graph = folder_graph(root)
    faults = [f"an include points up the layers: {evidence}" for evidence in upward_includes(graph)]
    faults += ["\n  ".join(["folders include one another:", *circle]) for circle in circles(graph)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent))
